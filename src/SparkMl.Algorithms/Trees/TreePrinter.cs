using System.Globalization;

namespace SparkMl;

/// <summary>Writes a tree as nested conditions.</summary>
internal static class TreePrinter
{
    public static List<string> Lines(TreeEnsemble trees, int index, ClassList? classes)
    {
        TreeNode[] nodes = trees.Forest.GetNodes(index);
        List<string> lines = [];
        var waiting = new Stack<(TreeNode Node, string Indent, bool IsRight)>([(nodes[0], "", false)]);
        while (waiting.Count > 0)
        {
            (TreeNode node, string indent, bool isRight) = waiting.Pop();
            if (isRight)
            {
                lines.Add($"{indent[2..]}else");
            }

            if (node.Feature < 0)
            {
                lines.Add(indent + Leaf([.. node.Values], trees.IsBoosted, classes));
                continue;
            }

            lines.Add($"{indent}if {Condition(node, trees.Features.SlotAt(node.Feature))}");
            waiting.Push((nodes[node.Left + 1], indent + "  ", true));
            waiting.Push((nodes[node.Left], indent + "  ", false));
        }

        return lines;
    }

    private static string Condition(TreeNode node, Slot slot)
    {
        string name = Display.Printable(slot.Name);
        string orMissing = node.MissingGoesLeft ? " or missing" : "";
        if (node.CategoryGoesLeft is not { } goesLeft)
        {
            return double.IsPositiveInfinity(node.Threshold) ? $"{name} is present" : $"{name} <= {Rounded(node.Threshold)}{orMissing}";
        }

        IEnumerable<string> left = Enumerable.Range(0, goesLeft.Count)
            .Where(category => goesLeft[category])
            .Select(category => Display.Printable(slot.Categories?.ElementAtOrDefault(category) ?? Display.Number(category)));
        return $"{name} in {{{string.Join(", ", left)}}}{orMissing}";
    }

    private static string Leaf(double[] values, bool boosted, ClassList? classes) =>
        boosted ? $"add {Rounded(values[0])}"
        : classes is null ? $"predict {Rounded(values[0])}"
        : $"predict {Display.Printable(classes.Names[Array.IndexOf(values, values.Max())])} "
            + $"(probability {Rounded(values.Max() / values.Sum())})";

    private static string Rounded(double value) => value.ToString("G12", CultureInfo.InvariantCulture);
}

using System.Globalization;

namespace SparkMl;

/// <summary>Writes a tree as nested conditions.</summary>
internal static class TreePrinter
{
    public static IEnumerable<string> Lines(TreeEnsemble trees, int index, ClassList? classes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)trees.Forest.Roots.Length, nameof(index));
        return Lines(trees, trees.Forest.Roots[index], classes, "");
    }

    private static IEnumerable<string> Lines(TreeEnsemble trees, int index, ClassList? classes, string indent)
    {
        (FlatForest forest, FlatNode node) = (trees.Forest, trees.Forest.Nodes[index]);
        return forest.Leaves[index] >= 0
            ? [indent + Leaf(forest.Values.AsSpan(forest.Leaves[index], forest.LeafWidth).ToArray(), trees.IsBoosted, classes)]
            :
            [
                $"{indent}if {Condition(forest, node, trees.Features.SlotAt(node.Feature))}",
                .. Lines(trees, node.Left, classes, indent + "  "),
                $"{indent}else",
                .. Lines(trees, node.Left + 1, classes, indent + "  "),
            ];
    }

    private static string Condition(FlatForest forest, FlatNode node, Slot slot)
    {
        (string name, string orMissing) = (Display.Printable(slot.Name), (node.Test & FlatNode.MissingGoesRight) == 0 ? " or missing" : "");
        if ((node.Test & FlatNode.ByCategory) == 0)
        {
            return double.IsPositiveInfinity(node.Threshold) ? $"{name} is present" : $"{name} <= {Rounded(node.Threshold)}{orMissing}";
        }

        IEnumerable<string> left = Enumerable.Range(0, node.Set.Count)
            .Where(category => forest.SideOfCategory(node, category) == 0)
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

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The values that the leaves below a node may take.</summary>
internal readonly record struct StepRange(double Least, double Greatest)
{
    public static StepRange Any => new(double.NegativeInfinity, double.PositiveInfinity);

    [MethodImpl(Simd.Inline)]
    public double Clamp(double step) => Math.Min(Math.Max(step, Least), Greatest);
}

/// <summary>Keeps trees from falling in features that may only raise them, and the reverse.</summary>
/// <remarks>A split on such a feature cuts its node's range between its sides' values, so that the leaves below cannot cross.</remarks>
internal static class Monotony
{
    /// <summary>1, -1 or 0 for each binned feature, or none if nothing is constrained.</summary>
    /// <exception cref="ParameterException">A name is unknown, stands in both lists, or is that of categories.</exception>
    public static int[] DirectionsOf(ILeafWiseLearner settings, Field features, Binner bins, ClassList? classes)
    {
        Dictionary<int, int> ofPosition = [];
        Add(ofPosition, "increasing", settings.Increasing, 1, features);
        Add(ofPosition, "decreasing", settings.Decreasing, -1, features);
        if (ofPosition.Count > 0 && classes?.Count > 2)
        {
            throw new ParameterException(
                $"increasing and decreasing need a quantity or two classes, but the classes are {Display.List(classes.Names)}.");
        }

        IEnumerable<int> positions = Enumerable.Range(0, bins.Features.Length).Select(bins.PositionOf);
        return ofPosition.Count == 0 ? [] : [.. positions.Select(position => ofPosition.GetValueOrDefault(position))];
    }

    /// <summary>Gives the children of a node their ranges.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Narrow(TreeProblem problem, GrowingNode parent)
    {
        if (problem.Directions.Length > 0)
        {
            Narrow(problem, parent, LeafRule.NewtonStep);
        }
    }

    /// <summary>Makes a tree obey again after its leaves got other steps.</summary>
    public static void Enforce(TreeProblem problem, GrowingNode root)
    {
        List<GrowingNode> nodes = root.BreadthFirst();
        double WeightOf(GrowingNode node) => node.Totals[1] * node.Scale.WeightStep;
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            GrowingNode[] children = nodes[i].Children;
            nodes[i].Step ??= children.Sum(child => child.Step * WeightOf(child)) / children.Sum(WeightOf);
        }

        foreach (GrowingNode node in nodes)
        {
            node.Step = node.Range.Clamp(node.Step!.Value);
            if (node.Split is not null)
            {
                Narrow(problem, node, (_, child) => child.Step!.Value);
            }
        }
    }

    private static void Narrow(TreeProblem problem, GrowingNode parent, Func<TreeProblem, GrowingNode, double> stepOf)
    {
        GrowingNode[] children = parent.Children;
        StepRange range = parent.Range;
        children[0].Range = range;
        children[1].Range = range;
        Split split = parent.Split!;
        int direction = problem.Directions[split.Feature];
        bool partsOnlyMissing = split.Left.FirstAbsent >= problem.Bins.Features[split.Feature].Missing;
        if (direction != 0 && !partsOnlyMissing)
        {
            double middle = (range.Clamp(stepOf(problem, children[0])) / 2) + (range.Clamp(stepOf(problem, children[1])) / 2);
            children[direction > 0 ? 0 : 1].Range = range with { Greatest = middle };
            children[direction > 0 ? 1 : 0].Range = range with { Least = middle };
        }
    }

    private static void Add(Dictionary<int, int> ofPosition, string key, IReadOnlyList<string>? names, int direction, Field features)
    {
        string[] known = names?.Count > 0 ? features.SlotNames() : [];
        foreach (string name in names ?? [])
        {
            int position = Array.IndexOf(known, name);
            string? problem = position < 0 ? $"which is no feature. The features are {Display.List(known)}"
                : features.SlotAt(position).Categories is not null ? "whose categories have no order"
                : ofPosition.GetValueOrDefault(position) == -direction ? "which is increasing too"
                : null;
            if (problem is not null)
            {
                throw new ParameterException($"{key} names {Display.Quote(name)}, {problem}.");
            }

            ofPosition[position] = direction;
        }
    }
}

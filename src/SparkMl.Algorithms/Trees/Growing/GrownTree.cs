using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A finished tree in terms of bins, with its nodes in breadth-first order.</summary>
/// <param name="Features">Each node's feature, or -1 for a leaf.</param>
/// <param name="Next">Each node's left child, which the right one follows; for a leaf, where its values start.</param>
/// <param name="LeftBins">Each node's set of bins that go left.</param>
/// <param name="Gains">Each node's fall in weighted impurity, with labels counted in the problem's unit.</param>
/// <param name="Values">The leaves' class shares, means or scores.</param>
internal sealed record GrownTree(int[] Features, int[] Next, long[] LeftBins, double[] Gains, double[] Values)
{
    // Far from its minimum the log loss is nearly straight, and a Newton step has no bound. Steps of this length still converge.
    private const double LongestLogitStep = 4;

    [MethodImpl(Simd.Hot)]
    public static GrownTree From(GrowingNode root, TreeProblem problem)
    {
        List<GrowingNode> nodes = [root];
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes.AddRange(nodes[i].Children.AsSpan());
        }

        (int count, int width) = (nodes.Count, problem.LeafWidth);
        var tree = new GrownTree(
            new int[count], new int[count], new long[count * BinSet.Words], new double[count], new double[(count + 1) / 2 * width]);
        for (int i = 0, child = 1, value = 0; i < count; i++)
        {
            if (nodes[i].Split is { } split)
            {
                NodeScale scale = nodes[i].Scale;
                double valueStep = scale.ValueStep / problem.LabelUnit;
                tree.Features[i] = split.Feature;
                tree.Next[i] = child;
                tree.Gains[i] = split.Gain * valueStep * (valueStep / scale.WeightStep);
                tree.LeftOf(i) = split.Left;
                child += 2;
            }
            else
            {
                WriteLeaf(nodes[i], problem, tree.Values.AsSpan(value, width));
                (tree.Features[i], tree.Next[i], value) = (-1, value, value + width);
            }
        }

        return tree;
    }

    public static GrownTree Read(StateReader state) => new(
        state.GetArray<int>("features"),
        state.GetArray<int>("next"),
        state.GetArray<long>("leftBins"),
        state.GetArray<double>("gains"),
        state.GetArray<double>("values"));

    [MethodImpl(Simd.Inline)]
    public ref BinSet LeftOf(int node) => ref MemoryMarshal.Cast<long, BinSet>(LeftBins.AsSpan())[node];

    /// <summary>Sorts entries into the leaves that their rows reach, and gives each its leaf's first value.</summary>
    [MethodImpl(Simd.Hot)]
    public void Predict(BinTable rows, Span<RowEntry> entries, int node = 0)
    {
        if (Features[node] >= 0 && !entries.IsEmpty)
        {
            int left = Histograms.Partition(rows, entries, Features[node], LeftOf(node));
            Predict(rows, entries[..left], Next[node]);
            Predict(rows, entries[left..], Next[node] + 1);
            return;
        }

        foreach (ref RowEntry entry in entries)
        {
            entry.Value = Values[Next[node]];
        }
    }

    public void Save(StateWriter state) => state
        .AddArray<int>("features", Features)
        .AddArray<int>("next", Next)
        .AddArray<long>("leftBins", LeftBins)
        .AddArray<double>("gains", Gains)
        .AddArray<double>("values", Values);

    private static void WriteLeaf(GrowingNode leaf, TreeProblem problem, Span<double> values)
    {
        (double[] totals, NodeScale scale) = (leaf.Totals, leaf.Scale);
        if (problem.ByClass)
        {
            totals.AsSpan(0, values.Length).CopyTo(values);
            Activations.ToShares(values);
            return;
        }

        double mean = totals[1] > 0 ? totals[0] / problem.Damping(scale).Divisor(totals[1]) * (scale.ValueStep / scale.WeightStep) : 0;
        double value = problem.Boosts ? problem.StepSize * mean : scale.Origin + mean;
        values[0] = problem.Goal == TreeGoal.LogLoss ? Math.Clamp(value, -LongestLogitStep, LongestLogitStep) : value;
    }
}

/// <summary>Trees on their way from or to a task.</summary>
internal sealed record GrownTrees(GrownTree[] Trees) : ISaveable
{
    public static GrownTrees Load(StateReader state) => new(state.GetList("trees", GrownTree.Read));

    public void Save(StateWriter state) => state.AddList("trees", Trees, (item, tree) => tree.Save(item));
}

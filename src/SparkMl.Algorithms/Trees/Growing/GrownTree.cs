using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A finished tree in terms of bins, with its nodes in breadth-first order.</summary>
/// <param name="Features">Each node's feature, or -1 for a leaf.</param>
/// <param name="Next">Each node's left child, which the right one follows; for a leaf, where its values start.</param>
/// <param name="LeftBins">Each node's set of bins that go left.</param>
/// <param name="Gains">Each node's fall in weighted impurity.</param>
/// <param name="Values">The leaves' class shares, means or scores.</param>
internal sealed record GrownTree(int[] Features, int[] Next, long[] LeftBins, double[] Gains, double[] Values)
{
    [MethodImpl(Simd.Hot)]
    public static GrownTree From(GrowingNode root, TreeProblem problem)
    {
        List<GrowingNode> nodes = [root];
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes.AddRange(nodes[i].Children);
        }

        (int count, int width) = (nodes.Count, problem.ByClass ? problem.Classes!.Count : 1);
        var tree = new GrownTree(
            new int[count], new int[count], new long[count * BinSet.Words], new double[count], new double[(count + 1) / 2 * width]);
        for (int i = 0, child = 1, value = 0; i < count; i++)
        {
            if (nodes[i].Split is { } split)
            {
                (tree.Features[i], tree.Next[i], tree.Gains[i], child) = (split.Feature, child, split.Gain, child + 2);
                tree.LeftOf(i) = split.Left;
            }
            else
            {
                WriteLeaf(nodes[i].Totals, problem, tree.Values.AsSpan(value, width));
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

    private static void WriteLeaf(double[] totals, TreeProblem problem, Span<double> values)
    {
        if (problem.ByClass)
        {
            totals.AsSpan(0, values.Length).CopyTo(values);
            Activations.ToShares(values);
        }
        else
        {
            double mean = totals[1] > 0 ? totals[0] / (totals[1] + problem.Lambda) : 0;
            values[0] = problem.Boosts ? problem.StepSize * mean : problem.Label.Origin + mean;
        }
    }
}

/// <summary>Trees on their way from or to a task.</summary>
internal sealed record GrownTrees(GrownTree[] Trees) : ISaveable
{
    public static GrownTrees Load(StateReader state) => new(state.GetList("trees", GrownTree.Read));

    public void Save(StateWriter state) => state.AddList("trees", Trees, (item, tree) => tree.Save(item));
}

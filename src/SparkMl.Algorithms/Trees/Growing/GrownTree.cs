using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>A finished tree in terms of bins, with its nodes in breadth-first order.</summary>
/// <param name="Features">Each node's feature, or -1 for a leaf.</param>
/// <param name="Next">Each node's left child, which the right one follows; for a leaf, its number among the leaves.</param>
/// <param name="LeftBins">Each node's set of bins that go left.</param>
/// <param name="Gains">Each node's fall in weighted impurity, with labels counted in the problem's unit.</param>
/// <param name="Values">The leaves' class shares, means or scores.</param>
/// <param name="Covers">The weight of each leaf's rows. Boosting sums curvatures instead, and finds it when it adds the tree.</param>
internal sealed record GrownTree(int[] Features, int[] Next, long[] LeftBins, double[] Gains, double[] Values, double[] Covers)
{
    public static GrownTree Empty => WithRoom(0, 0);

    [MethodImpl(Simd.Hot)]
    public static GrownTree From(GrowingNode root, TreeProblem problem)
    {
        List<GrowingNode> nodes = root.BreadthFirst();
        int width = problem.LeafWidth;
        GrownTree tree = WithRoom(nodes.Count, width);
        int leaves = 0;
        for (int i = 0; i < nodes.Count; i++)
        {
            GrowingNode node = nodes[i];
            tree.Features[i] = node.Split?.Feature ?? -1;
            if (node.Split is null)
            {
                problem.Objective.WriteLeaf(problem, node, tree.Values.AsSpan(leaves * width, width));
                tree.Covers[leaves] = problem.WeightOf(node.Totals) * node.Scale.WeightStep * problem.WeightUnit;
                tree.Next[i] = leaves;
                leaves++;
            }
            else
            {
                // The root, and two children for each split before this one, come before its own.
                tree.Next[i] = 1 + (2 * (i - leaves));
                tree.Gains[i] = node.GainIn(problem.GainUnit);
                tree.LeftOf(i) = node.Split.Left;
            }
        }

        return tree;
    }

    [MethodImpl(Simd.Inline)]
    public ref BinSet LeftOf(int node) => ref MemoryMarshal.Cast<long, BinSet>(LeftBins.AsSpan())[node];

    /// <summary>Adds its nodes to a model, in terms of the features' values.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(TreeModelBuilder model, TreeProblem problem)
    {
        int width = problem.LeafWidth;
        for (int node = 0; node < Features.Length; node++)
        {
            if (Features[node] < 0)
            {
                model.AddLeaf(Values.AsSpan(Next[node] * width, width), Covers[Next[node]]);
            }
            else
            {
                AddSplit(model, node, problem.Bins);
            }
        }
    }

    private static GrownTree WithRoom(int nodes, int leafWidth)
    {
        int leaves = (nodes + 1) / 2;
        var leftBins = new long[nodes * BinSet.Words];
        return new(new int[nodes], new int[nodes], leftBins, new double[nodes], new double[leaves * leafWidth], new double[leaves]);
    }

    [MethodImpl(Simd.Inline)]
    private void AddSplit(TreeModelBuilder model, int node, Binner binner)
    {
        FeatureBins bins = binner.Features[Features[node]];
        int position = binner.PositionOf(Features[node]);
        BinSet left = LeftOf(node);
        if (binner.DerivedAt(Features[node]) is { } derived)
        {
            derived.AddSplit(model, left, Gains[node]);
            return;
        }

        if (bins.Categories == 0)
        {
            model.AddSplit(position, bins.ThresholdOf(left), left.Contains(bins.Missing), Gains[node]);
            return;
        }

        var goesLeft = new bool[bins.Categories];
        for (int category = 0; category < goesLeft.Length; category++)
        {
            goesLeft[category] = left.Contains(category);
        }

        model.AddSplit(position, goesLeft, left.Contains(bins.Missing), Gains[node]);
    }
}

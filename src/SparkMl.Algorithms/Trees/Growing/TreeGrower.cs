using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>The rows that one tree is grown on, wherever they are.</summary>
internal interface ITreeRows
{
    /// <summary>How many nodes to divide at once. If 1, branches may be grown on several threads.</summary>
    int NodesPerBatch { get; }

    /// <summary>The sums of all rows.</summary>
    double[] Totals { get; }

    /// <summary>Hands each parent's rows to its children.</summary>
    void Divide(ReadOnlySpan<GrowingNode> parents);

    /// <summary>Adds each node's rows to its empty histogram.</summary>
    void Measure(IReadOnlyList<GrowingNode> nodes);
}

/// <summary>Grows one tree, a batch of nodes at a time and depth first, so that few histograms are alive at any depth.</summary>
internal sealed class TreeGrower(TreeProblem problem, int tree, ITreeRows rows, Cpu cpu)
{
    private readonly HistogramLayout? _fullLayout = problem.UsesAllFeatures ? new(problem, problem.Candidates) : null;

    public GrownTree Grow()
    {
        var root = new GrowingNode(1, rows.Totals);
        if (MaySplit(root))
        {
            Measure([root]);
            Descend([root]);
        }

        return problem.Boosts || Weight(problem, root.Totals) > 0 ? GrownTree.From(root, problem) : new GrownTree([], [], [], [], []);
    }

    /// <summary>The total weight in a node's sums.</summary>
    public static double Weight(TreeProblem problem, double[] totals) =>
        problem.ByClass ? GiniImpurity.Weight(totals.AsSpan(0, problem.Classes!.Count)) : SquaredImpurity.Weight(totals);

    // Finds the splits of nodes that have their histograms, and goes on below them.
    [MethodImpl(Simd.Hot)]
    private void Descend(List<GrowingNode> nodes)
    {
        cpu.For(nodes.Count, i => FindSplit(nodes[i]));
        GrowingNode[] splitting = [.. nodes.FindAll(node => node.Split is not null)];
        if (rows.NodesPerBatch == 1)
        {
            cpu.For(splitting.Length, i => Divide(splitting.AsSpan(i, 1)));
            return;
        }

        for (int first = 0; first < splitting.Length; first += rows.NodesPerBatch)
        {
            Divide(splitting.AsSpan(first, Math.Min(rows.NodesPerBatch, splitting.Length - first)));
        }
    }

    private void FindSplit(GrowingNode node)
    {
        node.Split = problem.Goal switch
        {
            TreeGoal.Gini => BestSplit<GiniImpurity>(node),
            TreeGoal.Entropy => BestSplit<EntropyImpurity>(node),
            _ => BestSplit<SquaredImpurity>(node),
        };
        if (node.Split is { } split)
        {
            double[] rightTotals = [.. node.Totals];
            VectorOps.Subtract<double>(rightTotals, split.LeftTotals);
            node.Children = [new(2 * node.Id, split.LeftTotals), new((2 * node.Id) + 1, rightTotals)];
        }

        if (_fullLayout is null || !Array.Exists(node.Children, MaySplit))
        {
            node.ReleaseHistogram();
        }
    }

    private Split? BestSplit<TImpurity>(GrowingNode node)
        where TImpurity : struct, IImpurity => problem is { Lanes: 2, HasCounts: false }
            ? SplitFinder<TImpurity, TwoSums>.Find(problem, node)
            : SplitFinder<TImpurity, AnySums>.Find(problem, node);

    [MethodImpl(Simd.Hot)]
    private void Divide(ReadOnlySpan<GrowingNode> parents)
    {
        (List<GrowingNode> open, List<GrowingNode> busy) = ([], []);
        foreach (GrowingNode parent in parents)
        {
            GrowingNode[] children = Array.FindAll(parent.Children, MaySplit);
            if (children.Length > 0)
            {
                busy.Add(parent);
                open.AddRange(children);
            }
        }

        rows.Divide(CollectionsMarshal.AsSpan(busy));
        if (_fullLayout is null)
        {
            Measure(open);
        }
        else
        {
            Measure(busy.ConvertAll(parent => parent.Children[Smaller(parent)]));
            busy.ForEach(SubtractForSibling);
        }

        Descend(open);
    }

    private void Measure(List<GrowingNode> nodes)
    {
        foreach (GrowingNode node in nodes)
        {
            node.Layout = _fullLayout ?? new HistogramLayout(problem, problem.FeaturesOf(tree, node.Id));
            node.Histogram = node.Layout.Rent();
        }

        rows.Measure(nodes);
        nodes.ForEach(node => _fullLayout?.Complete(node.Histogram!.Value.Span, node.Totals));
    }

    // With the same features throughout, the larger child's histogram is its parent's less its sibling's.
    private void SubtractForSibling(GrowingNode parent)
    {
        int smallerSide = Smaller(parent);
        (GrowingNode smaller, GrowingNode larger) = (parent.Children[smallerSide], parent.Children[1 - smallerSide]);
        (larger.Layout, larger.Histogram, parent.Histogram) = (_fullLayout, parent.Histogram, null);
        VectorOps.Subtract<double>(
            larger.Histogram!.Value.Span[.._fullLayout!.Length], smaller.Histogram!.Value.Span[.._fullLayout.Length]);
        foreach (GrowingNode child in parent.Children.Where(child => !MaySplit(child)))
        {
            child.ReleaseHistogram();
        }
    }

    // By rows if they are at hand, otherwise by weight. Either choice gives the same sums.
    private int Smaller(GrowingNode parent)
    {
        double Size(GrowingNode node) =>
            node.Rows.End.IsFromEnd ? Weight(problem, node.Totals) : node.Rows.End.Value - node.Rows.Start.Value;
        return Size(parent.Children[0]) <= Size(parent.Children[1]) ? 0 : 1;
    }

    [MethodImpl(Simd.Hot)]
    private bool MaySplit(GrowingNode node)
    {
        double weight = Weight(problem, node.Totals);
        bool pure = problem.ByClass ? node.Totals.AsSpan(0, problem.Classes!.Count).Contains(weight) : weight == 0;
        bool tooFew = problem.MinInstances > 1 && (problem.HasCounts ? node.Totals[^1] : weight) < 2.0 * problem.MinInstances;
        return node.Depth < problem.MaxDepth && problem.Candidates.Length > 0 && !pure && !tooFew;
    }
}

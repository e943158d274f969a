using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Grows one tree, a batch of nodes at a time and depth first, so that few histograms are alive at any depth.</summary>
internal sealed class TreeGrower(TreeProblem problem, int tree, ITreeRows rows, Cpu cpu)
{
    private readonly HistogramLayout? _fullLayout = problem.UsesAllFeatures ? new(problem, problem.Candidates) : null;
    private readonly NodeScaler _scaler = new(problem, rows);

    public GrownTree Grow()
    {
        GrowingNode root = _scaler.Root();
        if (MaySplit(root))
        {
            Measure([root]);
            Descend([root]);
        }

        return problem.Boosts || problem.WeightOf(root.Totals) > 0 ? GrownTree.From(root, problem) : new GrownTree([], [], [], [], []);
    }

    private static bool HasOneRow(GrowingNode node) => node.RowCount == 1;

    // Finds the splits of nodes that have their histograms, and goes on below them.
    [MethodImpl(Simd.Hot)]
    private void Descend(List<GrowingNode> nodes)
    {
        ChooseSplits(nodes);
        if (nodes.FindAll(_scaler.BlursSearch) is { Count: > 0 } blurred)
        {
            List<GrowingNode> sharper = _scaler.Rescale(blurred);
            if (sharper.Count > 0)
            {
                Measure(sharper);
                ChooseSplits(sharper);
            }
        }

        nodes.ForEach(MakeChildren);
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

    [MethodImpl(Simd.Hot)]
    private void ChooseSplits(List<GrowingNode> nodes)
    {
        cpu.For(nodes.Count, i => Search(nodes[i]));
        if (nodes.FindAll(node => node.Rivals is not null) is { Count: > 0 } contested)
        {
            ManyCategories.Judge(rows, contested);
        }
    }

    private void Search(GrowingNode node)
    {
        double weight = problem.WeightOf(node.Totals);
        if (problem.Goal == TreeGoal.Gini)
        {
            Search(node, new GiniImpurity(weight));
        }
        else if (problem.Goal == TreeGoal.Entropy)
        {
            Search(node, new EntropyImpurity(node.Totals.AsSpan(0, problem.Classes!.Count)));
        }
        else if (problem.Damping(node.Scale) is var damping && damping != default)
        {
            Search(node, new DampedImpurity(node.Totals[0], weight, damping));
        }
        else
        {
            Search(node, new SquaredImpurity(node.Totals[0], weight));
        }
    }

    private void Search<TImpurity>(GrowingNode node, TImpurity impurity)
        where TImpurity : struct, IImpurity
    {
        if (problem is { Lanes: 2, HasCounts: false })
        {
            SplitFinder<TImpurity, TwoSums>.Search(problem, node, impurity);
        }
        else
        {
            SplitFinder<TImpurity, AnySums>.Search(problem, node, impurity);
        }
    }

    private void MakeChildren(GrowingNode node)
    {
        if (node.Split is { } split)
        {
            double[] rightTotals = [.. node.Totals];
            VectorOps.Subtract<double>(rightTotals, split.LeftTotals);
            node.Children = [new(2 * node.Id, split.LeftTotals, node.Scale), new((2 * node.Id) + 1, rightTotals, node.Scale)];
        }

        if (_fullLayout is null || !Array.Exists(node.Children, MaySplit))
        {
            node.ReleaseHistogram();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Divide(ReadOnlySpan<GrowingNode> parents)
    {
        (List<GrowingNode> open, List<GrowingNode> blurredLeaves, List<GrowingNode> divided) = ([], [], []);
        foreach (GrowingNode parent in parents)
        {
            int before = open.Count + blurredLeaves.Count;
            foreach (GrowingNode child in parent.Children)
            {
                if (MaySplit(child))
                {
                    open.Add(child);
                }
                else if (_scaler.BlursLeaf(child))
                {
                    blurredLeaves.Add(child);
                }
            }

            if (open.Count + blurredLeaves.Count > before)
            {
                divided.Add(parent);
            }
        }

        rows.Divide(CollectionsMarshal.AsSpan(divided));

        // Most leaves of a deep regression tree have one row. A search would find no split there, and end in a new scale all the same.
        if (problem.Goal == TreeGoal.Variance && open.Exists(HasOneRow))
        {
            blurredLeaves.AddRange(open.FindAll(HasOneRow));
            open.RemoveAll(HasOneRow);
        }

        if (_fullLayout is null)
        {
            Measure(open);
        }
        else
        {
            List<GrowingNode> busy = divided.FindAll(parent => parent.Histogram is not null);
            Measure(busy.ConvertAll(parent => parent.Children[Smaller(parent)]));
            busy.ForEach(SubtractForSibling);
        }

        // Only now may a child leave its parent's scale, which the subtraction needed.
        if (blurredLeaves.Count > 0)
        {
            _scaler.Rescale(blurredLeaves);
        }

        if (open.Count > 0)
        {
            Descend(open);
        }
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
        double Size(GrowingNode node) => node.RowCount ?? problem.WeightOf(node.Totals);
        return Size(parent.Children[0]) <= Size(parent.Children[1]) ? 0 : 1;
    }

    [MethodImpl(Simd.Hot)]
    private bool MaySplit(GrowingNode node)
    {
        double weight = problem.WeightOf(node.Totals);
        bool pure = problem.ByClass ? node.Totals.AsSpan(0, problem.Classes!.Count).Contains(weight) : node.IsSettled;
        bool tooFew = problem.MinInstances > 1 && (problem.HasCounts ? node.Totals[^1] : weight) < 2.0 * problem.MinInstances;
        return node.Depth < problem.MaxDepth && problem.Candidates.Length > 0 && !pure && !tooFew;
    }
}

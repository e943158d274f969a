using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Measures, searches and divides the nodes of some trees, as their <see cref="IGrowthPolicy" /> asks.</summary>
internal sealed class TreeGrower(TreeProblem problem, ITreeRows rows, SplitSearch search, Cpu cpu)
{
    // Below this share of the rows that a layout was chosen for, most of its features may be absent from sparse ones.
    private const double LeastShareOfLayout = 0.25;
    private const int FeaturesWorthNarrowing = 4096;

    // Nodes whose rows take so much memory in all stay in the cache together, and share the cost of a batch.
    private const double BytesPerBatch = 256 << 10;

    private readonly int _rowsPerBatch = (int)(BytesPerBatch / (problem.Bins.BytesPerRow + problem.BytesPerDrawnRow));
    private readonly NodeScaler _scaler = new(problem, rows);
    private readonly bool _leavesNeedRows = problem.Loss?.LeafQuantile is not null;

    public TreeProblem Problem => problem;

    public Cpu Cpu => cpu;

    /// <summary>Whether different nodes may be expanded on different threads.</summary>
    public bool MayFork => rows.NodesPerBatch == 1 && cpu.Threads > 1;

    public GrownTree[] Grow(int firstTree, int count)
    {
        List<GrowingNode> roots = _scaler.Roots(firstTree, count);
        List<GrowingNode> open = roots.FindAll(MaySplit);
        Survey(keepers: [], open);
        ChooseSplits(open);
        problem.Growth.Grow(this, open);
        if (problem.Loss?.LeafQuantile is { } share)
        {
            LeafQuantiles.Apply(problem, rows, roots, share);
        }

        return [.. roots.ConvertAll(Finish)];
    }

    /// <summary>How many of the last of some nodes are best expanded at once.</summary>
    [MethodImpl(Simd.Hot)]
    public int BatchAtEndOf(List<GrowingNode> nodes)
    {
        int count = Math.Min(nodes.Count, rows.NodesPerBatch);
        if (rows.NodesPerBatch > 1 || problem.KeepsHistograms)
        {
            return count;
        }

        for (long rowCount = nodes[^1].RowCount ?? _rowsPerBatch; count < nodes.Count; count++)
        {
            rowCount += nodes[^(count + 1)].RowCount ?? _rowsPerBatch;
            if (rowCount > _rowsPerBatch)
            {
                break;
            }
        }

        return count;
    }

    /// <summary>Makes the splits of some nodes, and returns those of their children that have a split in turn.</summary>
    [MethodImpl(Simd.Hot)]
    public List<GrowingNode> Expand(List<GrowingNode> parents)
    {
        List<GrowingNode> open = [];
        List<GrowingNode> blurredLeaves = [];
        List<GrowingNode> divided = [];
        foreach (GrowingNode parent in parents)
        {
            int openBefore = open.Count;
            int blurredBefore = blurredLeaves.Count;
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

            if (open.Count == openBefore)
            {
                parent.ReleaseHistogram();
            }

            if (open.Count > openBefore || blurredLeaves.Count > blurredBefore || _leavesNeedRows)
            {
                divided.Add(parent);
            }
        }

        rows.Divide(divided);

        if (problem.SumsLabels && open.Exists(IsLoneLabel))
        {
            blurredLeaves.AddRange(open.FindAll(IsLoneLabel));
            open.RemoveAll(IsLoneLabel);
        }

        List<GrowingNode> keepers = [];
        List<GrowingNode> unrelated = [];
        foreach (GrowingNode parent in divided)
        {
            if (parent.Histogram is null)
            {
                unrelated.AddRange(parent.Children.AsSpan());
            }
            else
            {
                keepers.Add(parent);
            }
        }

        unrelated.RemoveAll(child => !IsOpen(child));
        Survey(keepers, unrelated);

        // Only now may a child leave its parent's scale, which the subtraction needed.
        if (blurredLeaves.Count > 0)
        {
            _scaler.Rescale(blurredLeaves);
        }

        ChooseSplits(open);
        return open;
    }

    private GrownTree Finish(GrowingNode root)
    {
        if (problem.MergesLeaves)
        {
            LeafMerging.Apply(root, problem.LeafWidth);
        }

        return problem.Loss is not null || problem.WeightOf(root.Totals) > 0 ? GrownTree.From(root, problem) : GrownTree.Empty;
    }

    // Gives nodes that were surveyed a split and children where that gains anything, and takes the others off the list.
    [MethodImpl(Simd.Hot)]
    private void ChooseSplits(List<GrowingNode> nodes)
    {
        if (nodes.Count == 0)
        {
            return;
        }

        search.Settle(nodes);
        List<GrowingNode> blurred = nodes.FindAll(_scaler.BlursSearch);
        if (blurred.Count > 0 && _scaler.Rescale(blurred) is { Count: > 0 } sharper)
        {
            Survey(keepers: [], sharper);
            search.Settle(sharper);
        }

        foreach (GrowingNode node in nodes)
        {
            if (node.Split is not null)
            {
                node.MakeChildren();
                Monotony.Narrow(problem, node);
            }

            if (!problem.SumsAllFeatures || !Array.Exists(node.Children, MaySplit) || HasOutgrownLayout(node))
            {
                node.ReleaseHistogram();
            }
        }

        nodes.RemoveAll(node => node.Split is null);
    }

    /// <summary>Measures and searches the children of parents that kept their histograms, and some other nodes.</summary>
    [MethodImpl(Simd.Hot)]
    private void Survey(List<GrowingNode> keepers, List<GrowingNode> others)
    {
        List<GrowingNode> measured = keepers.ConvertAll(parent => parent.Children[Smaller(parent)]);
        measured.AddRange(others);
        if (measured.Count == 0)
        {
            return;
        }

        rows.Measure(measured, i =>
        {
            Complete(measured[i]);
            if (i < keepers.Count)
            {
                SubtractForSibling(keepers[i]);
                cpu.For(2, side => SearchIfOpen(keepers[i].Children[side]));
            }
            else
            {
                search.Start(measured[i]);
            }
        });
    }

    [MethodImpl(Simd.Inline)]
    private void Complete(GrowingNode node)
    {
        node.LayoutWeight = problem.WeightOf(node.Totals);
        if (Shard.MaySkipCommonestBins(problem))
        {
            node.Layout!.Complete(node.Histogram!.Value.Span, problem.Bins.Commonest, node.Totals);
        }
    }

    private void SearchIfOpen(GrowingNode node)
    {
        if (IsOpen(node))
        {
            search.Start(node);
        }
        else
        {
            node.ReleaseHistogram();
        }
    }

    private bool HasOutgrownLayout(GrowingNode parent) => problem.Bins.IsSparse
        && (!problem.BoostsSmallTrees || problem.Candidates.Length > FeaturesWorthNarrowing)
        && Array.TrueForAll(parent.Children, child => problem.WeightOf(child.Totals) < LeastShareOfLayout * parent.LayoutWeight);

    // With the same features throughout, the larger child's histogram is its parent's less its sibling's.
    private void SubtractForSibling(GrowingNode parent)
    {
        int smallerSide = Smaller(parent);
        GrowingNode smaller = parent.Children[smallerSide];
        GrowingNode larger = parent.Children[1 - smallerSide];
        larger.Layout = parent.Layout!;
        larger.LayoutWeight = parent.LayoutWeight;
        larger.Histogram = parent.Histogram;
        parent.Histogram = null;
        parent.Layout = null;
        larger.Layout.Subtract(
            larger.Histogram!.Value.Span, smaller.Layout!, smaller.Histogram!.Value.Span, problem.Bins.Commonest, smaller.Totals);
    }

    // By rows as far as they are known, otherwise by weight. Either choice gives the same sums.
    private int Smaller(GrowingNode parent)
    {
        double Size(GrowingNode node) => node.RowCount ?? problem.WeightOf(node.Totals);
        return parent.Split!.SmallerSide ?? (Size(parent.Children[0]) <= Size(parent.Children[1]) ? 0 : 1);
    }

    [MethodImpl(Simd.Inline)]
    private bool IsOpen(GrowingNode node) => MaySplit(node) && !IsLoneLabel(node);

    // Most leaves of a deep regression tree have one row. A search would find no split there, and end in a new scale all the same.
    [MethodImpl(Simd.Inline)]
    private bool IsLoneLabel(GrowingNode node) => problem.SumsLabels && node.RowCount == 1;

    [MethodImpl(Simd.Hot)]
    private bool MaySplit(GrowingNode node)
    {
        if (node.IsFinal || node.Depth >= problem.MaxDepth || problem.Candidates.Length == 0)
        {
            return false;
        }

        double weight = problem.WeightOf(node.Totals);
        bool tooFew = problem.MinInstances > 1 && (problem.Shape.HasCount ? node.Totals[^1] : weight) < 2.0 * problem.MinInstances;
        bool pure = node.IsPure && !problem.ByClass;
        foreach (double ofClass in node.Totals.AsSpan(0, problem.Shape.Classes))
        {
            pure |= ofClass == weight;
        }

        bool tooLight = weight < 2 * problem.MinCurvature / (node.Scale.WeightStep * Split.Margin);
        return !pure && !tooFew && !tooLight;
    }
}

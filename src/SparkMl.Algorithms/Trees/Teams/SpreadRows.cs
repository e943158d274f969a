using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The rows of a member that has only some. It sums all features, and gets the team's totals of those that it searches.</summary>
internal sealed class SpreadRows(ShardRows[] trees, int firstTree, int nodesPerBatch, TreeProblem problem, FeatureShares shares, Team team)
    : TeamRows(trees, firstTree, nodesPerBatch, team.Cpu)
{
    private readonly HistogramLayout? _ownLayout = problem.FullLayout(shares.Of(team.Member));

    public override void Divide(List<GrowingNode> parents) =>
        team.Cpu.For(parents.Count, i => Of(parents[i]).Divide(parents[i], areAll: false));

    public override void Measure(List<GrowingNode> nodes, Action<int> use)
    {
        var outgoing = new HistogramShare[team.Size];
        for (int member = 0; member < outgoing.Length; member++)
        {
            outgoing[member] = new HistogramShare(new PackedSums[NodesOf(member, nodes.Count).Count]);
        }

        team.Cpu.For(nodes.Count, i => ShareOut(nodes, i, outgoing));
        PackedSums[] received = team.MergeShares(outgoing).Nodes;
        int first = NodesOf(team.Member, nodes.Count).First;
        team.Cpu.For(received.Length, i =>
        {
            Receive(nodes[first + i], FeaturesOf(team.Member, first + i, nodes.Count), received[i]);
            use(first + i);
        });
    }

    public override RowExtremes[] Bound(List<GrowingNode> nodes, Func<ShardRows, int, RowExtremes> find) =>
        team.Merge(new NodeExtremes(base.Bound(nodes, find))).Nodes;

    public override double[][] Sum(List<GrowingNode> nodes, Func<ShardRows, int, double[]> sum)
    {
        double[][] sums = base.Sum(nodes, sum);
        int length = sums[0].Length;
        var own = new double[sums.Length * length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i].CopyTo(own, i * length);
        }

        Sums totals = team.Merge(new Sums(own));
        for (int i = 0; i < sums.Length; i++)
        {
            totals.Values.Slice(i * length, length).CopyTo(sums[i]);
        }

        totals.Release();
        return sums;
    }

    // Late in boosting, most rows have next to no curvature, so the lighter side is often the one with more rows to measure.
    public override Split Propose(GrowingNode node, Split split) =>
        problem.SumsAllFeatures && !problem.HasWholeWeights ? split with { SmallerSide = Of(node).GuessSmallerSide(node, split) } : split;

    // Siblings can only subtract if a member has the same features of every node.
    private (int First, int Count) NodesOf(int member, int nodes) => problem.SumsAllFeatures ? (0, nodes) : shares.NodesOf(member, nodes);

    [MethodImpl(Simd.Inline)]
    private FeatureRange FeaturesOf(int member, int node, int nodes) =>
        problem.SumsAllFeatures ? shares.Of(member) : shares.Of(member, node, nodes);

    // A node that no other member has a share of is measured only when it is searched, so its histogram need not be stored.
    private bool CanWait(FeatureRange own) => own == FeatureRange.All && !problem.Bins.IsSparse;

    [MethodImpl(Simd.Hot)]
    private void ShareOut(List<GrowingNode> nodes, int position, HistogramShare[] outgoing)
    {
        GrowingNode node = nodes[position];
        ShardRows rows = Of(node);
        if (RowRun.Total(node.Runs) == 0 || CanWait(FeaturesOf(team.Member, position, nodes.Count)))
        {
            return;
        }

        HistogramLayout layout = rows.LayoutOf(node);
        using Rented<double> histogram = layout.Rent();
        rows.Measure(node, layout, histogram);
        for (int member = 0; member < outgoing.Length; member++)
        {
            FeatureRange features = FeaturesOf(member, position, nodes.Count);
            if (features.First == features.End)
            {
                continue;
            }

            Range places = features.Within(layout.Features);
            if (member == team.Member && !problem.Bins.IsSparse)
            {
                Span<double> own = histogram.Span[layout.StartOf(places.Start.Value)..layout.StartOf(places.End.Value)];
                own.CopyTo(node.StartHistogram(OwnLayoutOf(node, features)).Span);
            }
            else
            {
                outgoing[member].Nodes[position - NodesOf(member, nodes.Count).First] = PackedSums.Of(layout, histogram.Span, places);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Receive(GrowingNode node, FeatureRange own, PackedSums sums)
    {
        if (CanWait(own))
        {
            Of(node).Measure(node);
        }
        else if (node.Histogram is null)
        {
            node.StartHistogram(problem.Bins.IsSparse ? problem.LayoutOf(sums.Features(problem.Shape)) : OwnLayoutOf(node, own));
        }

        sums.AddTo(node.Layout!, node.Histogram!.Value.Span);
    }

    private HistogramLayout OwnLayoutOf(GrowingNode node, FeatureRange own) => _ownLayout ?? problem.LayoutOf(node.Tree, node.Key, own);
}

/// <summary>The extremes of some nodes' rows.</summary>
internal sealed partial record NodeExtremes(RowExtremes[] Nodes) : IMergeable<NodeExtremes>
{
    public NodeExtremes Merge(NodeExtremes later)
    {
        for (int i = 0; i < Nodes.Length; i++)
        {
            Nodes[i].Merge(later.Nodes[i]);
        }

        return this;
    }
}

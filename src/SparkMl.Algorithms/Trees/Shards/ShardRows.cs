using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The rows of one shard that were drawn for one tree, kept in order of the nodes that they have reached.</summary>
internal sealed class ShardRows : ITreeRows
{
    // A node with fewer bin updates than this is measured on one thread.
    private const long UpdatesWorthAThread = 1 << 21;

    // So many rows tell well enough which side of a split is the smaller.
    private const int RowsToGuessFrom = 128;

    private readonly Shard _shard;
    private readonly BoostedScores? _scores;
    private readonly Cpu _cpu;
    private readonly TreeRoom _room;
    private readonly DenseBins? _shortlisted;
    private readonly int _count;
    private readonly int _output;

    public ShardRows(Shard shard, BoostedScores? scores, int tree, int slot, Cpu cpu)
    {
        int treesPerRound = Math.Max(1, shard.Problem.BaseScores.Length);
        _shard = shard;
        _scores = scores;
        _cpu = cpu;
        _output = tree % treesPerRound;
        _room = shard.RoomOf(slot);
        _shortlisted = FeatureShortlist.Suits(shard.Problem) ? shard.Bins as DenseBins : null;
        _count = shard.Draw.Fill(shard, tree / treesPerRound, _room.Entries);
    }

    public int NodesPerBatch => 1;

    [MethodImpl(Simd.Hot)]
    public void Divide(List<GrowingNode> parents)
    {
        foreach (GrowingNode parent in parents)
        {
            Divide(parent, areAll: true);
        }
    }

    /// <param name="parent">A node with children.</param>
    /// <param name="areAll">Whether the tree has no rows in other shards.</param>
    [MethodImpl(Simd.Hot)]
    public void Divide(GrowingNode parent, bool areAll)
    {
        (int start, int length) = parent.Rows.GetOffsetAndLength(_count);
        int left = _shard.Bins.Partition(RowsOf(parent), parent.Split!.Feature, parent.Split.Left, _room.SpareOf(start, length));
        parent.Children[0].Rows = start..(start + left);
        parent.Children[1].Rows = (start + left)..(start + length);
        if (areAll)
        {
            parent.Children[0].RowCount = left;
            parent.Children[1].RowCount = length - left;
        }
    }

    /// <summary>The side to which a split sends fewer of a sample of a node's rows, or null if it has too few here.</summary>
    [MethodImpl(Simd.Hot)]
    public int? GuessSmallerSide(GrowingNode node, Split split)
    {
        ReadOnlySpan<RowEntry> entries = RowsOf(node).Entries;
        if (entries.Length < RowsToGuessFrom)
        {
            return null;
        }

        Span<RowEntry> sample = stackalloc RowEntry[RowsToGuessFrom];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = entries[(int)((long)i * entries.Length / sample.Length)];
        }

        return 2 * _shard.Bins.Partition(new NodeRows(sample), split.Feature, split.Left) <= sample.Length ? 0 : 1;
    }

    public bool HasAny(GrowingNode node) => RowsOf(node).Length > 0;

    public void Measure(List<GrowingNode> nodes, Action<int> use) => _cpu.For(nodes.Count, i =>
    {
        MeasureAlone(nodes[i]);
        use(i);
    });

    /// <summary>Gives a node the histogram of its rows in this shard.</summary>
    [MethodImpl(Simd.Hot)]
    public void Measure(GrowingNode node)
    {
        HistogramLayout layout = LayoutOf(node);
        Measure(node, layout, node.StartHistogram(layout));
    }

    [MethodImpl(Simd.Inline)]
    public HistogramLayout LayoutOf(GrowingNode node) => _shard.LayoutOf(node.Tree, node.Key, RowsOf(node).Entries);

    [MethodImpl(Simd.Hot)]
    public void Measure(GrowingNode node, HistogramLayout layout, Rented<double> histogram)
    {
        int pieces = PiecesOf(node, layout);
        if (pieces > 1)
        {
            MeasureInPieces(node, layout, histogram, pieces);
        }
        else
        {
            _shard.Bins.Add(RowsOf(node), layout, histogram.Span, _shard.WeightsInSteps);
        }
    }

    public RowExtremes[] Load(List<GrowingNode> nodes)
    {
        var extremes = new RowExtremes[nodes.Count];
        for (int i = 0; i < extremes.Length; i++)
        {
            extremes[i] = Load(nodes[i]);
        }

        return extremes;
    }

    public RowExtremes Load(GrowingNode node) =>
        _shard.Problem.Loss?.Load(_scores!, _output, RowsOf(node)) ?? LoadLabels(RowsOf(node));

    public double[][] Sum(List<GrowingNode> nodes, List<IRowPass> passes)
    {
        var sums = new double[nodes.Count][];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = Sum(nodes[i], passes[i]);
        }

        return sums;
    }

    public double[] Sum(GrowingNode node, IRowPass pass) => pass.Sum(_shard, RowsOf(node));

    // With all rows and all features at hand, the hopeless ones can be told before they are in a histogram.
    [MethodImpl(Simd.Hot)]
    private void MeasureAlone(GrowingNode node)
    {
        HistogramLayout layout = LayoutOf(node);
        if (_shortlisted is not null && ClassCounts.Fit(layout, node.Totals) && PiecesOf(node, layout) <= 1)
        {
            using var counts = new ClassCounts(_shortlisted, RowsOf(node).Entries, layout, node.Totals);
            FeatureShortlist.Measure(_shard.Problem, node, layout, counts);
        }
        else
        {
            Measure(node, layout, node.StartHistogram(layout));
        }
    }

    [MethodImpl(Simd.Inline)]
    private int PiecesOf(GrowingNode node, HistogramLayout layout)
    {
        long updates = _cpu.Threads == 1 ? 0 : _shard.Bins.CountUpdates(RowsOf(node).Entries, layout);

        // Each piece also clears a histogram of its own, and adds it.
        return (int)Math.Min(updates / Math.Max(UpdatesWorthAThread, layout.Length), _cpu.Threads);
    }

    private void MeasureInPieces(GrowingNode node, HistogramLayout layout, Rented<double> histogram, int pieces)
    {
        int length = RowsOf(node).Length;
        _cpu.ForRanges(length, (length + pieces - 1) / pieces, (first, count) =>
        {
            using Rented<double> piece = layout.Rent();
            _shard.Bins.Add(RowsOf(node).Slice(first, count), layout, piece.Span, _shard.WeightsInSteps);
            lock (_room)
            {
                VectorOps.Add<double>(histogram.Span[..layout.Length], piece.Span[..layout.Length]);
            }
        });
    }

    [MethodImpl(Simd.Inline)]
    private NodeRows RowsOf(GrowingNode node)
    {
        (int start, int length) = node.Rows.GetOffsetAndLength(_count);
        return new NodeRows(_room.Entries, _room.Amounts).Slice(start, length);
    }

    [MethodImpl(Simd.Hot)]
    private RowExtremes LoadLabels(NodeRows rows)
    {
        double[] labels = _shard.Targets;
        double[]? weights = _shard.Weights;
        var extremes = new RowExtremes(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            RowEntry entry = rows.Entries[i];
            rows.Amounts[i] = extremes.Note(entry, labels[entry.Row], curvature: 1, weights);
        }

        return extremes;
    }
}

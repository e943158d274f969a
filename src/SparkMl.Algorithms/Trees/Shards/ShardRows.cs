using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The rows of one shard that were drawn for one tree, kept in order of the nodes that they have reached.</summary>
/// <remarks>Where a tree has several threads, the rows lie in slices that are each divided on their own. A node has a run in each.</remarks>
internal sealed class ShardRows : ITreeRows
{
    // Less work than this is done on one thread.
    private const long UpdatesWorthAThread = 1 << 16;
    private const int RowsWorthThreads = 1 << 13;

    // In a sorted table a node may have all its rows in a few slices, so there are more of those than threads.
    private const int SlicesPerThread = 4;
    private const int LeastSliceRows = 1 << 14;

    // So many rows tell well enough which side of a split is the smaller.
    private const int RowsToGuessFrom = 128;

    private readonly Shard _shard;
    private readonly BoostedScores? _scores;
    private readonly Cpu _cpu;
    private readonly TreeRoom _room;
    private readonly DenseBins? _shortlisted;
    private readonly int _round;
    private readonly int _output;
    private readonly int _slices;
    private bool _isPacked;

    public ShardRows(Shard shard, BoostedScores? scores, int tree, int slot, Cpu cpu)
    {
        _shard = shard;
        _scores = scores;
        _cpu = cpu;
        (_round, _output) = Math.DivRem(tree, Math.Max(1, shard.Problem.BaseScores.Length));
        _room = shard.RoomOf(slot);
        _shortlisted = FeatureShortlist.Suits(shard.Problem) ? shard.Bins as DenseBins : null;
        bool isSliced = scores is not null && cpu.Threads > 1 && !shard.Problem.Bins.IsSparse;
        _slices = isSliced ? Math.Clamp(shard.RowCount / LeastSliceRows, 1, SlicesPerThread * cpu.Threads) : 1;
    }

    public int NodesPerBatch => 1;

    public RowDerivatives Derivatives => _scores!.Derivatives;

    /// <inheritdoc cref="RowDerivatives.ExtremesOf" />
    public RowExtremes WeightedExtremes => Derivatives.ExtremesOf(_output);

    /// <summary>Gives a root the rows that are drawn for its tree, and returns itself.</summary>
    public ShardRows Draw(GrowingNode root)
    {
        _isPacked = false;
        Fill(root, (first, count) => _shard.Draw.Fill(_shard, _round, first, _room.Entries.AsSpan(first, count)));
        return this;
    }

    /// <summary>The same with their gradients, in the root's steps. It returns the totals of their <see cref="RowPacking" />.</summary>
    public double[] Pack(GrowingNode root)
    {
        _isPacked = true;
        long seed = RowRandom.Derive(RowRandom.Derive(_shard.Problem.Seed, root.Tree), -1);
        var totals = new double[4];
        Fill(root, (first, count) =>
        {
            var packing = new RowPacking(root.Scale.ValueStep, root.Scale.WeightStep, seed, _shard.FirstRow);
            int packed = Derivatives.Pack(_round, _output, first, packing, _room.Entries.AsSpan(first, count));
            lock (totals)
            {
                VectorOps.Add<double>(totals, [packing.Gradients, packing.Curvatures, packing.FaintRows, packing.Squares]);
            }

            return packed;
        });
        return totals;
    }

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
        foreach (GrowingNode child in parent.Children)
        {
            child.Runs = new RowRun[_slices];
        }

        if (_slices == 1)
        {
            DivideSlice(parent, 0);
        }
        else
        {
            DivideSlices(parent);
        }

        foreach (GrowingNode child in parent.Children)
        {
            child.RowCount = areAll ? CountOf(child) : null;
        }
    }

    /// <summary>The side to which a split sends fewer of a sample of a node's rows, or null if it has too few here.</summary>
    [MethodImpl(Simd.Hot)]
    public int? GuessSmallerSide(GrowingNode node, Split split)
    {
        ReadOnlySpan<RowEntry> entries = RowsOf(node.Runs.MaxBy(run => run.Length)).Entries;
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

    public bool HasAny(GrowingNode node) => CountOf(node) > 0;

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

    // Only the layouts of sparse rows depend on the entries, and those are not sliced.
    [MethodImpl(Simd.Inline)]
    public HistogramLayout LayoutOf(GrowingNode node) => _shard.LayoutOf(node.Tree, node.Key, RowsOf(node.Runs[0]).Entries);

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
            Measure(node.Runs, layout, histogram.Span);
        }
    }

    public RowExtremes[] Bound(List<GrowingNode> nodes, Func<ShardRows, int, RowExtremes> find)
    {
        var extremes = new RowExtremes[nodes.Count];
        for (int i = 0; i < extremes.Length; i++)
        {
            extremes[i] = find(this, i);
        }

        return extremes;
    }

    public double[][] Sum(List<GrowingNode> nodes, Func<ShardRows, int, double[]> sum)
    {
        var sums = new double[nodes.Count][];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = sum(this, i);
        }

        return sums;
    }

    /// <summary>Gives the entries of a node their rows' labels or gradients, and curvatures, all unweighted.</summary>
    public RowExtremes Load(GrowingNode node) => _scores is null
        ? LoadLabels(RowsOf(node.Runs[0]))
        : OverSlices(node, run => Derivatives.Load(_output, RowsOf(run)), (all, more) => all.With(more));

    public double[] Sum(GrowingNode node, IRowPass pass) => _slices == 1 ? pass.Sum(_shard, RowsOf(node.Runs[0])) : SumSlices(node, pass);

    [MethodImpl(Simd.Inline)]
    private static int CountOf(GrowingNode node)
    {
        int count = 0;
        foreach (RowRun run in node.Runs)
        {
            count += run.Length;
        }

        return count;
    }

    /// <param name="root">Gets a run in each slice.</param>
    /// <param name="write">Writes the entries of a range of rows to the start of that range, and returns how many they are.</param>
    private void Fill(GrowingNode root, Func<int, int, int> write)
    {
        root.Runs = new RowRun[_slices];
        _cpu.For(_slices, slice =>
        {
            int first = (int)((long)_shard.RowCount * slice / _slices);
            int end = (int)(_shard.RowCount * (slice + 1L) / _slices);
            root.Runs[slice] = new RowRun(first, write(first, end - first));
        });
    }

    private Cpu CpuFor(GrowingNode node) => CountOf(node) >= RowsWorthThreads ? _cpu : _cpu.Alone;

    private T OverSlices<T>(GrowingNode node, Func<RowRun, T> find, Func<T, T, T> merge)
    {
        var found = new T[_slices];
        CpuFor(node).For(_slices, slice => found[slice] = find(node.Runs[slice]));
        return found.Aggregate(merge);
    }

    private double[] SumSlices(GrowingNode node, IRowPass pass) => OverSlices(node, run => pass.Sum(_shard, RowsOf(run)), (all, more) =>
    {
        VectorOps.Add<double>(all, more);
        return all;
    });

    private void DivideSlices(GrowingNode parent) => CpuFor(parent).For(_slices, slice => DivideSlice(parent, slice));

    [MethodImpl(Simd.Hot)]
    private void DivideSlice(GrowingNode parent, int slice)
    {
        RowRun run = parent.Runs[slice];
        int left = _shard.Bins.Partition(RowsOf(run), parent.Split!.Feature, parent.Split.Left, _room.SpareOf(run.Start, run.Length));
        parent.Children[0].Runs[slice] = run with { Length = left };
        parent.Children[1].Runs[slice] = new RowRun(run.Start + left, run.Length - left);
    }

    // With all rows and all features at hand, the hopeless ones can be told before they are in a histogram.
    [MethodImpl(Simd.Hot)]
    private void MeasureAlone(GrowingNode node)
    {
        HistogramLayout layout = LayoutOf(node);
        if (_shortlisted is not null && ClassCounts.Fit(layout, node.Totals) && PiecesOf(node, layout) <= 1)
        {
            using var counts = new ClassCounts(_shortlisted, RowsOf(node.Runs[0]).Entries, layout, node.Totals);
            FeatureShortlist.Measure(_shard.Problem, node, layout, counts);
        }
        else
        {
            Measure(node, layout, node.StartHistogram(layout));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Measure(ReadOnlySpan<RowRun> runs, HistogramLayout layout, Span<double> histogram)
    {
        int count = 0;
        foreach (RowRun run in runs)
        {
            count += run.Length;
        }

        // Each call has a cost per bin, so short runs are joined.
        if (_isPacked && runs.Length > 1 && count < LeastSliceRows)
        {
            using var joined = new Rented<RowEntry>(count);
            foreach (RowRun run in runs)
            {
                RowsOf(run).Entries.CopyTo(joined.Span[^count..]);
                count -= run.Length;
            }

            _shard.Bins.Add(new NodeRows(joined.Span), layout, histogram);
            return;
        }

        foreach (RowRun run in runs)
        {
            _shard.Bins.Add(RowsOf(run), layout, histogram, _shard.WeightsInSteps);
        }
    }

    [MethodImpl(Simd.Inline)]
    private int PiecesOf(GrowingNode node, HistogramLayout layout)
    {
        long updates = 0;
        for (int slice = 0; slice < _slices && _cpu.Threads > 1; slice++)
        {
            updates += _shard.Bins.CountUpdates(RowsOf(node.Runs[slice]).Entries, layout);
        }

        // Each piece also clears a histogram of its own, and adds it. Branches that fork have threads enough without pieces.
        long worthAThread = _shard.Problem.Growth is DepthWiseGrowth ? 32 * UpdatesWorthAThread : UpdatesWorthAThread;
        return (int)Math.Min(updates / Math.Max(worthAThread, layout.Length), _cpu.Threads);
    }

    private void MeasureInPieces(GrowingNode node, HistogramLayout layout, Rented<double> histogram, int pieces)
    {
        int length = CountOf(node);
        var others = new Rented<double>[pieces];
        _cpu.For(pieces, piece =>
        {
            others[piece] = piece == 0 ? histogram : layout.Rent();
            RowRun[] runs = RowRun.Cut(node.Runs, (int)((long)length * piece / pieces), (int)(length * (piece + 1L) / pieces));
            Measure(runs, layout, others[piece].Span);
        });
        foreach (Rented<double> other in others.AsSpan(1))
        {
            VectorOps.Add<double>(histogram.Span[..layout.Length], other.Span[..layout.Length]);
            other.Dispose();
        }
    }

    [MethodImpl(Simd.Inline)]
    private NodeRows RowsOf(RowRun run) => new NodeRows(_room.Entries, _isPacked ? [] : _room.Amounts).Slice(run.Start, run.Length);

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

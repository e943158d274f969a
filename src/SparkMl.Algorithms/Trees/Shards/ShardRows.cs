using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The rows of one shard that were drawn for one tree.</summary>
internal sealed class ShardRows : ITreeRows
{
    // A node with fewer bin updates is measured on one thread. Branches that fork have other work for the rest.
    private const long UpdatesWorthAThread = 1 << 15;
    private const long UpdatesWorthAForksThread = 1 << 21;
    private const int PiecesPerThread = 4;

    // So many rows tell well enough which side of a split is the smaller.
    private const int RowsToGuessFrom = 128;

    private readonly Shard _shard;
    private readonly BoostedScores? _scores;
    private readonly Cpu _cpu;
    private readonly TreeRoom _room;
    private readonly DenseBins? _shortlisted;
    private readonly int _round;
    private readonly int _output;
    private DrawnRows? _drawn;

    public ShardRows(Shard shard, BoostedScores? scores, int tree, int slot, Cpu cpu)
    {
        _shard = shard;
        _scores = scores;
        _cpu = cpu;
        (_round, _output) = Math.DivRem(tree, Math.Max(1, shard.Problem.BaseScores.Length));
        _room = shard.RoomOf(slot);
        _shortlisted = FeatureShortlist.Suits(shard.Problem) ? shard.Bins as DenseBins : null;
    }

    public int NodesPerBatch => 1;

    public Predictions Predictions => Derivatives.Predictions;

    /// <inheritdoc cref="RowDerivatives.ExtremesOf" />
    public RowExtremes WeightedExtremes => Derivatives.ExtremesOf(_output);

    private RowDerivatives Derivatives => _scores!.Derivatives;

    private DrawnRows Drawn => _drawn ?? throw new InvalidOperationException("No rows were drawn.");

    /// <summary>Gives a root the rows that are drawn for its tree, and returns itself.</summary>
    public ShardRows Draw(GrowingNode root)
    {
        var sorted = new SortedRows(_shard, _room, arePacked: false, _cpu);
        sorted.Fill(root, (first, entries) => _shard.Draw.Fill(_shard, _round, first, entries));
        _drawn = sorted;
        return this;
    }

    /// <summary>The same with their gradients, in the root's steps. It returns the totals of their <see cref="RowPacking" />.</summary>
    public double[] Pack(GrowingNode root)
    {
        long seed = RowRandom.Derive(RowRandom.Derive(_shard.Problem.Seed, root.Tree), -1);
        int leastSteps = _shard.Problem.Classes is null ? 0 : RootPacking.LeastClassSteps;
        var totals = new double[4];
        void Pack(int first, Span<int> steps, Span<ulong> marks)
        {
            var packing = new RowPacking(root.Scale.ValueStep, root.Scale.WeightStep, leastSteps, seed);
            Derivatives.Pack(_round, _output, first, packing, steps, marks);
            lock (totals)
            {
                VectorOps.Add<double>(totals, [packing.Gradients, packing.Curvatures, packing.FaintRows, packing.Squares]);
            }
        }

        if (MarkedRows.Suits(_shard))
        {
            var marked = new MarkedRows(_shard, _room, _cpu);
            marked.Fill(root, Pack);
            _drawn = marked;
        }
        else
        {
            var sorted = new SortedRows(_shard, _room, arePacked: true, _cpu);
            sorted.Fill(root, (first, entries) => ListPacked(Pack, first, entries));
            _drawn = sorted;
        }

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
        Drawn.Divide(parent);
        foreach (GrowingNode child in parent.Children)
        {
            child.RowCount = areAll ? RowRun.Total(child.Runs) : null;
        }
    }

    /// <summary>The side to which a split sends fewer of a sample of a node's rows, or null if it has too few here.</summary>
    [MethodImpl(Simd.Hot)]
    public int? GuessSmallerSide(GrowingNode node, Split split)
    {
        ReadOnlySpan<RowEntry> entries = Drawn.EntriesOf(node, node.Runs.MaxBy(run => run.Length));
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

    // Only the layouts of sparse rows depend on the entries, and those have one run.
    [MethodImpl(Simd.Inline)]
    public HistogramLayout LayoutOf(GrowingNode node) =>
        _shard.LayoutOf(node.Tree, node.Key, _shard.Bins is SparseBins ? Drawn.EntriesOf(node, node.Runs[0]) : []);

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
            Drawn.Measure(node, piece: 0, pieces: 1, layout, histogram.Span);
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

    /// <summary>Gives the entries of a node, which are not packed, their rows' labels or gradients and curvatures, unweighted.</summary>
    public RowExtremes Load(GrowingNode node)
    {
        var sorted = (SortedRows)Drawn;
        return _scores is null
            ? LoadLabels(sorted.RowsOf(node.Runs[0]))
            : sorted.InEachRun(node, rows => Derivatives.Load(_output, rows)).Aggregate((all, more) => all.With(more));
    }

    public double[] Sum(GrowingNode node, IRowPass pass) => Drawn.Sum(node, pass);

    private static int ListPacked(MarkedRows.Packer pack, int firstRow, Span<RowEntry> entries)
    {
        const int RowsAtOnce = 4096;
        using var steps = new Rented<int>(RowsAtOnce);
        using var listed = new Rented<RowEntry>(RowsAtOnce + RowMarks.SpareEntries);
        Span<ulong> room = stackalloc ulong[RowsAtOnce / RowMarks.RowsPerWord];
        int count = 0;
        for (int start = 0; start < entries.Length; start += RowsAtOnce)
        {
            Span<ulong> marks = room[..(((Math.Min(RowsAtOnce, entries.Length - start) - 1) / RowMarks.RowsPerWord) + 1)];
            pack(firstRow + start, steps.Span, marks);
            int more = RowMarks.List(marks, firstRow + start, steps.Span, listed.Span);
            listed.Span[..more].CopyTo(entries[count..]);
            count += more;
        }

        return count;
    }

    // With all rows and all features at hand, the hopeless ones can be told before they are in a histogram.
    [MethodImpl(Simd.Hot)]
    private void MeasureAlone(GrowingNode node)
    {
        HistogramLayout layout = LayoutOf(node);
        if (_shortlisted is not null && ClassCounts.Fit(layout, node.Totals) && PiecesOf(node, layout) <= 1)
        {
            using var counts = new ClassCounts(_shortlisted, ((SortedRows)Drawn).RowsOf(node.Runs[0]).Entries, layout, node.Totals);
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
        long updates = _cpu.Threads == 1 ? 0 : Drawn.CountUpdates(node, layout);
        long worthAThread = _shard.Problem.Growth is DepthWiseGrowth ? UpdatesWorthAForksThread : UpdatesWorthAThread;

        // Each piece also goes over all bins. Where that costs little, threads take several in turn, and so end together.
        long worthwhile = updates / Math.Max(worthAThread, layout.Length);
        long inTurns = Math.Clamp(worthwhile / PiecesPerThread, _cpu.Threads, PiecesPerThread * _cpu.Threads);
        return (int)Math.Min(worthwhile, inTurns);
    }

    private void MeasureInPieces(GrowingNode node, HistogramLayout layout, Rented<double> histogram, int pieces)
    {
        var parts = new Rented<double>[Math.Min(pieces, _cpu.Threads)];
        int claimed = -1;
        _cpu.For(parts.Length, part =>
        {
            parts[part] = part == 0 ? histogram : layout.Rent();
            for (int piece = Interlocked.Increment(ref claimed); piece < pieces; piece = Interlocked.Increment(ref claimed))
            {
                Drawn.Measure(node, piece, pieces, layout, parts[part].Span);
            }
        });
        foreach (Rented<double> part in parts.AsSpan(1))
        {
            VectorOps.Add<double>(histogram.Span[..layout.Length], part.Span[..layout.Length]);
            part.Dispose();
        }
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

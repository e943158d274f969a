using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>The rows of one shard that were drawn for one tree, kept in order of the nodes that they have reached.</summary>
internal sealed class ShardRows : ITreeRows, IDisposable
{
    // A node with fewer bin updates than this is measured on one thread.
    private const long UpdatesWorthAThread = 1 << 21;

    private readonly Shard _shard;
    private readonly Cpu _cpu;
    private readonly Rented<RowEntry> _entries;
    private readonly int _count;
    private readonly int _output;

    [MethodImpl(Simd.Hot)]
    public ShardRows(Shard shard, int tree, Cpu cpu)
    {
        (_shard, _cpu, _entries) = (shard, cpu, new Rented<RowEntry>(shard.Targets.Length));
        TreeProblem problem = shard.Problem;
        Tree = tree;
        (int round, _output) = Math.DivRem(tree, Math.Max(1, problem.BaseScores.Length));
        (double[] chances, long seed) = (DrawChances(problem), RowRandom.Derive(RowRandom.Derive(problem.Seed, round), 0));
        (bool samples, bool byClass) = (problem.WithReplacement || problem.RowShare < 1, problem.ByClass);
        bool[]? isHeldOut = shard.Boosting?.IsHeldOut;

        Span<RowEntry> entries = _entries.Span;
        int count = 0;
        for (int row = 0; row < entries.Length; row++)
        {
            int draws = samples ? Draws(chances, RowRandom.Uniform(seed, shard.FirstRow + row)) : 1;
            int lane = byClass ? double.ConvertToIntegerNative<int>(shard.Targets[row]) : 0;
            entries[count] = new RowEntry { Row = row, Lane = (ushort)lane, Count = (ushort)draws, Weight = 1 };
            count += (draws > 0 ? 1 : 0) & (isHeldOut?[row] == true ? 0 : 1);
        }

        _count = count;
    }

    public int Tree { get; }

    public int NodesPerBatch => 1;

    public void Divide(ReadOnlySpan<GrowingNode> parents)
    {
        foreach (GrowingNode parent in parents)
        {
            (parent.Children[0].Rows, parent.Children[1].Rows) = Divide(parent.Rows, parent.Split!.Feature, parent.Split.Left);
        }
    }

    public (Range Left, Range Right) Divide(Range rows, int feature, BinSet left)
    {
        (int start, int length) = rows.GetOffsetAndLength(_count);
        int middle = start + Histograms.Partition(_shard.Bins, _entries.Span.Slice(start, length), feature, left);
        return (start..middle, middle..(start + length));
    }

    public void Measure(IReadOnlyList<GrowingNode> nodes)
    {
        foreach (GrowingNode node in nodes)
        {
            Measure(node.Rows, node.Layout!, node.Histogram!.Value);
        }
    }

    public void Measure(Range rows, HistogramLayout layout, Rented<double> histogram)
    {
        _cpu.Cancellation.ThrowIfCancellationRequested();
        (int start, int length) = rows.GetOffsetAndLength(_count);
        int pieces = (int)Math.Clamp((long)length * layout.Features.Length / UpdatesWorthAThread, 1, _cpu.Threads);
        if (pieces == 1)
        {
            Add(_entries.Span.Slice(start, length), layout, histogram.Span);
            return;
        }

        _cpu.ForRanges(length, (length + pieces - 1) / pieces, (first, count) =>
        {
            using Rented<double> piece = layout.Rent();
            Add(_entries.Span.Slice(start + first, count), layout, piece.Span);
            lock (layout)
            {
                VectorOps.Add<double>(histogram.Span[..layout.Length], piece.Span[..layout.Length]);
            }
        });
    }

    public double[][] Run(List<GrowingNode> nodes, List<IRowPass> passes)
    {
        var results = new double[nodes.Count][];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = Run(nodes[i].Rows, passes[i]);
        }

        return results;
    }

    public double[] Run(Range rows, IRowPass pass) => pass.Run(_shard, _output, _entries.Span[.._count][rows]);

    public void Dispose() => _entries.Dispose();

    // The chance of being drawn more than 0, 1, 2, ... times. With replacement, the count is Poisson distributed.
    private static double[] DrawChances(TreeProblem problem)
    {
        var chances = new double[TreeProblem.MaxDraws];
        (double exactly, double more) = (Math.Exp(-problem.RowShare), 1);
        for (int draws = 0; draws < chances.Length; exactly *= problem.RowShare / ++draws)
        {
            chances[draws] = problem.WithReplacement ? more -= exactly : draws == 0 ? problem.RowShare : 0;
        }

        return chances;
    }

    // The common counts are found without branches, which could only be guessed wrong.
    [MethodImpl(Simd.Inline)]
    private static int Draws(double[] chances, double luck)
    {
        int draws = (luck < chances[0] ? 1 : 0) + (luck < chances[1] ? 1 : 0) + (luck < chances[2] ? 1 : 0);
        while (draws < chances.Length && luck < chances[draws])
        {
            draws++;
        }

        return draws;
    }

    private void Add(ReadOnlySpan<RowEntry> entries, HistogramLayout layout, Span<double> histogram)
    {
        if (_shard.Problem.ByClass)
        {
            Add<ClassUpdate>(entries, layout, histogram);
        }
        else
        {
            Add<PairUpdate>(entries, layout, histogram);
        }

        if (_shard.Problem.HasCounts)
        {
            Add<CountUpdate>(entries, layout, histogram);
        }
    }

    private void Add<TUpdate>(ReadOnlySpan<RowEntry> entries, HistogramLayout layout, Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        if (_shard.Lists is { } lists)
        {
            Histograms.AddListed<TUpdate>(lists, entries, layout.Lanes, histogram);
        }
        else
        {
            Histograms.AddChosen<TUpdate>(_shard.Bins, entries, layout.Features, layout.Starts, layout.Lanes, histogram);
        }
    }
}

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

    [MethodImpl(Simd.Hot)]
    public ShardRows(Shard shard, int tree, Cpu cpu)
    {
        (_shard, _cpu, _entries) = (shard, cpu, new Rented<RowEntry>(shard.Targets.Length));
        TreeProblem problem = shard.Problem;
        (int round, int output) = Math.DivRem(tree, Math.Max(1, problem.BaseScores.Length));
        (double valueBound, double weightBound) = problem.Boosts ? BoostedScores.Bounds(problem) : (problem.Label.Reach, 1);
        (Grid values, Grid weights, bool byClass) = (problem.GridFor(valueBound), problem.GridFor(weightBound), problem.ByClass);
        (double[] chances, long seed) = (DrawChances(problem), RowRandom.Derive(RowRandom.Derive(problem.Seed, round), 0));

        Span<RowEntry> entries = _entries.Span;
        int count = 0;
        for (int row = 0; row < entries.Length; row++)
        {
            int draws = Draws(chances, RowRandom.Uniform(seed, shard.FirstRow + row));
            double weight = draws * (shard.Weights?[row] ?? 1);
            (double value, double curvature) = shard.Boosting?.Derivatives(row, output) ?? (shard.Targets[row], 1);
            entries[count] = new RowEntry
            {
                Row = row,
                Lane = (ushort)(byClass ? value : 0),
                Count = (ushort)draws,
                Value = values.Round(weight * value),
                Weight = weights.RoundAboveZero(weight * curvature),
            };
            count += (weight > 0 ? 1 : 0) & (shard.Boosting?.IsHeldOut[row] == true ? 0 : 1);
        }

        (_count, Totals) = (count, Sum(problem, entries[..count]));
    }

    public int NodesPerBatch => 1;

    public double[] Totals { get; }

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

    [MethodImpl(Simd.Hot)]
    private static double[] Sum(TreeProblem problem, ReadOnlySpan<RowEntry> entries)
    {
        (double[] totals, bool byClass) = (new double[problem.Lanes], problem.ByClass);
        (double value, double count) = (0, 0);
        foreach (RowEntry entry in entries)
        {
            totals[byClass ? entry.Lane : 1] += entry.Weight;
            (value, count) = (value + entry.Value, count + entry.Count);
        }

        totals[0] += byClass ? 0 : value;
        totals[^1] += problem.HasCounts ? count : 0;
        return totals;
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

using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Packed rows that stay in place, while each leaf has a bit for every one. Only a node that is measured gets entries.</summary>
/// <remarks>Most splits of a boosted tree take a few rows off a large node, which sorting would have to move as a whole.</remarks>
internal sealed class MarkedRows(Shard shard, TreeRoom room, Cpu cpu) : DrawnRows
{
    // Every split looks at all rows, so larger trees are better off sorted.
    private const int MostLeaves = 128;

    private const int RowsWorthThreads = 1 << 17;
    private const int RowsAtOnce = 1 << 15;
    private const int StepsPerThread = 4;

    private readonly int _sliceRows = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)shard.RowCount / 32), 1 << 10, RowsAtOnce / 2);
    private int _leaves;

    /// <summary>Packs the rows from a first one on, as many as there are marks for.</summary>
    public delegate void Packer(int firstRow, Span<int> steps, Span<ulong> marks);

    private int Slices => (int)Math.Max(1, (shard.RowCount + (_sliceRows - 1L)) / _sliceRows);

    public static bool Suits(Shard shard) => shard.Bins.IsByFeature && shard.Problem.Growth.MaxLeaves <= MostLeaves;

    /// <summary>Gives a root its marks.</summary>
    public void Fill(GrowingNode root, Packer pack)
    {
        int[] steps = room.Steps;
        root.Marks = room.MarksOf(_leaves++);
        root.Runs = new RowRun[Slices];
        ForSlices(cpu, slice =>
        {
            int first = slice * _sliceRows;
            Span<ulong> marks = WordsOf(root, first);
            pack(first, steps.AsSpan(first), marks);
            root.Runs[slice] = new RowRun(first, Count(marks));
        });
    }

    public override void Divide(GrowingNode parent)
    {
        GrowingNode left = parent.Children[0];
        GrowingNode right = parent.Children[1];
        left.Marks = room.MarksOf(_leaves++);
        right.Marks = parent.Marks;
        left.Runs = new RowRun[Slices];
        right.Runs = new RowRun[Slices];
        var split = new BinSplit(shard.Bins, parent.Split!.Feature, parent.Split.Left);
        ForSlices(shard.RowCount >= RowsWorthThreads ? cpu : cpu.Alone, slice =>
        {
            // The marks of an empty run are never read.
            (int first, int count) = parent.Runs[slice];
            int moved = count == 0 ? 0 : RowMarks.Divide(split, first, WordsOf(right, first), WordsOf(left, first));
            left.Runs[slice] = new RowRun(first, moved);
            right.Runs[slice] = new RowRun(first, count - moved);
        });
    }

    public override long CountUpdates(GrowingNode node, HistogramLayout layout) =>
        (long)(RowRun.Total(node.Runs) * shard.Bins.UpdatesPerRow(layout));

    // A run belongs to the piece that its middle lies in. Short runs are joined, since each call has a cost per bin.
    [MethodImpl(Simd.Hot)]
    public override void Measure(GrowingNode node, int piece, int pieces, HistogramLayout layout, Span<double> histogram)
    {
        int total = RowRun.Total(node.Runs);
        using var entries = new Rented<RowEntry>(Math.Min(total, RowsAtOnce) + RowMarks.SpareEntries);
        long before = 0;
        int listed = 0;
        foreach (RowRun run in node.Runs)
        {
            if (run.Length > 0 && (before + (run.Length / 2)) * pieces / total == piece)
            {
                if (listed + run.Length > RowsAtOnce)
                {
                    shard.Bins.Add(new NodeRows(entries.Span[..listed]), layout, histogram);
                    listed = 0;
                }

                listed += List(node, run, entries.Span[listed..]);
            }

            before += run.Length;
        }

        shard.Bins.Add(new NodeRows(entries.Span[..listed]), layout, histogram);
    }

    public override double[] Sum(GrowingNode node, IRowPass pass)
    {
        var sums = new double[Slices][];
        ForSlices(RowRun.Total(node.Runs) >= RowsAtOnce ? cpu : cpu.Alone, slice =>
        {
            RowRun run = node.Runs[slice];
            using var entries = new Rented<RowEntry>(run.Length + RowMarks.SpareEntries);
            sums[slice] = pass.Sum(shard, new NodeRows(entries.Span[..List(node, run, entries.Span)]));
        });
        return Total(sums);
    }

    public override ReadOnlySpan<RowEntry> EntriesOf(GrowingNode node, RowRun run)
    {
        var entries = new RowEntry[run.Length + RowMarks.SpareEntries];
        return entries.AsSpan(0, List(node, run, entries));
    }

    [MethodImpl(Simd.Hot)]
    private static int Count(ReadOnlySpan<ulong> marks)
    {
        int count = 0;
        foreach (ulong word in marks)
        {
            count += BitOperations.PopCount(word);
        }

        return count;
    }

    private void ForSlices(Cpu threads, Action<int> body) =>
        threads.ForRanges(Slices, Math.Max(1, Slices / (StepsPerThread * threads.Threads)), (first, count) =>
        {
            for (int slice = first; slice < first + count; slice++)
            {
                body(slice);
            }
        });

    [MethodImpl(Simd.Inline)]
    private Span<ulong> WordsOf(GrowingNode node, int firstRow)
    {
        Span<ulong> rest = node.Marks.AsSpan(firstRow / RowMarks.RowsPerWord);
        return rest[..Math.Min(rest.Length, _sliceRows / RowMarks.RowsPerWord)];
    }

    [MethodImpl(Simd.Inline)]
    private int List(GrowingNode node, RowRun run, Span<RowEntry> entries) =>
        run.Length == 0 ? 0 : RowMarks.List(WordsOf(node, run.Start), run.Start, room.Steps.AsSpan(run.Start), entries);
}

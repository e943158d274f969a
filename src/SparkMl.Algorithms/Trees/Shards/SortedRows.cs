using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Entries that are kept in order of the nodes that they have reached. Dividing a node costs as much as it has rows.</summary>
internal sealed class SortedRows : DrawnRows
{
    private const int RowsWorthThreads = 1 << 13;

    // In a sorted table a node may have all its rows in a few slices, so there are more of those than threads.
    private const int SlicesPerThread = 4;
    private const int LeastSliceRows = 1 << 14;

    private readonly Shard _shard;
    private readonly TreeRoom _room;
    private readonly RowAmounts[] _amounts;
    private readonly Cpu _cpu;
    private readonly int _slices;

    public SortedRows(Shard shard, TreeRoom room, bool arePacked, Cpu cpu)
    {
        room.HoldEntries(arePacked);
        _shard = shard;
        _room = room;
        _amounts = arePacked ? [] : room.Amounts;
        _cpu = cpu;

        // A forest has a tree for each thread, and the features of a sparse node follow from all its entries.
        bool isSliced = shard.Problem.Loss is not null && cpu.Threads > 1 && shard.Bins is not SparseBins;
        _slices = isSliced ? Math.Clamp(shard.RowCount / LeastSliceRows, 1, SlicesPerThread * cpu.Threads) : 1;
    }

    /// <summary>Writes the entries of the rows from a first one on, as many as it has room for at most, and returns their count.</summary>
    public delegate int EntryWriter(int firstRow, Span<RowEntry> entries);

    /// <summary>Gives a root its entries. Slices start at whole words of marks.</summary>
    public void Fill(GrowingNode root, EntryWriter write)
    {
        int StartOf(int slice) =>
            slice == _slices ? _shard.RowCount : (int)((long)_shard.RowCount * slice / _slices) & -RowMarks.RowsPerWord;
        root.Runs = new RowRun[_slices];
        _cpu.For(_slices, slice =>
        {
            int first = StartOf(slice);
            root.Runs[slice] = new RowRun(first, write(first, _room.Entries.AsSpan(first..StartOf(slice + 1))));
        });
    }

    [MethodImpl(Simd.Hot)]
    public override void Divide(GrowingNode parent)
    {
        parent.Children[0].Runs = new RowRun[_slices];
        parent.Children[1].Runs = new RowRun[_slices];
        if (_slices == 1)
        {
            DivideSlice(parent, 0);
        }
        else
        {
            DivideSlices(parent);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override long CountUpdates(GrowingNode node, HistogramLayout layout)
    {
        long updates = 0;
        foreach (RowRun run in node.Runs)
        {
            updates += _shard.Bins.CountUpdates(RowsOf(run).Entries, layout);
        }

        return updates;
    }

    [MethodImpl(Simd.Hot)]
    public override void Measure(GrowingNode node, int piece, int pieces, HistogramLayout layout, Span<double> histogram)
    {
        // The runs are laid end to end, and cut into pieces of one length.
        long total = RowRun.Total(node.Runs);
        int first = (int)(total * piece / pieces);
        int end = (int)(total * (piece + 1) / pieces);
        foreach (RowRun run in node.Runs)
        {
            int from = Math.Max(first, 0);
            int to = Math.Min(end, run.Length);
            if (from < to)
            {
                _shard.Bins.Add(RowsOf(run).Slice(from, to - from), layout, histogram, _shard.WeightsInSteps);
            }

            first -= run.Length;
            end -= run.Length;
        }
    }

    public override double[] Sum(GrowingNode node, IRowPass pass) =>
        _slices == 1 ? pass.Sum(_shard, RowsOf(node.Runs[0])) : SumSlices(node, pass);

    [MethodImpl(Simd.Inline)]
    public override ReadOnlySpan<RowEntry> EntriesOf(GrowingNode node, RowRun run) => RowsOf(run).Entries;

    /// <summary>What a function finds in each of a node's runs.</summary>
    public T[] InEachRun<T>(GrowingNode node, Func<NodeRows, T> find)
    {
        var found = new T[_slices];
        CpuFor(node).For(_slices, slice => found[slice] = find(RowsOf(node.Runs[slice])));
        return found;
    }

    [MethodImpl(Simd.Inline)]
    public NodeRows RowsOf(RowRun run) => new NodeRows(_room.Entries, _amounts).Slice(run.Start, run.Length);

    private Cpu CpuFor(GrowingNode node) => RowRun.Total(node.Runs) >= RowsWorthThreads ? _cpu : _cpu.Alone;

    private double[] SumSlices(GrowingNode node, IRowPass pass) => Total(InEachRun(node, rows => pass.Sum(_shard, rows)));

    private void DivideSlices(GrowingNode parent) => CpuFor(parent).For(_slices, slice => DivideSlice(parent, slice));

    [MethodImpl(Simd.Hot)]
    private void DivideSlice(GrowingNode parent, int slice)
    {
        RowRun run = parent.Runs[slice];
        int left = _shard.Bins.Partition(RowsOf(run), parent.Split!.Feature, parent.Split.Left, _room.SpareOf(run.Start, run.Length));
        parent.Children[0].Runs[slice] = run with { Length = left };
        parent.Children[1].Runs[slice] = new RowRun(run.Start + left, run.Length - left);
    }
}

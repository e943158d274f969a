using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Neighbouring features whose bins are numbered through, and for each row a list of those that are not the commonest.</summary>
internal sealed class ListedFeatures
{
    /// <summary>The packed sums of so many bins stay in the processor's second cache.</summary>
    public const int MostBins = 1 << 16;

    private const int RowsPerStep = 1024;
    private const int RowsAhead = 4;

    // The steps of so many packed rows fit an int.
    private const int RowsAtOnce = 1 << 16;

    // Adding a listed bin in place takes about as much longer as clearing and emptying so many cells.
    private const int CellsPerListedBin = 4;

    private readonly byte[] _commonest;
    private readonly int _firstFeature;
    private readonly int _firstBin;
    private readonly int _binCount;

    // From its first feature to its last: which are listed, and where their bins start.
    private readonly ulong[] _chosen;
    private readonly int[] _starts;

    private readonly int[] _rowStarts;
    private ushort[] _lists = [];

    /// <summary>Counts the bins that the features at some positions of a layout would list.</summary>
    public ListedFeatures(NumericColumn bins, HistogramLayout layout, int first, int end, byte[] commonest, Cpu cpu)
    {
        _firstFeature = layout.Features[first];
        _firstBin = layout.Starts[first];
        _binCount = layout.Starts[end] - _firstBin;
        _commonest = commonest[_firstFeature..(layout.Features[end - 1] + 1)];
        _chosen = new ulong[(_commonest.Length / ByteDifferences.Step) + 1];
        _starts = new int[_commonest.Length];
        for (int position = first; position < end; position++)
        {
            int place = layout.Features[position] - _firstFeature;
            _chosen[place / ByteDifferences.Step] |= 1UL << place;
            _starts[place] = layout.Starts[position] - _firstBin;
        }

        _rowStarts = new int[bins.RowCount + 1];
        cpu.ForRanges(bins.RowCount, RowsPerStep, (firstRow, count) => Count(bins, firstRow, count));
        for (int row = 0; row < bins.RowCount; row++)
        {
            _rowStarts[row + 1] = checked(_rowStarts[row] + _rowStarts[row + 1]);
        }
    }

    public int Listed => _rowStarts[^1];

    public long Bytes => ((long)Listed * sizeof(ushort)) + ((long)_rowStarts.Length * sizeof(int));

    /// <summary>Writes the lists.</summary>
    public void Fill(NumericColumn bins, Cpu cpu)
    {
        _lists = GC.AllocateUninitializedArray<ushort>(Listed);
        cpu.ForRanges(bins.RowCount, RowsPerStep, (first, count) => List(bins, first, count));
    }

    public void Add<TUpdate>(NodeRows rows, int lanes, Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        BinTable.Require(_lists.Length == Listed && (_firstBin + _starts[^1] + byte.MaxValue + 2L) * lanes <= histogram.Length);
        Span<double> bins = histogram[(_firstBin * lanes)..];
        if (BinCells<TUpdate>.ArePacked && (double)rows.Length * Listed * CellsPerListedBin > (double)_binCount * _rowStarts.Length)
        {
            for (int first = 0; first < rows.Length; first += RowsAtOnce)
            {
                AddThroughCells(rows.Entries.Slice(first, Math.Min(RowsAtOnce, rows.Length - first)), bins);
            }
        }
        else
        {
            AddInPlace<TUpdate>(rows, lanes, bins);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddInPlace<TUpdate>(NodeRows rows, nint lanes, Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        int[] starts = _rowStarts;
        fixed (ushort* listed = _lists)
        fixed (double* bins = histogram)
        fixed (RowEntry* entries = rows.Entries)
        fixed (RowAmounts* amounts = rows.Amounts)
        {
            for (int i = 0, count = rows.Length; i < count; i++)
            {
                FetchAhead(starts, listed, entries + i, count - 1 - i);
                (nint lane, Vector128<double> added) = TUpdate.Of(entries + i, amounts + i, lanes);
                double* firstBin = bins + lane;
                for (ushort* bin = listed + starts[entries[i].Row], end = listed + starts[entries[i].Row + 1]; bin < end; bin++)
                {
                    TUpdate.Add(firstBin + (*bin * lanes), added);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddThroughCells(ReadOnlySpan<RowEntry> rows, Span<double> histogram)
    {
        int[] starts = _rowStarts;
        using var room = new Rented<long>(Math.Min(MostBins, _starts[^1] + byte.MaxValue + 1) + 1);
        room.Span.Clear();
        fixed (ushort* listed = _lists)
        fixed (long* cells = room.Span)
        fixed (RowEntry* entries = rows)
        fixed (double* bins = histogram[..(2 * _binCount)])
        {
            for (int i = 0; i < rows.Length; i++)
            {
                FetchAhead(starts, listed, entries + i, rows.Length - 1 - i);
                long added = PackedUpdate.Joined(entries + i);
                for (ushort* bin = listed + starts[entries[i].Row], end = listed + starts[entries[i].Row + 1]; bin < end; bin++)
                {
                    cells[*bin] += added;
                }
            }

            BinCells<PackedUpdate>.Empty((byte*)cells, bins, bins + (2 * _binCount));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe void FetchAhead(int[] starts, ushort* listed, RowEntry* entry, int following)
    {
        Prefetch.Of(in starts[entry[Math.Min(2 * RowsAhead, following)].Row]);
        ushort* list = listed + starts[entry[Math.Min(RowsAhead, following)].Row];
        Prefetch.Of(in list[0]);
        Prefetch.Of(in list[Alignment.CacheLine / sizeof(ushort)]);
        Prefetch.Of(in list[2 * Alignment.CacheLine / sizeof(ushort)]);
    }

    [MethodImpl(Simd.Hot)]
    private void Count(NumericColumn bins, int first, int count)
    {
        var buffer = new byte[bins.Width];
        for (int i = first; i < first + count; i++)
        {
            ReadOnlySpan<byte> row = RowOf(bins, i, buffer);
            int length = 0;
            for (int start = 0; start < row.Length; start += ByteDifferences.Step)
            {
                length += BitOperations.PopCount(ListedAmong(row, start));
            }

            _rowStarts[i + 1] = length;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void List(NumericColumn bins, int first, int count)
    {
        ushort[] lists = _lists;
        int[] starts = _starts;
        int next = _rowStarts[first];
        var buffer = new byte[bins.Width];
        for (int i = first; i < first + count; i++)
        {
            ReadOnlySpan<byte> row = RowOf(bins, i, buffer);
            for (int start = 0; start < row.Length; start += ByteDifferences.Step)
            {
                for (ulong rest = ListedAmong(row, start); rest != 0; rest &= rest - 1)
                {
                    int place = start + BitOperations.TrailingZeroCount(rest);
                    lists[next++] = (ushort)(starts[place] + row[place]);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<byte> RowOf(NumericColumn bins, int row, byte[] buffer) =>
        bins.View<byte>(row, 1, buffer).Slice(_firstFeature, _starts.Length);

    [MethodImpl(Simd.Inline)]
    private ulong ListedAmong(ReadOnlySpan<byte> row, int start) =>
        ByteDifferences.Mask(row, _commonest, start) & _chosen[(uint)start / ByteDifferences.Step];
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>For each row, a list of the bins that it falls in, except each feature's commonest. It serves one layout.</summary>
/// <remarks>
/// In images and one-hot data that bin holds most of the values, and <see cref="HistogramLayout.Complete" /> works it out from a
/// node's totals. To divide nodes, the bins are also kept as bytes, feature after feature.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed class ListedBins : BinStorage
{
    private const int MaxListedBins = 1 << 16;
    private const int RowsPerStep = 1024;
    private const int RowsAhead = 4;

    private readonly int[] _rowStarts;
    private readonly ushort[] _lists;
    private readonly BinTable _byFeature;
    private readonly int _largestBin;

    private ListedBins(NumericColumn bins, HistogramLayout layout, byte[] commonest, ulong[] chosen, int[] rowStarts, Cpu cpu)
    {
        var starts = new int[bins.Width];
        for (int i = 0; i < layout.Features.Length; i++)
        {
            starts[layout.Features[i]] = layout.Starts[i];
        }

        _largestBin = layout.Starts[^2] + byte.MaxValue;
        _rowStarts = rowStarts;
        _lists = GC.AllocateUninitializedArray<ushort>(rowStarts[^1]);
        _byFeature = BinTable.ByFeature(bins, cpu);
        cpu.ForRanges(bins.RowCount, RowsPerStep, (first, count) => List(bins, starts, commonest, chosen, first, count));
    }

    /// <summary>The memory that the lists take.</summary>
    public long ListBytes => (long)_lists.Length * sizeof(ushort);

    /// <summary>Lists the bins, or returns null if the layout has too many or the lists would be too long.</summary>
    /// <param name="bins">A column that is stored as bytes.</param>
    /// <param name="layout">The layout of all histograms. Other features are not listed, but still divide nodes.</param>
    /// <param name="commonest">The bin that is left out of each feature.</param>
    /// <param name="maxListBytes">The most memory for the lists.</param>
    /// <param name="cpu">The threads to build on.</param>
    public static ListedBins? TryCreate(NumericColumn bins, HistogramLayout layout, byte[] commonest, long maxListBytes, Cpu cpu)
    {
        if (layout.Starts[^1] is 0 or > MaxListedBins)
        {
            return null;
        }

        var chosen = new ulong[(bins.Width / ByteDifferences.Step) + 1];
        foreach (int feature in layout.Features)
        {
            chosen[feature / ByteDifferences.Step] |= 1UL << feature;
        }

        var rowStarts = new int[bins.RowCount + 1];
        cpu.ForRanges(
            bins.RowCount, RowsPerStep, (first, count) => Count(bins, commonest, chosen, first, rowStarts.AsSpan(first + 1, count)));
        for (int row = 0; row < bins.RowCount; row++)
        {
            rowStarts[row + 1] = checked(rowStarts[row] + rowStarts[row + 1]);
        }

        return rowStarts[^1] <= maxListBytes / sizeof(ushort) ? new ListedBins(bins, layout, commonest, chosen, rowStarts, cpu) : null;
    }

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public override void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins) => _byFeature.Gather(entries, feature, bins);

    [MethodImpl(Simd.Hot)]
    private protected override unsafe void Add<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        nint stride = layout.Lanes;
        BinTable.Require((_largestBin + 2L) * stride <= histogram.Length);
        int[] starts = _rowStarts;
        fixed (ushort* listed = _lists)
        fixed (double* bins = histogram)
        fixed (RowEntry* entries = rows.Entries)
        fixed (RowAmounts* amounts = rows.Amounts)
        {
            for (int i = 0, count = rows.Length; i < count; i++)
            {
                int ahead = entries[Math.Min(i + RowsAhead, count - 1)].Row;
                Prefetch.Of((byte*)(listed + starts[ahead]), 2 * (starts[ahead + 1] - starts[ahead]));
                (nint lane, Vector128<double> added) = TUpdate.Of(entries + i, amounts + i, stride);
                double* firstBin = bins + lane;
                for (ushort* bin = listed + starts[entries[i].Row], end = listed + starts[entries[i].Row + 1]; bin < end; bin++)
                {
                    TUpdate.Add(firstBin + (*bin * stride), added);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Count(NumericColumn bins, byte[] commonest, ulong[] chosen, int first, Span<int> lengths)
    {
        var buffer = new byte[bins.Width];
        for (int i = 0; i < lengths.Length; i++)
        {
            ReadOnlySpan<byte> row = bins.View<byte>(first + i, 1, buffer);
            int length = 0;
            for (int start = 0; start < row.Length; start += ByteDifferences.Step)
            {
                length += BitOperations.PopCount(ListedAmong(row, commonest, chosen, start));
            }

            lengths[i] = length;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ulong ListedAmong(ReadOnlySpan<byte> row, byte[] commonest, ulong[] chosen, int start) =>
        ByteDifferences.Mask(row, commonest, start) & chosen[(uint)start / ByteDifferences.Step];

    [MethodImpl(Simd.Hot)]
    private void List(NumericColumn bins, int[] starts, byte[] commonest, ulong[] chosen, int first, int count)
    {
        ushort[] lists = _lists;
        int next = _rowStarts[first];
        var buffer = new byte[bins.Width];
        for (int i = first; i < first + count; i++)
        {
            ReadOnlySpan<byte> row = bins.View<byte>(i, 1, buffer);
            for (int start = 0; start < row.Length; start += ByteDifferences.Step)
            {
                for (ulong rest = ListedAmong(row, commonest, chosen, start); rest != 0; rest &= rest - 1)
                {
                    int feature = start + BitOperations.TrailingZeroCount(rest);
                    lists[next++] = (ushort)(starts[feature] + row[feature]);
                }
            }
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>What one training row adds to the bins that it falls in.</summary>
internal struct RowEntry
{
    public double Value;
    public double Weight;
    public int Row;

    /// <summary>The row's class, in a histogram with one number per class.</summary>
    public ushort Lane;

    /// <summary>How many times the row was drawn.</summary>
    public ushort Count;
}

/// <summary>Which of an entry's numbers go where within a bin.</summary>
internal unsafe interface IBinUpdate
{
    static abstract void Add(double* bin, RowEntry entry, nint lanes);
}

/// <summary>The weight, to the lane of the class.</summary>
internal readonly unsafe struct ClassUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static void Add(double* bin, RowEntry entry, nint lanes) => bin[entry.Lane] += entry.Weight;
}

/// <summary>The value and the weight, to the first two lanes.</summary>
internal readonly unsafe struct PairUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static void Add(double* bin, RowEntry entry, nint lanes) =>
        (Vector128.Load(bin) + Vector128.Create(entry.Value, entry.Weight)).Store(bin);
}

/// <summary>The count, to the last lane.</summary>
internal readonly unsafe struct CountUpdate : IBinUpdate
{
    [MethodImpl(Simd.Inline)]
    public static void Add(double* bin, RowEntry entry, nint lanes) => bin[lanes - 1] += entry.Count;
}

/// <summary>The innermost loops of tree training, over rows of one byte per feature.</summary>
internal static unsafe class Histograms
{
    /// <summary>
    /// A histogram's memory must go on for this many bins past its last feature's start, so that no byte can lead outside.
    /// </summary>
    public const int SpareBins = 257;

    private const int RowsAhead = 8;

    /// <summary>Adds entries to the bins of chosen features.</summary>
    /// <param name="rows">Each row's bins.</param>
    /// <param name="entries">The rows to add.</param>
    /// <param name="features">The positions in a row to look at.</param>
    /// <param name="starts">Where each of those features' bins start in the histogram, in bins, ascending.</param>
    /// <param name="lanes">The numbers in each bin.</param>
    /// <param name="histogram">The bins.</param>
    [MethodImpl(Simd.Hot)]
    public static void AddChosen<TUpdate>(
        DenseColumn<byte> rows,
        ReadOnlySpan<RowEntry> entries,
        ReadOnlySpan<int> features,
        ReadOnlySpan<int> starts,
        int lanes,
        Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        for (int j = 0; j < features.Length; j++)
        {
            Require((uint)features[j] < rows.Width && starts[j] >= 0 && (starts[j] + (long)SpareBins) * lanes <= histogram.Length);
        }

        (nint width, nint stride, nint count, uint rowCount) = (rows.Width, lanes, features.Length, (uint)rows.RowCount);
        fixed (byte* table = rows.Values.Span)
        fixed (int* chosen = features, firstBins = starts)
        fixed (double* bins = histogram)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                Prefetch(table + (entries[Math.Min(i + RowsAhead, entries.Length - 1)].Row * width), Math.Min(
                    width, count * Alignment.CacheLine));
                RowEntry entry = entries[i];
                Require((uint)entry.Row < rowCount && entry.Lane < stride);
                byte* row = table + (entry.Row * width);
                for (nint j = 0; j < count; j++)
                {
                    TUpdate.Add(bins + ((firstBins[j] + row[chosen[j]]) * stride), entry, stride);
                }
            }
        }
    }

    /// <summary>Adds entries to the bins that are listed for each row, which leave out the commonest of each feature.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddListed<TUpdate>(BinLists lists, ReadOnlySpan<RowEntry> entries, int lanes, Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        Require((lists.LargestBin + 2L) * lanes <= histogram.Length);
        ReadOnlySpan<int> starts = lists.RowStarts;
        nint stride = lanes;
        fixed (ushort* listed = lists.Bins)
        fixed (double* bins = histogram)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                int ahead = entries[Math.Min(i + (RowsAhead / 2), entries.Length - 1)].Row;
                Prefetch((byte*)(listed + starts[ahead]), 2 * (starts[ahead + 1] - starts[ahead]));
                RowEntry entry = entries[i];
                Require(entry.Lane < stride);
                for (ushort* bin = listed + starts[entry.Row], end = listed + starts[entry.Row + 1]; bin < end; bin++)
                {
                    TUpdate.Add(bins + (*bin * stride), entry, stride);
                }
            }
        }
    }

    /// <summary>Moves to the front the entries whose bin of a feature is in a set of 256 bits, and returns how many they are.</summary>
    [MethodImpl(Simd.Hot)]
    public static int Partition(DenseColumn<byte> rows, Span<RowEntry> entries, int feature, ReadOnlySpan<long> goesLeft)
    {
        ReadOnlySpan<byte> table = rows.Values.Span[feature..];
        (int width, int left) = (rows.Width, 0);
        fixed (byte* pinned = table)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                Prefetch(pinned + ((nint)entries[Math.Min(i + (2 * RowsAhead), entries.Length - 1)].Row * width), 1);
                RowEntry entry = entries[i];
                int bin = table[entry.Row * width];
                entries[i] = entries[left];
                entries[left] = entry;
                left += (int)(goesLeft[bin >> 6] >> bin) & 1;
            }
        }

        return left;
    }

    [MethodImpl(Simd.Inline)]
    private static void Prefetch(byte* start, nint length)
    {
        for (byte* line = (byte*)((nint)start & -Alignment.CacheLine); line < start + length
            && Sse.IsSupported; line += Alignment.CacheLine)
        {
            Sse.Prefetch0(line);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Require(bool inBounds)
    {
        if (!inBounds)
        {
            throw new ArgumentException("A row, feature or bin is out of range.");
        }
    }
}

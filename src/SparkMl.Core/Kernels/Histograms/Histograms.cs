using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>The innermost loops of tree training, over rows of one byte per feature.</summary>
internal static unsafe class Histograms
{
    /// <summary>
    /// A histogram's memory must go on for this many bins past its last feature's start, so that no byte can lead outside.
    /// </summary>
    public const int SpareBins = 257;

    private const int RowsAhead = 12;
    private const int BytesAhead = 4096;

    /// <summary>Adds entries to the bins of chosen features.</summary>
    /// <param name="rows">Each row's bins.</param>
    /// <param name="entries">The rows to add.</param>
    /// <param name="features">The positions in a row to look at.</param>
    /// <param name="starts">Where each of those features' bins start in the histogram, in bins, ascending.</param>
    /// <param name="lanes">The numbers in each bin.</param>
    /// <param name="histogram">The bins.</param>
    [MethodImpl(Simd.Hot)]
    public static void AddChosen<TUpdate>(
        BinTable rows,
        ReadOnlySpan<RowEntry> entries,
        ReadOnlySpan<int> features,
        ReadOnlySpan<int> starts,
        int lanes,
        Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        Require(!rows.IsByFeature);
        using var rented = new Rented<Target>(features.Length);
        for (int j = 0; j < features.Length; j++)
        {
            Require((uint)features[j] < rows.Width && starts[j] >= 0 && (starts[j] + (long)SpareBins) * lanes <= histogram.Length);
            rented.Span[j] = new Target(features[j], (nint)starts[j] * lanes);
        }

        (nint width, nint stride, uint rowCount) = (rows.Width, lanes, (uint)rows.RowCount);
        nint wanted = Math.Min(width, features.Length * Alignment.CacheLine);
        int ahead = (int)Math.Clamp(BytesAhead / Math.Max(1, wanted), 2, RowsAhead);
        fixed (byte* table = rows.Values)
        fixed (Target* targets = rented.Span)
        fixed (double* bins = histogram)
        {
            Target* end = targets + features.Length;
            for (int i = 0; i < entries.Length; i++)
            {
                Prefetch.Of(table + (entries[Math.Min(i + ahead, entries.Length - 1)].Row * width), wanted);
                Require((uint)entries[i].Row < rowCount);
                (nint lane, Vector128<double> amounts) = TUpdate.Of(entries[i], stride);
                byte* row = table + (entries[i].Row * width);
                double* firstBin = bins + lane;
                Target* target = targets;
                for (; target + 4 <= end; target += 4)
                {
                    // All four places are worked out first, so that no store stands between their loads.
                    nint a = target[0].Place(row, stride), b = target[1].Place(row, stride);
                    nint c = target[2].Place(row, stride), d = target[3].Place(row, stride);
                    TUpdate.Add(firstBin + a, amounts);
                    TUpdate.Add(firstBin + b, amounts);
                    TUpdate.Add(firstBin + c, amounts);
                    TUpdate.Add(firstBin + d, amounts);
                }

                for (; target < end; target++)
                {
                    TUpdate.Add(firstBin + target->Place(row, stride), amounts);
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
                int ahead = entries[Math.Min(i + (RowsAhead / 3), entries.Length - 1)].Row;
                Prefetch.Of((byte*)(listed + starts[ahead]), 2 * (starts[ahead + 1] - starts[ahead]));
                (nint lane, Vector128<double> amounts) = TUpdate.Of(entries[i], stride);
                double* firstBin = bins + lane;
                for (ushort* bin = listed + starts[entries[i].Row], end = listed + starts[entries[i].Row + 1]; bin < end; bin++)
                {
                    TUpdate.Add(firstBin + (*bin * stride), amounts);
                }
            }
        }
    }

    /// <summary>Moves to the front the entries whose bin of a feature is in a set of 256 bits, and returns how many they are.</summary>
    [MethodImpl(Simd.Hot)]
    public static int Partition(BinTable rows, Span<RowEntry> entries, int feature, ReadOnlySpan<long> goesLeft)
    {
        ReadOnlySpan<byte> table = rows.From(feature);
        (int width, int left) = (rows.RowStep, 0);
        fixed (byte* pinned = table)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                Prefetch.Of(pinned + ((nint)entries[Math.Min(i + (2 * RowsAhead), entries.Length - 1)].Row * width), 1);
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
    private static void Require(bool inBounds)
    {
        if (!inBounds)
        {
            throw new ArgumentException("A row, feature or bin is out of range.");
        }
    }

    private readonly record struct Target(nint Feature, nint Start)
    {
        [MethodImpl(Simd.Inline)]
        public nint Place(byte* row, nint lanes) => Start + (row[Feature] * lanes);
    }
}

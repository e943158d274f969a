using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Adds up the bins of four features side by side, so that the splits of all four can be judged in one vector.</summary>
[Experimental(Experiments.LowLevel)]
public static unsafe class RunningSums
{
    /// <summary>How many features lie side by side.</summary>
    public const int Abreast = 4;

    /// <summary>Writes a vector for each bin and chosen lane, with the sums up to that bin, short of each feature's last.</summary>
    /// <param name="layout">Where the bins lie.</param>
    /// <param name="histogram">Memory from <see cref="HistogramLayout.Rent" />.</param>
    /// <param name="positions">The features' places in the layout, ascending. Of fewer than four, the last stands in for the rest.</param>
    /// <param name="lanes">The lanes to sum.</param>
    /// <param name="sums">Room for <see cref="HistogramLayout.MostBins" /> bins.</param>
    /// <returns>How many bins were summed. After them come the last bins, on their own.</returns>
    [MethodImpl(Simd.Hot)]
    public static int Of(
        HistogramLayout layout,
        ReadOnlySpan<double> histogram,
        ReadOnlySpan<int> positions,
        ReadOnlySpan<int> lanes,
        Span<Vector256<double>> sums)
    {
        ReadOnlySpan<int> starts = layout.Starts;
        int last = positions.Length - 1;
        (int startA, int lengthA) = BinsAt(starts, positions[0]);
        (int startB, int lengthB) = BinsAt(starts, positions[Math.Min(1, last)]);
        (int startC, int lengthC) = BinsAt(starts, positions[Math.Min(2, last)]);
        (int startD, int lengthD) = BinsAt(starts, positions[Math.Min(3, last)]);
        int latest = Math.Max(Math.Max(startA, startB), Math.Max(startC, startD));
        int longest = Math.Max(Math.Max(lengthA, lengthB), Math.Max(lengthC, lengthD));
        var lengths = Vector256.Create((long)lengthA, lengthB, lengthC, lengthD);
        nint step = layout.Lanes;
        BinTable.Require((longest + 1L) * lanes.Length <= sums.Length && (latest + longest + 1L) * step < histogram.Length);
        fixed (double* bins = histogram)
        fixed (Vector256<double>* written = sums)
        {
            for (int i = 0; i < lanes.Length; i++)
            {
                BinTable.Require((uint)lanes[i] < step);
                double* a = bins + (startA * step) + lanes[i];
                double* b = bins + (startB * step) + lanes[i];
                double* c = bins + (startC * step) + lanes[i];
                double* d = bins + (startD * step) + lanes[i];
                Vector256<double>* sum = written + i;
                Vector256<double> running = default;
                Vector256<long> left = lengths;
                for (nint at = 0, end = longest * step; at < end; at += step, sum += lanes.Length)
                {
                    running += Join(a + at, b + at, c + at, d + at) & Vector256.GreaterThan(left, Vector256<long>.Zero).AsDouble();
                    *sum = running;
                    left -= Vector256<long>.One;
                }

                *sum = Join(a + (lengthA * step), b + (lengthB * step), c + (lengthC * step), d + (lengthD * step));
            }
        }

        return longest;
    }

    [MethodImpl(Simd.Inline)]
    private static (int Start, int Length) BinsAt(ReadOnlySpan<int> starts, int position) =>
        (starts[position], Math.Max(0, starts[position + 1] - starts[position] - 1));

    // Loading each with the number after it saves shuffles.
    [MethodImpl(Simd.Inline)]
    private static Vector256<double> Join(double* a, double* b, double* c, double* d) => Avx.IsSupported
        ? Avx.UnpackLow(Vector256.Create(Vector128.Load(a), Vector128.Load(c)), Vector256.Create(Vector128.Load(b), Vector128.Load(d)))
        : Vector256.Create(*a, *b, *c, *d);
}

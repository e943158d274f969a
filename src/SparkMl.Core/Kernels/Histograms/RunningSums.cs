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

    /// <summary>Writes a vector for each bin and lane, with the sums up to that bin. Each feature's last bin is not among them.</summary>
    /// <param name="layout">One with at least two lanes.</param>
    /// <param name="histogram">Memory from <see cref="HistogramLayout.Rent" />.</param>
    /// <param name="first">The first feature's position in the layout. Its last feature stands in for any beyond.</param>
    /// <param name="sums">Room for <see cref="HistogramLayout.MostBins" /> bins.</param>
    /// <returns>How many bins were summed. After them come the last bins, on their own.</returns>
    [MethodImpl(Simd.Hot)]
    public static int Of(HistogramLayout layout, ReadOnlySpan<double> histogram, int first, Span<Vector256<double>> sums)
    {
        ReadOnlySpan<int> starts = layout.Starts;
        int last = layout.Features.Length - 1;
        (int startA, int lengthA) = BinsAt(starts, first);
        (int startB, int lengthB) = BinsAt(starts, Math.Min(first + 1, last));
        (int startC, int lengthC) = BinsAt(starts, Math.Min(first + 2, last));
        (int startD, int lengthD) = BinsAt(starts, Math.Min(first + 3, last));
        int longest = Math.Max(Math.Max(lengthA, lengthB), Math.Max(lengthC, lengthD));
        var lengths = Vector256.Create((long)lengthA, lengthB, lengthC, lengthD);
        nint lanes = layout.Lanes;
        BinTable.Require(lanes >= 2 && (longest + 1L) * lanes <= sums.Length && (startD + longest + 1L) * lanes <= histogram.Length);
        fixed (double* bins = histogram)
        fixed (Vector256<double>* written = sums)
        {
            for (nint pair = 0; pair < lanes; pair += 2)
            {
                // An odd lane pairs with the one before it, which is then summed again.
                nint lane = Math.Min(pair, lanes - 2);
                double* a = bins + (startA * lanes) + lane;
                double* b = bins + (startB * lanes) + lane;
                double* c = bins + (startC * lanes) + lane;
                double* d = bins + (startD * lanes) + lane;
                Vector256<double>* sum = written + lane;
                Vector256<double> lower = default;
                Vector256<double> upper = default;
                Vector256<long> left = lengths;
                for (nint at = 0, end = longest * lanes; at < end; at += lanes, sum += lanes)
                {
                    Vector256<double> goesOn = Vector256.GreaterThan(left, Vector256<long>.Zero).AsDouble();
                    (Vector256<double> one, Vector256<double> other) = Unzip(a + at, b + at, c + at, d + at);
                    lower += one & goesOn;
                    upper += other & goesOn;
                    sum[0] = lower;
                    sum[1] = upper;
                    left -= Vector256<long>.One;
                }

                (sum[0], sum[1]) = Unzip(a + (lengthA * lanes), b + (lengthB * lanes), c + (lengthC * lanes), d + (lengthD * lanes));
            }
        }

        return longest;
    }

    [MethodImpl(Simd.Inline)]
    private static (int Start, int Length) BinsAt(ReadOnlySpan<int> starts, int position) =>
        (starts[position], Math.Max(0, starts[position + 1] - starts[position] - 1));

    /// <summary>The first numbers of four pairs, and their second ones.</summary>
    [MethodImpl(Simd.Inline)]
    private static (Vector256<double> First, Vector256<double> Second) Unzip(double* a, double* b, double* c, double* d)
    {
        if (!Avx.IsSupported)
        {
            return (Vector256.Create(a[0], b[0], c[0], d[0]), Vector256.Create(a[1], b[1], c[1], d[1]));
        }

        var even = Vector256.Create(Vector128.Load(a), Vector128.Load(c));
        var odd = Vector256.Create(Vector128.Load(b), Vector128.Load(d));
        return (Avx.UnpackLow(even, odd), Avx.UnpackHigh(even, odd));
    }
}

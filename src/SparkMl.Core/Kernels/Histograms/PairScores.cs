using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Scores all splits of four quantities side by side, straight from bins that hold a value and a weight.</summary>
/// <remarks>Each side scores its squared value over its weight plus a penalty. All terms are positive, so rounding stays small.</remarks>
/// <param name="value">That of the node.</param>
/// <param name="weight">That of the node.</param>
/// <param name="penalty">What is added to each side's weight.</param>
/// <param name="leastWeight">The least that a side may have, above 0.</param>
[Experimental(Experiments.LowLevel)]
public readonly unsafe struct PairScores(double value, double weight, double penalty, double leastWeight)
{
    /// <summary>The share of itself by which a score may be off.</summary>
    public const double Rounding = 1e-14;

    /// <summary>Each feature's greatest score, or 0 if it has no split. Missing values, in its last bin, try both sides.</summary>
    /// <param name="layout">Where the bins lie.</param>
    /// <param name="histogram">Memory from <see cref="HistogramLayout.Rent" />.</param>
    /// <param name="positions">The features' places in the layout. Of fewer than four, the last stands in for the rest.</param>
    [MethodImpl(Simd.Hot)]
    public Vector256<double> Greatest(HistogramLayout layout, ReadOnlySpan<double> histogram, ReadOnlySpan<int> positions)
    {
        BinTable.Require(layout.Lanes == 2 && layout.Length + (2 * HistogramLayout.SpareBins) <= histogram.Length);
        ReadOnlySpan<int> starts = layout.Starts;
        int last = positions.Length - 1;
        int first = positions[0];
        int second = positions[Math.Min(1, last)];
        int third = positions[Math.Min(2, last)];
        int fourth = positions[Math.Min(3, last)];
        Vector256<long> lengths = Vector256.Create((long)starts[first + 1], starts[second + 1], starts[third + 1], starts[fourth + 1])
            - Vector256.Create((long)starts[first], starts[second], starts[third], starts[fourth]) - Vector256<long>.One;
        BinTable.Require(Vector256.GreaterThanOrEqualAll(lengths, default));
        fixed (double* bins = histogram)
        {
            double* a = bins + (2L * starts[first]);
            double* b = bins + (2L * starts[second]);
            double* c = bins + (2L * starts[third]);
            double* d = bins + (2L * starts[fourth]);
            Vector256<double> greatest = Greatest(a, b, c, d, lengths, default, default);
            (Vector256<double> values, Vector256<double> weights) =
                Load(a + (2 * lengths[0]), b + (2 * lengths[1]), c + (2 * lengths[2]), d + (2 * lengths[3]));
            return weights == default ? greatest : Vector256.MaxNative(greatest, Greatest(a, b, c, d, lengths, values, weights));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static (Vector256<double> Values, Vector256<double> Weights) Load(double* a, double* b, double* c, double* d)
    {
        if (!Avx.IsSupported)
        {
            return (Vector256.Create(a[0], b[0], c[0], d[0]), Vector256.Create(a[1], b[1], c[1], d[1]));
        }

        var even = Vector256.Create(Vector128.Load(a), Vector128.Load(c));
        var odd = Vector256.Create(Vector128.Load(b), Vector128.Load(d));
        return (Avx.UnpackLow(even, odd), Avx.UnpackHigh(even, odd));
    }

    // A shorter feature runs on into the bins after it, and its scores there are masked.
    [MethodImpl(Simd.Hot)]
    private Vector256<double> Greatest(
        double* a, double* b, double* c, double* d, Vector256<long> lengths, Vector256<double> leftValues, Vector256<double> leftWeights)
    {
        var values = Vector256.Create(value);
        var weights = Vector256.Create(weight);
        var penalties = Vector256.Create(penalty);
        var least = Vector256.Create(leastWeight);
        long longest = Math.Max(Math.Max(lengths[0], lengths[1]), Math.Max(lengths[2], lengths[3]));
        Vector256<long> beyond = -lengths;
        Vector256<double> greatest = default;
        for (nint at = 0; at < 2 * longest; at += 2)
        {
            (Vector256<double> binValues, Vector256<double> binWeights) = Load(a + at, b + at, c + at, d + at);
            leftValues += binValues;
            leftWeights += binWeights;
            Vector256<double> rightValues = values - leftValues;
            Vector256<double> rightWeights = weights - leftWeights;
            Vector256<double> left = leftWeights + penalties;
            Vector256<double> right = rightWeights + penalties;
            Vector256<double> scores =
                Vector256.MultiplyAddEstimate(leftValues * leftValues, right, rightValues * rightValues * left) / (left * right);
            Vector256<double> allowed = Vector256.GreaterThanOrEqual(Vector256.MinNative(leftWeights, rightWeights), least);
            greatest = Vector256.MaxNative(greatest, scores & allowed & Vector256.IsNegative(beyond).AsDouble());
            beyond += Vector256<long>.One;
        }

        return greatest;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Judges groups of rows by their sums. A split gains what its two sides score above their parent.</summary>
internal interface IImpurity
{
    static abstract double Weight(ReadOnlySpan<double> sums);

    /// <summary>The score of one side, plus that of the rest of the totals.</summary>
    static abstract double Score(
        ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight, double lambda);
}

internal readonly struct GiniImpurity : IImpurity
{
    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums)
    {
        Vector128<double> weights = default;
        foreach (Vector128<double> pair in Pairs(sums))
        {
            weights += pair;
        }

        return Vector128.Sum(weights) + (sums.Length % 2 == 1 ? sums[^1] : 0);
    }

    [MethodImpl(Simd.Inline)]
    public static double Score(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight, double lambda)
    {
        ReadOnlySpan<Vector128<double>> lefts = Pairs(left), wholes = Pairs(totals)[..lefts.Length];
        Vector128<double> leftSquares = default, rightSquares = default;
        for (int i = 0; i < lefts.Length; i++)
        {
            leftSquares += lefts[i] * lefts[i];
            rightSquares += (wholes[i] - lefts[i]) * (wholes[i] - lefts[i]);
        }

        (double lastLeft, double lastRight) = left.Length % 2 == 1 ? (left[^1], totals[left.Length - 1] - left[^1]) : (0.0, 0.0);
        return ((Vector128.Sum(leftSquares) + (lastLeft * lastLeft)) / leftWeight)
            + ((Vector128.Sum(rightSquares) + (lastRight * lastRight)) / rightWeight);
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<Vector128<double>> Pairs(ReadOnlySpan<double> sums) => MemoryMarshal.Cast<double, Vector128<double>>(sums);
}

internal readonly struct EntropyImpurity : IImpurity
{
    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums) => GiniImpurity.Weight(sums);

    [MethodImpl(Simd.Inline)]
    public static double Score(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight, double lambda)
    {
        double score = 0;
        for (int i = 0; i < left.Length; i++)
        {
            score += Term(left[i], leftWeight) + Term(totals[i] - left[i], rightWeight);
        }

        return score;
    }

    private static double Term(double part, double whole) => part > 0 ? part * Math.Log2(part / whole) : 0;
}

/// <summary>The variance; and with gradients and curvatures for values and weights, boosting's second-order loss.</summary>
internal readonly struct SquaredImpurity : IImpurity
{
    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums) => sums[1];

    [MethodImpl(Simd.Inline)]
    public static double Score(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight, double lambda)
    {
        double right = totals[0] - left[0];
        return (left[0] * (left[0] / (leftWeight + lambda))) + (right * (right / (rightWeight + lambda)));
    }
}

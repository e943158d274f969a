using System.Runtime.CompilerServices;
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
        double weight = 0;
        foreach (double sum in sums)
        {
            weight += sum;
        }

        return weight;
    }

    [MethodImpl(Simd.Inline)]
    public static double Score(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight, double lambda)
    {
        (double leftSquares, double rightSquares) = (0, 0);
        for (int i = 0; i < left.Length; i++)
        {
            leftSquares += left[i] * left[i];
            rightSquares += (totals[i] - left[i]) * (totals[i] - left[i]);
        }

        return (leftSquares / leftWeight) + (rightSquares / rightWeight);
    }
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

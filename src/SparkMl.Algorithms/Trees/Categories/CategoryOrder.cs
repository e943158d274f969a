using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Orders a node's categories by their likely effects, and tells how much of a split's gain would hold for new rows.</summary>
/// <remarks>
/// A category's excess is its gradient beyond its share of the node's. By chance alone, its square is the dispersion times its
/// curvature. What all squares have beyond that is the spread of real effects, and the less there is, the more each is shrunk.
/// </remarks>
/// <param name="bins">The feature's histogram.</param>
/// <param name="totals">The sums of the node.</param>
/// <param name="damping">That of its leaves.</param>
/// <param name="dispersion">The rows' squared gradients per curvature.</param>
internal readonly ref struct CategoryOrder(ReadOnlySpan<double> bins, ReadOnlySpan<double> totals, Damping damping, double dispersion)
{
    private readonly ReadOnlySpan<double> _bins = bins;
    private readonly int _lanes = totals.Length;
    private readonly double _curvature = totals[1];
    private readonly double _mean = totals[0] / totals[1];

    /// <summary>Writes the effect of each of two or more filled bins.</summary>
    /// <returns>The share of the excesses that is left after shrinking. If it is 0, chance explains all, and nothing is written.</returns>
    [MethodImpl(Simd.Hot)]
    public double FindEffects(scoped ReadOnlySpan<int> filled, scoped Span<double> effects)
    {
        if (FindStrength(filled) is not { } strength)
        {
            return 0;
        }

        double kept = 0;
        double all = 0;
        for (int i = 0; i < filled.Length; i++)
        {
            (double excess, double curvature) = SumsOf(filled[i]);
            effects[i] = excess / (damping.Divisor(curvature) + strength);
            kept += Math.Abs(excess) * (curvature / (curvature + strength));
            all += Math.Abs(excess);
        }

        return kept / all;
    }

    /// <summary>The curvature at which half of a category's excess is real, or null if none of it is.</summary>
    [MethodImpl(Simd.Inline)]
    private double? FindStrength(scoped ReadOnlySpan<int> filled)
    {
        double squares = 0;
        double freedom = 0;
        double variance = 0;
        double reach = 0;
        foreach (int bin in filled)
        {
            (double excess, double curvature) = SumsOf(bin);
            double inverse = 1 / damping.Divisor(curvature);

            // A category's rows drew the node's mean towards themselves by their share.
            double own = curvature * inverse * (1 - (curvature / _curvature));
            squares += excess * excess * inverse;
            freedom += own;
            variance += 2 * own * own;
            reach += own * curvature;
        }

        // Any split has one degree of freedom, so two categories compete as a quantity does.
        double spare = (filled.Length - 2.0) / (filled.Length - 1);

        // Chance is taken as one standard deviation above its mean.
        double real = squares - (dispersion * ((spare * freedom) + Math.Sqrt(spare * variance)));
        return real > 0 ? spare * dispersion * (reach / real) : null;
    }

    [MethodImpl(Simd.Inline)]
    private (double Excess, double Curvature) SumsOf(int bin)
    {
        ReadOnlySpan<double> sums = _bins.Slice(bin * _lanes, 2);
        return (sums[0] - (_mean * sums[1]), sums[1]);
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>How much the residuals of a feature's rows vary, by an analysis of variance over its folds.</summary>
/// <param name="Within">The variance of a typical row around its category's effect.</param>
/// <param name="Between">The variance of those effects.</param>
/// <param name="MeanWeight">The weight of a category that has rows.</param>
internal sealed record CategorySpread(double Within, double Between, double MeanWeight)
{
    // The folds must agree by so many standard deviations more than chance lets them.
    private const double Significance = 2;

    private const double LeastStrength = 1e-6;

    /// <summary>How many rows without any effect are added to each category, which makes its mean the best guess at its effect.</summary>
    public double Strength => Math.Max(Within / Between, LeastStrength);

    /// <summary>How far off that guess is for a typical category.</summary>
    public double Error => Math.Sqrt(Within / (MeanWeight + Strength));

    /// <summary>The spread in some cells, or null if the categories differ by no more than chance.</summary>
    /// <param name="weights">The weight of each cell.</param>
    /// <param name="sums">Its weighted residuals, whose mean over all folds is 0.</param>
    /// <remarks>Only effects make different folds of a category agree, so their products measure those.</remarks>
    [MethodImpl(Simd.Hot)]
    public static CategorySpread? Of(double[] weights, double[] sums)
    {
        double products = 0;
        double productWeight = 0;
        double productFreedom = 0;
        double squares = 0;
        double squareFreedom = 0;
        double totalWeight = 0;
        int filledGroups = 0;
        for (int first = 0; first < weights.Length; first += WideFeature.CellsPerGroup)
        {
            var group = GroupMoments.Of(weights.AsSpan(first, WideFeature.Folds), sums.AsSpan(first, WideFeature.Folds));
            totalWeight += group.Weight;
            filledGroups += Math.Min(group.Folds, 1);
            if (group.Folds > 1)
            {
                double pairs = group.Weight - (group.SquaredWeights / group.Weight);
                products += ((group.Sum * group.Sum) - group.SquaredSums) / group.Weight;
                productWeight += pairs;
                productFreedom += pairs / group.Weight;
                squares += group.Scores - (group.Sum * group.Sum / group.Weight);
                squareFreedom += group.Folds - 1;
            }
        }

        double within = Math.Max(0, squares) / Math.Max(1, squareFreedom);
        bool differ = products > Significance * within * Math.Sqrt(2 * productFreedom);
        return differ ? new CategorySpread(within, products / productWeight, totalWeight / filledGroups) : null;
    }

    /// <summary>Totals over the folds in which a category has rows. A fold's score is its squared sum per weight.</summary>
    private record struct GroupMoments(int Folds, double Weight, double SquaredWeights, double Sum, double SquaredSums, double Scores)
    {
        [MethodImpl(Simd.Inline)]
        public static GroupMoments Of(ReadOnlySpan<double> weights, ReadOnlySpan<double> sums)
        {
            GroupMoments total = default;
            for (int fold = 0; fold < weights.Length; fold++)
            {
                if (weights[fold] > 0)
                {
                    total.Folds++;
                    total.Weight += weights[fold];
                    total.SquaredWeights += weights[fold] * weights[fold];
                    total.Sum += sums[fold];
                    total.SquaredSums += sums[fold] * sums[fold];
                    total.Scores += sums[fold] * sums[fold] / weights[fold];
                }
            }

            return total;
        }
    }
}

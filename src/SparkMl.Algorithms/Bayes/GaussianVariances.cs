namespace SparkMl;

/// <summary>The variances of a Gaussian model. Each feature has a floor of its own, so that no other feature's unit matters.</summary>
internal static class GaussianVariances
{
    private const double Least = 1e-300;

    /// <summary>Each class's variances, one class after the other. Only a feature that is constant in all rows gets 0.</summary>
    public static double[] Of(Moments[] classes, Moments all)
    {
        double[] overall = Variances(all);
        return [.. classes.SelectMany(rows => Variances(rows).Select((variance, feature) =>
            overall[feature] == 0 ? 0 : Math.Max(variance > 0 ? variance : Floor(rows, all, feature, overall[feature]), Least)))];
    }

    // As if one row of the class had differed. Under a tiny floor, a class that merely lacks a rare flag would win every row without it.
    private static double Floor(Moments rows, Moments all, int feature, double overall)
    {
        double range = all.Max[feature] - all.Min[feature];
        return Math.Min(range * range / rows.Weight, overall);
    }

    private static double[] Variances(Moments rows) => Array.ConvertAll(rows.Deviations(sample: false), deviation => deviation * deviation);
}

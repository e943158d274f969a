using SparkMl.Kernels;

namespace SparkMl;

/// <summary>The variances of a Gaussian model. Each feature has a floor of its own, so that no other feature's unit matters.</summary>
internal static class GaussianVariances
{
    private const double ShareOfAllRows = 1e-9;

    // An extreme row inflates the variance of all rows, which must not drown the classes that it is not in.
    private const double ShareOfNarrowestClass = 1e-6;

    private const double LeastFloor = 1e-300;

    /// <summary>Each class's variances, one class after the other. Only a feature that is constant in all rows gets 0.</summary>
    public static double[] Of(Moments[] classes, Moments all)
    {
        double[][] variances = Array.ConvertAll(classes, Variances);
        double[] overall = Variances(all);
        for (int feature = 0; feature < overall.Length; feature++)
        {
            double floor = ShareOfAllRows * overall[feature];
            foreach (double[] own in variances)
            {
                if (own[feature] > 0)
                {
                    floor = Math.Min(floor, ShareOfNarrowestClass * own[feature]);
                }
            }

            foreach (double[] own in variances)
            {
                own[feature] = overall[feature] > 0 ? own[feature] + Math.Max(floor, LeastFloor) : 0;
            }
        }

        return [.. variances.SelectMany(own => own)];
    }

    private static double[] Variances(Moments rows) => Array.ConvertAll(rows.Deviations(sample: false), deviation => deviation * deviation);
}

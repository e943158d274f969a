using System.Globalization;

namespace SparkMl;

/// <summary>Interprets the parameters that tree stages share.</summary>
internal static class TreeParameters
{
    /// <summary>Checks what no limit can express.</summary>
    public static void CheckTrees(this ITreeLearner settings) => (settings as ITreeEnsembleLearner)?.FeaturesPerNode(1);

    public static bool StopsEarly(this IBoostingLearner settings) =>
        settings.ValidationIndicatorCol is not null || settings.ValidationFraction > 0;

    /// <summary>The share of some rows that is held out at random. The default gives way to a column, and spares a small table.</summary>
    public static double ValidationShare(this IBoostingLearner settings, long rows)
    {
        bool isDefault = settings is ILeafWiseLearner { ValidationFraction: BoostDefaults.ValidationFraction };
        bool isUnfit = settings.ValidationIndicatorCol is not null || rows < BoostDefaults.LeastRowsToHoldOut;
        return isDefault && isUnfit ? 0 : settings.ValidationFraction;
    }

    public static bool Refits(this IBoostingLearner settings, long rows) =>
        settings is ILeafWiseLearner { ValidationIndicatorCol: null } leafWise && (leafWise.Refit ?? rows <= BoostDefaults.MostRowsToRefit);

    public static int FeaturesPerNode(this ITreeEnsembleLearner settings, int features)
    {
        string strategy = settings.FeatureSubsetStrategy.ToLowerInvariant();
        if (strategy == "auto" && settings is ILeafWiseLearner)
        {
            // Among very few, a node would too often be left with noise alone.
            return Math.Min(features, Math.Max(BoostDefaults.LeastFeaturesPerNode, (features + 1) / 2));
        }

        if (strategy == "auto")
        {
            string inForests = settings is IClassifier ? "sqrt" : "onethird";
            strategy = settings is IForestLearner { NumTrees: > 1 } ? inForests : "all";
        }

        double count = strategy switch
        {
            "all" => features,
            "sqrt" => Math.Sqrt(features),
            "log2" => Math.Log2(features),
            "onethird" => features / 3.0,
            _ when int.TryParse(strategy, NumberStyles.None, CultureInfo.InvariantCulture, out int whole) && whole > 0 => whole,
            _ when Vocabulary.AsNumber(strategy) is > 0 and <= 1 and double share => share * features,
            _ => throw new ParameterException(
                "featureSubsetStrategy must be auto, all, sqrt, log2, onethird, a count, or a share up to 1.0, " +
                $"not {Display.Quote(settings.FeatureSubsetStrategy)}."),
        };
        return Math.Clamp((int)Math.Ceiling(count), Math.Min(1, features), features);
    }
}

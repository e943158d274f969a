using System.Globalization;

namespace SparkMl;

/// <summary>Checks and lists the parameters that tree stages share.</summary>
internal static class TreeParameters
{
    private const int MaxDepth = 30;

    public static void CheckTrees(this ITreeLearner settings)
    {
        Check.Between("maxDepth", settings.MaxDepth, 0, MaxDepth);
        Check.AtLeast("maxBins", settings.MaxBins, 2);
        Check.AtLeast("minInstancesPerNode", settings.MinInstancesPerNode, 1);
        Check.AtLeast("minInfoGain", settings.MinInfoGain, 0);
        Check.AtLeast("numTrees", (settings as IForestLearner)?.NumTrees ?? 1, 1);
        if (settings is ITreeEnsembleLearner ensemble)
        {
            CheckShare("subsamplingRate", ensemble.SubsamplingRate);
            ensemble.FeaturesPerNode(1);
        }

        if (settings is IBoostingLearner boosting)
        {
            Check.AtLeast("maxIter", boosting.MaxIter, 0);
            CheckShare("stepSize", boosting.StepSize);
            Check.AtLeast("regLambda", boosting.RegLambda, 0);
            Check.Between("validationFraction", boosting.ValidationFraction, 0, 1);
            Check.Between("validationTol", boosting.ValidationTol, 0, 1);
            Check.AtLeast("patience", boosting.Patience, 1);
        }
    }

    public static bool StopsEarly(this IBoostingLearner settings) =>
        settings.ValidationIndicatorCol is not null || settings.ValidationFraction > 0;

    public static int FeaturesPerNode(this ITreeEnsembleLearner settings, int features)
    {
        string strategy = settings.FeatureSubsetStrategy.ToLowerInvariant();
        if (strategy == "auto")
        {
            strategy = settings is not IForestLearner { NumTrees: > 1 } ? "all" : settings is IClassifier ? "sqrt" : "onethird";
        }

        double count = strategy switch
        {
            "all" => features,
            "sqrt" => Math.Sqrt(features),
            "log2" => Math.Log2(features),
            "onethird" => features / 3.0,
            _ when int.TryParse(strategy, NumberStyles.None, CultureInfo.InvariantCulture, out int whole) && whole > 0 => whole,
            _ when CategoryList.AsNumber(strategy) is > 0 and <= 1 and double share => share * features,
            _ => throw new ParameterException(
                "featureSubsetStrategy must be auto, all, sqrt, log2, onethird, a count, or a share up to 1.0, " +
                $"not {Display.Quote(settings.FeatureSubsetStrategy)}."),
        };
        return Math.Clamp((int)Math.Ceiling(count), Math.Min(1, features), features);
    }

    public static ParameterTable<T> WithTree<T>(this ParameterTable<T> table)
        where T : Estimator, ITreeLearner => table
            .Integer("maxDepth", s => s.MaxDepth, (s, v) => s with { MaxDepth = v })
            .Integer("maxBins", s => s.MaxBins, (s, v) => s with { MaxBins = v })
            .Integer("minInstancesPerNode", s => s.MinInstancesPerNode, (s, v) => s with { MinInstancesPerNode = v })
            .Number("minInfoGain", s => s.MinInfoGain, (s, v) => s with { MinInfoGain = v })
            .Seed(s => s.Seed, (s, v) => s with { Seed = v })
            .Text("weightCol", s => s.WeightCol, (s, v) => s with { WeightCol = v });

    public static ParameterTable<T> WithForest<T>(this ParameterTable<T> table)
        where T : Estimator, IForestLearner => table
            .Integer("numTrees", s => s.NumTrees, (s, v) => s with { NumTrees = v })
            .Flag("bootstrap", s => s.Bootstrap, (s, v) => s with { Bootstrap = v })
            .WithEnsemble();

    public static ParameterTable<T> WithBoosting<T>(this ParameterTable<T> table)
        where T : Estimator, IBoostingLearner => table
            .Integer("maxIter", s => s.MaxIter, (s, v) => s with { MaxIter = v })
            .Number("stepSize", s => s.StepSize, (s, v) => s with { StepSize = v })
            .Number("regLambda", s => s.RegLambda, (s, v) => s with { RegLambda = v })
            .Text("validationIndicatorCol", s => s.ValidationIndicatorCol, (s, v) => s with { ValidationIndicatorCol = v })
            .Number("validationFraction", s => s.ValidationFraction, (s, v) => s with { ValidationFraction = v })
            .Number("validationTol", s => s.ValidationTol, (s, v) => s with { ValidationTol = v })
            .Integer("patience", s => s.Patience, (s, v) => s with { Patience = v })
            .WithEnsemble();

    private static ParameterTable<T> WithEnsemble<T>(this ParameterTable<T> table)
        where T : Estimator, ITreeEnsembleLearner => table
            .Number("subsamplingRate", s => s.SubsamplingRate, (s, v) => s with { SubsamplingRate = v })
            .Text("featureSubsetStrategy", s => s.FeatureSubsetStrategy, (s, v) => s with { FeatureSubsetStrategy = v })
            .WithTree();

    private static void CheckShare(string key, double share)
    {
        Check.Positive(key, share);
        Check.Between(key, share, 0, 1);
    }
}

namespace SparkMl;

/// <summary>Where both kinds of leaf-wise boosting differ from Spark's defaults.</summary>
internal static class BoostDefaults
{
    public const int MaxIter = 1000;
    public const double StepSize = 0.05;
    public const int MaxDepth = 30;
    public const int MaxBins = FeatureBins.MaxBins;
    public const double SubsamplingRate = 0.8;
    public const double ValidationFraction = 0.15;
    public const double ValidationTol = 0.0001;
    public const int Patience = 40;
    public const int LeastFeaturesPerNode = 3;
    public const int MostRowsToRefit = 500_000;

    /// <summary>Of fewer rows, those held out would tell nothing.</summary>
    public const int LeastRowsToHoldOut = 200;

    /// <summary>The most rounds for so few.</summary>
    public const int RoundsOfFewRows = 100;

    /// <summary>A small table gets smaller leaves, or it could hardly be split.</summary>
    public static double MinLeafWeight(bool classifies, long rows) => classifies ? 0.3 : Math.Min(10, rows / 20.0);
}

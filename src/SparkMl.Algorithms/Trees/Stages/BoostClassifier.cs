namespace SparkMl;

/// <summary>Gradient boosting on the log loss, leaf by leaf, with defaults that need no tuning.</summary>
[Stage("boost")]
public sealed partial record BoostClassifier : TreeClassifier, ILeafWiseLearner
{
    /// <summary>Starts from the defaults.</summary>
    public BoostClassifier()
    {
        MaxIter = BoostDefaults.MaxIter;
        StepSize = BoostDefaults.StepSize;
        MaxDepth = BoostDefaults.MaxDepth;
        MaxBins = BoostDefaults.MaxBins;
        SubsamplingRate = BoostDefaults.SubsamplingRate;
        ValidationFraction = BoostDefaults.ValidationFraction;
        ValidationTol = BoostDefaults.ValidationTol;
        Patience = BoostDefaults.Patience;
        RegLambda = 1;
    }

    internal override Objective Objective => new BoostingObjective(new CrossEntropyLoss());
}

namespace SparkMl;

/// <summary>What a boosted regression minimises.</summary>
public enum LossType
{
    /// <summary>The squared error, so it predicts means.</summary>
    Squared,

    /// <summary>The absolute error, so it predicts medians and shrugs off outliers.</summary>
    Absolute,
}

/// <summary>A regressor made of trees, whose splits reduce the variance.</summary>
public abstract partial record TreeRegressor : Regressor<TreeRegressorModel>, ITreeLearner
{
    private protected TreeRegressor()
    {
    }

    /// <inheritdoc />
    public double MinWeightFractionPerNode { get; init; }

    /// <inheritdoc />
    public WeightMeaning WeightMeaning => WeightMeaning.Relative;

    /// <summary>The trees that it goes on from, if any.</summary>
    internal EarlierTrees? Earlier { get; init; }

    /// <summary>The value of its <c>lossType</c>, if it has one.</summary>
    internal string? LossName => StageDescriptor.Of(this)?.Find("lossType")?.Get(this)?.ToString()?.ToLowerInvariant();

    internal virtual Objective Objective => new VarianceObjective();

    /// <summary>Whether the sum of its trees is the logarithm of the prediction.</summary>
    internal bool HasLogLink => Objective is BoostingObjective { Loss.Link: Link.Log };

    /// <inheritdoc />
    protected sealed override TreeRegressorModel Train(Frame data, Job job) =>
        new(this, TreeTraining.Run(this, Objective, Examples(data), job).Trees);

    /// <inheritdoc />
    protected sealed override void CheckParameters()
    {
        this.CheckTrees();
        CheckLoss();
    }

    private protected virtual void CheckLoss()
    {
    }
}

/// <summary>One regression tree.</summary>
[Stage("tree-regressor")]
public sealed partial record DecisionTreeRegressor : TreeRegressor;

/// <summary>Regression trees on random rows and features, which are averaged.</summary>
[Stage("forest-regressor")]
public sealed partial record RandomForestRegressor : TreeRegressor, IForestLearner;

/// <summary>Gradient-boosted regression trees, with second-order leaves.</summary>
[Stage("gbt-regressor")]
public sealed partial record GbtRegressor : TreeRegressor, IBoostingLearner
{
    /// <summary>What is minimised. The default is the squared error.</summary>
    public LossType LossType { get; init; }

    /// <summary>Whether the first tree counts in full, as in Spark, and only the later ones are multiplied by the step.</summary>
    public bool FullFirstTree { get; init; }

    internal override Objective Objective =>
        new BoostingObjective(LossType == LossType.Absolute ? new AbsoluteLoss() : new SquaredLoss());
}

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
public abstract record TreeRegressor : Regressor<TreeRegressorModel>, ITreeLearner
{
    private protected TreeRegressor()
    {
    }

    /// <inheritdoc />
    public int MaxDepth { get; init; } = 5;

    /// <inheritdoc />
    public int MaxBins { get; init; } = 32;

    /// <inheritdoc />
    public int MinInstancesPerNode { get; init; } = 1;

    /// <inheritdoc />
    public double MinInfoGain { get; init; }

    /// <inheritdoc />
    public long Seed { get; init; }

    /// <inheritdoc />
    public string? WeightCol { get; init; }

    /// <inheritdoc />
    public WeightMeaning WeightMeaning => WeightMeaning.Relative;

    private protected virtual TreeGoal Goal => TreeGoal.Variance;

    /// <inheritdoc />
    protected sealed override TreeRegressorModel Train(Frame data, Job job) =>
        new(this, TreeTraining.Run(this, Goal, Examples(data), job).Trees);

    private protected sealed override void CheckParameters() => this.CheckTrees();
}

/// <summary>One regression tree.</summary>
public sealed record DecisionTreeRegressor : TreeRegressor
{
    /// <inheritdoc />
    public override string Name => "tree-regressor";
}

/// <summary>Regression trees on random rows and features, which are averaged.</summary>
public sealed record RandomForestRegressor : TreeRegressor, IForestLearner
{
    /// <inheritdoc />
    public int NumTrees { get; init; } = 20;

    /// <inheritdoc />
    public bool Bootstrap { get; init; } = true;

    /// <inheritdoc />
    public double SubsamplingRate { get; init; } = 1;

    /// <inheritdoc />
    public string FeatureSubsetStrategy { get; init; } = "auto";

    /// <inheritdoc />
    public override string Name => "forest-regressor";
}

/// <summary>Gradient-boosted regression trees, with second-order leaves.</summary>
public sealed record GbtRegressor : TreeRegressor, IBoostingLearner
{
    /// <summary>What is minimised. The default is the squared error.</summary>
    public LossType LossType { get; init; }

    /// <inheritdoc />
    public int MaxIter { get; init; } = 20;

    /// <inheritdoc />
    public double StepSize { get; init; } = 0.1;

    /// <inheritdoc />
    public double RegLambda { get; init; }

    /// <inheritdoc />
    public double SubsamplingRate { get; init; } = 1;

    /// <inheritdoc />
    public string FeatureSubsetStrategy { get; init; } = "auto";

    /// <inheritdoc />
    public string? ValidationIndicatorCol { get; init; }

    /// <inheritdoc />
    public double ValidationFraction { get; init; }

    /// <inheritdoc />
    public double ValidationTol { get; init; } = 0.01;

    /// <inheritdoc />
    public int Patience { get; init; } = 10;

    /// <inheritdoc />
    public override string Name => "gbt-regressor";

    private protected override TreeGoal Goal => LossType == LossType.Absolute ? TreeGoal.AbsoluteLoss : TreeGoal.SquaredLoss;
}

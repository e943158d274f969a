namespace SparkMl;

/// <summary>How mixed a node's classes are.</summary>
public enum Impurity
{
    /// <summary>The chance that two of its rows differ in class.</summary>
    Gini,

    /// <summary>The entropy of its classes, in bits.</summary>
    Entropy,
}

/// <summary>A classifier made of trees.</summary>
public abstract record TreeClassifier : Classifier<TreeClassifierModel>, ITreeLearner
{
    private protected TreeClassifier()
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

    private protected abstract TreeGoal Goal { get; }

    /// <inheritdoc />
    protected sealed override TreeClassifierModel Train(Frame data, Job job)
    {
        (TreeEnsemble trees, ClassList? classes) = TreeTraining.Run(this, Goal, Examples(data), job);
        return new TreeClassifierModel(this, trees, classes!);
    }

    private protected sealed override void CheckParameters() => this.CheckTrees();
}

/// <summary>One classifying tree.</summary>
public sealed record DecisionTreeClassifier : TreeClassifier
{
    /// <summary>What splits reduce. The default is Gini.</summary>
    public Impurity Impurity { get; init; }

    /// <inheritdoc />
    public override string Name => "tree";

    private protected override TreeGoal Goal => Impurity == Impurity.Entropy ? TreeGoal.Entropy : TreeGoal.Gini;
}

/// <summary>Classifying trees on random rows and features, whose class shares are averaged.</summary>
public sealed record RandomForestClassifier : TreeClassifier, IForestLearner
{
    /// <inheritdoc cref="DecisionTreeClassifier.Impurity" />
    public Impurity Impurity { get; init; }

    /// <inheritdoc />
    public int NumTrees { get; init; } = 20;

    /// <inheritdoc />
    public bool Bootstrap { get; init; } = true;

    /// <inheritdoc />
    public double SubsamplingRate { get; init; } = 1;

    /// <inheritdoc />
    public string FeatureSubsetStrategy { get; init; } = "auto";

    /// <inheritdoc />
    public override string Name => "forest";

    private protected override TreeGoal Goal => Impurity == Impurity.Entropy ? TreeGoal.Entropy : TreeGoal.Gini;
}

/// <summary>Gradient-boosted trees on the log loss, with second-order leaves, for any number of classes.</summary>
public sealed record GbtClassifier : TreeClassifier, IBoostingLearner
{
    /// <inheritdoc />
    public int MaxIter { get; init; } = 20;

    /// <inheritdoc />
    public double StepSize { get; init; } = 0.1;

    /// <inheritdoc />
    public double RegLambda { get; init; } = 1;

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
    public override string Name => "gbt";

    private protected override TreeGoal Goal => TreeGoal.LogLoss;
}

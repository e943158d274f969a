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
public abstract partial record TreeClassifier : Classifier<TreeClassifierModel>, ITreeLearner
{
    private protected TreeClassifier()
    {
    }

    /// <inheritdoc />
    public double MinWeightFractionPerNode { get; init; }

    /// <inheritdoc />
    public WeightMeaning WeightMeaning => WeightMeaning.Relative;

    /// <summary>The trees that it goes on from, if any.</summary>
    internal EarlierTrees? Earlier { get; init; }

    private protected override ClassList? LearnedClasses => Earlier?.Classes;

    internal virtual bool MergesLeaves => false;

    internal abstract Objective Objective { get; }

    /// <inheritdoc />
    protected sealed override TreeClassifierModel Train(Frame data, Job job)
    {
        (TreeEnsemble trees, ClassList? classes) = TreeTraining.Run(this, Objective, Examples(data), job);
        return new TreeClassifierModel(this, trees, classes!);
    }

    /// <inheritdoc />
    protected sealed override void CheckParameters() => this.CheckTrees();
}

/// <summary>One classifying tree.</summary>
[Stage("tree")]
public sealed partial record DecisionTreeClassifier : TreeClassifier
{
    /// <summary>What splits reduce. The default is Gini.</summary>
    public Impurity Impurity { get; init; }

    /// <summary>Whether two sibling leaves that favour the same class become one, as in Spark. That coarsens the probabilities.</summary>
    public bool MergeLeaves { get; init; }

    internal override bool MergesLeaves => MergeLeaves;

    internal override Objective Objective => Impurity == Impurity.Entropy ? new EntropyObjective() : new GiniObjective();
}

/// <summary>Classifying trees on random rows and features, whose class shares are averaged.</summary>
[Stage("forest")]
public sealed partial record RandomForestClassifier : TreeClassifier, IForestLearner
{
    /// <inheritdoc cref="DecisionTreeClassifier.Impurity" />
    public Impurity Impurity { get; init; }

    /// <inheritdoc cref="DecisionTreeClassifier.MergeLeaves" />
    public bool MergeLeaves { get; init; }

    internal override bool MergesLeaves => MergeLeaves;

    internal override Objective Objective => Impurity == Impurity.Entropy ? new EntropyObjective() : new GiniObjective();
}

/// <summary>Gradient-boosted trees on the log loss, with second-order leaves, for any number of classes.</summary>
[Stage("gbt")]
public sealed partial record GbtClassifier : TreeClassifier, IBoostingLearner
{
    /// <inheritdoc />
    public double RegLambda { get; init; } = 1;

    internal override Objective Objective => new BoostingObjective(new CrossEntropyLoss());
}

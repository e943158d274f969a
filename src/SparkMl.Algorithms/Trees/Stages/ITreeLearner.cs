namespace SparkMl;

/// <summary>The parameters that all tree stages share, with Spark's meanings. Stages that Spark has also have its defaults.</summary>
/// <remarks>
/// Trees take missing values as they are, and split a feature whose <see cref="Slot" /> lists categories by sets of them.
/// </remarks>
public interface ITreeLearner : IWeightedLearner, IFeatureReader
{
    /// <summary>The most splits from the root to a leaf.</summary>
    [SharedParameter(5), AtLeast(0)]
    int MaxDepth { get; init; }

    /// <summary>The most ranges that a quantity is cut into before training. More than 255 count as 255.</summary>
    [SharedParameter(32), AtLeast(2)]
    int MaxBins { get; init; }

    /// <summary>The fewest training rows on each side of a split. The default is 1.</summary>
    [SharedParameter(1), AtLeast(1)]
    int MinInstancesPerNode { get; init; }

    /// <summary>The least share of all training rows' weight on each side of a split. The default is 0.</summary>
    [AtLeast(0), Below(0.5)]
    double MinWeightFractionPerNode => 0;

    /// <summary>The fall in impurity that a split must exceed; for a regressor, in the label's unit squared. The default is 0.</summary>
    [SharedParameter, AtLeast(0)]
    double MinInfoGain { get; init; }

    /// <summary>Decides the rows and features that are drawn.</summary>
    [SharedParameter]
    long Seed { get; init; }

    FeatureEncoding IFeatureReader.FeatureEncoding => FeatureEncoding.Indices;
}

/// <summary>The parameters of forests and of boosting.</summary>
public interface ITreeEnsembleLearner : ITreeLearner
{
    /// <summary>The share of the rows that each tree sees.</summary>
    [SharedParameter(1.0), Above(0), Between(0, 1)]
    double SubsamplingRate { get; init; }

    /// <summary>
    /// How many of the features that vary each node chooses among: <c>auto</c>, <c>all</c>, <c>sqrt</c>, <c>log2</c>, <c>onethird</c>,
    /// a count, or a share such as <c>0.5</c>. Auto means the root for a classifying forest, a third for a regressing one, half
    /// but at least three in leaf-wise boosting, and else all.
    /// </summary>
    [SharedParameter("auto")]
    string FeatureSubsetStrategy { get; init; }
}

/// <summary>The parameters of random forests.</summary>
public interface IForestLearner : ITreeEnsembleLearner
{
    /// <summary>The number of trees. The default is 20.</summary>
    [SharedParameter(20), AtLeast(1)]
    int NumTrees { get; init; }

    /// <summary>Whether rows are drawn with replacement, as by default.</summary>
    [SharedParameter(true)]
    bool Bootstrap { get; init; }
}

/// <summary>The parameters of gradient boosting.</summary>
public interface IBoostingLearner : ITreeEnsembleLearner, IContinuable
{
    /// <summary>The most rounds. A round adds one tree, or with more than two classes one per class.</summary>
    [SharedParameter(20), AtLeast(0)]
    int MaxIter { get; init; }

    /// <summary>What each tree's values are multiplied by, above 0 and at most 1.</summary>
    [SharedParameter(0.1), Above(0), Between(0, 1)]
    double StepSize { get; init; }

    /// <summary>The L2 penalty on leaf values, in rows of the median weight.</summary>
    [SharedParameter, AtLeast(0)]
    double RegLambda { get; init; }

    /// <summary>A number column that is not 0 for the rows that are held out to decide when to stop, or null.</summary>
    [SharedParameter, Role(ColumnRole.Validation)]
    string? ValidationIndicatorCol { get; init; }

    /// <summary>The share of rows that are held out at random to decide when to stop. With 0, none are.</summary>
    [SharedParameter, Between(0, 1)]
    double ValidationFraction { get; init; }

    /// <summary>The share by which the held-out loss must fall to count as progress.</summary>
    [SharedParameter(0.01), Between(0, 1)]
    double ValidationTol { get; init; }

    /// <summary>
    /// How many rounds without progress end training. The model keeps the rounds up to the least loss.
    /// While the loss still falls, a <see cref="StepSize" /> below 0.1 gets more rounds in proportion to make that progress.
    /// </summary>
    [SharedParameter(10), AtLeast(1)]
    int Patience { get; init; }

    Estimator IContinuable.StartingFrom(Transformer model) => BoostingSuccession.Start(this, model);
}

namespace SparkMl;

/// <summary>A stage that improves a classifier by what it does on rows that it did not learn from.</summary>
/// <remarks>In a <see cref="PipelineSpec" />, it takes the classifier that it follows.</remarks>
public interface IHeldOutLearner : IStage
{
    /// <summary>The classifier.</summary>
    IStage Classifier { get; }

    /// <summary>Each of this many parts of the rows is scored by a fit on the others. The model then learns from all rows.</summary>
    [SharedParameter(5), Between(2, 10_000)]
    int Folds { get; init; }

    /// <summary>If above 0, this share of each class is held out in place of folds, and the model is one fit on the rest.</summary>
    [SharedParameter, AtLeast(0), Below(1)]
    double ValidationFraction { get; init; }

    /// <summary>Decides which rows are held out.</summary>
    [SharedParameter]
    long Seed { get; init; }
}

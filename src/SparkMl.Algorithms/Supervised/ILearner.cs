namespace SparkMl;

/// <summary>The columns of a stage that learns to predict a label.</summary>
public interface ILearner : IStage
{
    /// <summary>The column to learn to predict. Scoring does not need it.</summary>
    [Role(ColumnRole.Label)]
    string LabelCol { get; }

    /// <summary>The column that receives the prediction, in the label's own terms.</summary>
    string PredictionCol { get; }

    // A learner that has no descriptor still has these two roles.
    string? IStage.ColumnFor(ColumnRole role) => role switch
    {
        ColumnRole.Label => LabelCol,
        ColumnRole.Weight => (this as IWeightedLearner)?.WeightCol,
        _ => StageDescriptor.Of(this)?.Find(role)?.Get(this) as string,
    };
}

/// <summary>The columns of a stage that learns to predict a class.</summary>
public interface IClassifier : ILearner
{
    /// <summary>The column that receives each class's probability, in ascending order of the labels.</summary>
    string ProbabilityCol { get; }

    /// <summary>The column that receives each class's score before it becomes a probability, or null for none.</summary>
    string? RawPredictionCol => null;

    /// <summary>One per class, or null. The class with the largest probability divided by its threshold wins. One may be 0.</summary>
    [Decision]
    IReadOnlyList<double>? Thresholds { get; }

    /// <summary>Whether its model can decide by raw scores alone, so that <see cref="ProbabilityCol" /> may be empty.</summary>
    bool CanOmitProbabilities => false;

    /// <summary>Whether the stages inside it learn other labels than the data's.</summary>
    bool RelabelsRows => false;
}

/// <summary>A stage that can weigh its training rows.</summary>
public interface IWeightedLearner : ILearner
{
    /// <summary>A number column of weights that are not negative, or null if all rows weigh 1. Scoring does not need it.</summary>
    [SharedParameter, Role(ColumnRole.Weight)]
    string? WeightCol { get; init; }

    /// <summary>What the weights mean to it. Either way, a row of weight 0 is an absent row wherever no rows are sampled.</summary>
    WeightMeaning WeightMeaning => WeightMeaning.Unstated;
}

/// <summary>What a learner makes of its rows' weights.</summary>
[Flags]
public enum WeightMeaning
{
    /// <summary>The learner does not say.</summary>
    Unstated = 0,

    /// <summary>Only their ratios matter: a common factor changes nothing.</summary>
    Relative = 1,

    /// <summary>A weight of 2 is the same row twice.</summary>
    Counts = 2,

    /// <summary>Both hold.</summary>
    Both = Relative | Counts,
}

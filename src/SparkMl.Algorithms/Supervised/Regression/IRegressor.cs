namespace SparkMl;

/// <summary>What a regressor learns in place of its label. Its model undoes that, and so predicts in the label's own unit.</summary>
public enum LabelTransform
{
    /// <summary>The label itself.</summary>
    None,

    /// <summary>The natural logarithm of 1 plus the label, which must be above -1.</summary>
    Log1p,

    /// <summary>The natural logarithm of the label, which must be above 0.</summary>
    Log,

    /// <summary>The square root of the label, which must not be negative. A negative root predicts 0.</summary>
    Sqrt,
}

/// <summary>A stage that learns to predict a number, perhaps on another scale than the label's, and within bounds.</summary>
/// <remarks>To write one, derive from <see cref="Regressor{TModel}" />, which acts on these parameters.</remarks>
public interface IRegressor : ILearner
{
    /// <summary>What is learned in place of the label. Predictions are turned back into the label's own unit.</summary>
    [SavedIfSet]
    LabelTransform LabelTransform { get; }

    /// <summary>The least prediction, in the label's own unit. A lower one is raised to it. Training does not see it.</summary>
    [Decision, SavedIfSet]
    double MinPrediction { get; }

    /// <summary>The greatest prediction, in the label's own unit. A higher one is lowered to it. Training does not see it.</summary>
    [Decision, SavedIfSet]
    double MaxPrediction { get; }
}

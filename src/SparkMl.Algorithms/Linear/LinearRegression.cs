namespace SparkMl;

/// <summary>How a linear regression is solved.</summary>
public enum LinearSolver
{
    /// <summary>The normal equations for up to 4,096 features, otherwise L-BFGS.</summary>
    Auto,

    /// <summary>From the covariance matrix, after two passes over the data: directly, or with an L1 penalty by OWL-QN.</summary>
    Normal,

    /// <summary>L-BFGS or OWL-QN, with a pass over the data for each iteration.</summary>
    [ChoiceName("l-bfgs")]
    Lbfgs,
}

/// <summary>Linear regression with Spark's objective: half the mean squared error, and an elastic-net penalty.</summary>
/// <remarks>Collinear features share their effect, as the shortest solution in standardised units. Constant ones get 0.</remarks>
[Stage("linear")]
public sealed partial record LinearRegression : Regressor<LinearRegressionModel>, ILinearLearner
{
    /// <summary>Both relative and counts.</summary>
    public WeightMeaning WeightMeaning => WeightMeaning.Both;

    /// <summary>How it is solved.</summary>
    public LinearSolver Solver { get; init; }

    /// <inheritdoc />
    protected override LinearRegressionModel Train(Frame data, Job job) => LinearTraining.Run(this, Examples(data), job);
}

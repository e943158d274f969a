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

/// <summary>What a linear regression minimises.</summary>
public enum LinearLoss
{
    /// <summary>Half the squared error.</summary>
    SquaredError,

    /// <summary>Huber's loss, which is squared for small errors and linear for large ones, so that outlying labels count little.</summary>
    Huber,
}

/// <summary>Linear regression with Spark's objective: half the mean squared error or Huber's loss, and an elastic-net penalty.</summary>
/// <remarks>Collinear features share their effect, as the shortest solution in standardised units. Constant ones get 0.</remarks>
[Stage("linear")]
public sealed partial record LinearRegression : Regressor<LinearRegressionModel>, ILinearLearner, IContinuable
{
    /// <summary>Relative. They are also counts, except under Huber's loss with a standardised penalty.</summary>
    public WeightMeaning WeightMeaning =>
        Loss == LinearLoss.Huber && Standardization && RegParam > 0 ? WeightMeaning.Relative : WeightMeaning.Both;

    /// <summary>How it is solved.</summary>
    public LinearSolver Solver { get; init; }

    /// <summary>What is minimised. Huber's loss is solved by L-BFGS, and takes no L1 penalty.</summary>
    public LinearLoss Loss { get; init; }

    /// <summary>Under Huber's loss, an error counts linearly beyond this many times the fitted scale.</summary>
    [Above(1)]
    public double Epsilon { get; init; } = 1.35;

    /// <summary>The model that it goes on from, if any.</summary>
    internal LinearRegressionModel? Earlier { get; init; }

    Estimator IContinuable.StartingFrom(Transformer model)
    {
        LinearRegressionModel earlier = model as LinearRegressionModel ?? throw Succession.Refusal(this, model);
        Succession.RequireSameColumn(this, earlier.Parameters);
        Succession.RequireSameScale(this, earlier.Parameters);
        return this with { Earlier = earlier };
    }

    /// <inheritdoc />
    protected override LinearRegressionModel Train(Frame data, Job job) =>
        Loss == LinearLoss.Huber ? HuberTraining.Run(this, Examples(data), job) : LinearTraining.Run(this, Examples(data), job);

    /// <inheritdoc />
    protected override void CheckParameters()
    {
        if (Loss == LinearLoss.Huber && (Solver == LinearSolver.Normal || ElasticNetParam != 0))
        {
            throw new ParameterException("loss=huber needs elasticNetParam=0, and the solver auto or l-bfgs.");
        }
    }

    private protected override void CheckFeatures(Field features) => Succession.RequireFeatures(features, Earlier?.Features);
}

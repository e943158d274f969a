namespace SparkMl;

/// <summary>How a linear regression is solved.</summary>
public enum LinearSolver
{
    /// <summary>The normal equations for up to 4,096 features, otherwise L-BFGS.</summary>
    Auto,

    /// <summary>From the covariance matrix, after two passes over the data: directly, or with an L1 penalty by OWL-QN.</summary>
    Normal,

    /// <summary>L-BFGS or OWL-QN, with a pass over the data for each iteration.</summary>
    Lbfgs,
}

/// <summary>Linear regression with Spark's objective: half the mean squared error, and an elastic-net penalty.</summary>
/// <remarks>Collinear features share their effect, as the shortest solution in standardised units. Constant ones get 0.</remarks>
public sealed record LinearRegression : Regressor<LinearRegressionModel>, ILinearLearner
{
    internal const string StageName = "linear";

    /// <inheritdoc />
    public double RegParam { get; init; }

    /// <inheritdoc />
    public double ElasticNetParam { get; init; }

    /// <inheritdoc />
    public bool Standardization { get; init; } = true;

    /// <inheritdoc />
    public bool FitIntercept { get; init; } = true;

    /// <inheritdoc />
    public int MaxIter { get; init; } = 100;

    /// <inheritdoc />
    public double Tol { get; init; } = 1e-6;

    /// <inheritdoc />
    public string? WeightCol { get; init; }

    /// <summary>Both relative and counts.</summary>
    public WeightMeaning WeightMeaning => WeightMeaning.Both;

    /// <summary>How it is solved.</summary>
    public LinearSolver Solver { get; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<LinearRegression> Table { get; } = WithColumns(new ParameterTable<LinearRegression>(new())
        .Number("regParam", s => s.RegParam, (s, v) => s with { RegParam = v })
        .Number("elasticNetParam", s => s.ElasticNetParam, (s, v) => s with { ElasticNetParam = v })
        .Flag("standardization", s => s.Standardization, (s, v) => s with { Standardization = v })
        .Flag("fitIntercept", s => s.FitIntercept, (s, v) => s with { FitIntercept = v })
        .Integer("maxIter", s => s.MaxIter, (s, v) => s with { MaxIter = v })
        .Number("tol", s => s.Tol, (s, v) => s with { Tol = v })
        .Choice("solver", ["auto", "normal", "l-bfgs"], s => s.Solver, (s, v) => s with { Solver = v })
        .Text("weightCol", s => s.WeightCol, (s, v) => s with { WeightCol = v }));

    /// <inheritdoc />
    protected override LinearRegressionModel Train(Frame data, Job job) =>
        LinearTraining.Run(this, Examples(data), job);

    private protected override void CheckParameters()
    {
        this.CheckLinear();
        Check.Defined("solver", Solver);
    }
}

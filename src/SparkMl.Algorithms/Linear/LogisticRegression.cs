namespace SparkMl;

/// <summary>How a logistic regression models its classes.</summary>
public enum LogisticFamily
{
    /// <summary>Binomial for two classes, otherwise multinomial.</summary>
    Auto,

    /// <summary>One set of coefficients, for the higher of two labels.</summary>
    Binomial,

    /// <summary>One set of coefficients per class, and a softmax.</summary>
    Multinomial,
}

/// <summary>How a logistic regression is trained.</summary>
public enum LogisticSolver
{
    /// <summary>Limited-memory BFGS; with an L1 penalty, OWL-QN.</summary>
    Lbfgs,

    /// <summary>Fixed steps against the mean gradient of all rows, from zero weights.</summary>
    GradientDescent,

    /// <summary>Mini-batch steps, which shrink with the square root of the pass number.</summary>
    Sgd,

    /// <summary>Mini-batch steps, which shrink for each weight with its past gradients.</summary>
    Adagrad,
}

/// <summary>Logistic regression with Spark's objective: the mean log loss, and an elastic-net penalty.</summary>
public sealed record LogisticRegression : Classifier<LogisticRegressionModel>, ILinearLearner
{
    internal const string StageName = "logistic";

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

    /// <summary>
    /// Relative. They are also counts, except in mini-batches and under a standardised penalty, whose sample deviation counts rows.
    /// </summary>
    public WeightMeaning WeightMeaning =>
        StepsInBatches || (Standardization && RegParam > 0) ? WeightMeaning.Relative : WeightMeaning.Both;

    /// <summary>How the classes are modelled.</summary>
    public LogisticFamily Family { get; init; }

    /// <summary>With two classes, the higher label is predicted if its probability is above this. Set this or <c>Thresholds</c>.</summary>
    public double Threshold { get; init; } = 0.5;

    /// <summary>How it is trained.</summary>
    public LogisticSolver Solver { get; init; }

    /// <summary>The step of the solvers other than L-BFGS: by default 1 for gradient descent, otherwise 0.5.</summary>
    public double? StepSize { get; init; }

    /// <summary>The rows in each mini-batch.</summary>
    public int BatchSize { get; init; } = 128;

    /// <summary>Decides the order of mini-batches.</summary>
    public long Seed { get; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<LogisticRegression> Table { get; } = WithColumns(new ParameterTable<LogisticRegression>(new())
        .Number("regParam", s => s.RegParam, (s, v) => s with { RegParam = v })
        .Number("elasticNetParam", s => s.ElasticNetParam, (s, v) => s with { ElasticNetParam = v })
        .Flag("standardization", s => s.Standardization, (s, v) => s with { Standardization = v })
        .Flag("fitIntercept", s => s.FitIntercept, (s, v) => s with { FitIntercept = v })
        .Integer("maxIter", s => s.MaxIter, (s, v) => s with { MaxIter = v })
        .Number("tol", s => s.Tol, (s, v) => s with { Tol = v })
        .Choice("family", ["auto", "binomial", "multinomial"], s => s.Family, (s, v) => s with { Family = v })
        .Choice("solver", ["l-bfgs", "gd", "sgd", "adagrad"], s => s.Solver, (s, v) => s with { Solver = v })
        .Number("stepSize", s => s.StepSize, (s, v) => s with { StepSize = v })
        .Integer("batchSize", s => s.BatchSize, (s, v) => s with { BatchSize = v })
        .Seed(s => s.Seed, (s, v) => s with { Seed = v })
        .Text("weightCol", s => s.WeightCol, (s, v) => s with { WeightCol = v })
        .Number("threshold", s => s.Threshold, (s, v) => s with { Threshold = v }));

    internal bool StepsInBatches => Solver is LogisticSolver.Sgd or LogisticSolver.Adagrad;

    /// <summary>How many scores a model of these classes has per row.</summary>
    internal int OutputsFor(ClassList classes)
    {
        ClassifierModel.CheckThresholds(this, classes);
        if (classes.Count > 2 && (Family == LogisticFamily.Binomial || Threshold != 0.5))
        {
            throw new BadDataException(
                $"{(Threshold != 0.5 ? "threshold" : "The binomial family")} is for two classes, " +
                $"but column {Display.Quote(LabelCol)} has {Display.Count(classes.Count)}: {Display.List(classes.Names)}.");
        }

        return classes.Count == 2 && Family != LogisticFamily.Multinomial ? 1 : classes.Count;
    }

    /// <inheritdoc />
    protected override LogisticRegressionModel Train(Frame data, Job job) =>
        LogisticTraining.Run(this, Examples(data), job);

    private protected override void CheckParameters()
    {
        this.CheckLinear();
        Check.Defined("family", Family);

        // The ends of a curve have infinite thresholds.
        if (!double.IsInfinity(Threshold))
        {
            Check.Between("threshold", Threshold, 0, 1);
        }

        Check.Defined("solver", Solver);
        Check.Positive("stepSize", StepSize ?? 1);
        Check.AtLeast("batchSize", BatchSize, 1);
        if (Threshold != 0.5 && Thresholds is not null)
        {
            throw new ParameterException("Set either threshold or thresholds, not both.");
        }
    }
}

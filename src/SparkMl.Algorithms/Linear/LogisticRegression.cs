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
    [ChoiceName("l-bfgs")]
    Lbfgs,

    /// <summary>Fixed steps against the mean gradient of all rows, from zero weights or those of an earlier model.</summary>
    [ChoiceName("gd")]
    GradientDescent,

    /// <summary>Mini-batch steps, which shrink with the square root of the pass number.</summary>
    Sgd,

    /// <summary>Mini-batch steps, which shrink for each weight with its past gradients.</summary>
    Adagrad,
}

/// <summary>Logistic regression with Spark's objective: the mean log loss, and an elastic-net penalty.</summary>
[Stage("logistic")]
public sealed partial record LogisticRegression : Classifier<LogisticRegressionModel>, ILinearLearner, IContinuable
{
    /// <summary>
    /// Relative. They are also counts, except in mini-batches and under a standardised penalty, whose sample deviation counts rows.
    /// </summary>
    public WeightMeaning WeightMeaning =>
        StepsInBatches || (Standardization && RegParam > 0) ? WeightMeaning.Relative : WeightMeaning.Both;

    /// <summary>How the classes are modelled.</summary>
    public LogisticFamily Family { get; init; }

    /// <summary>With two classes, the higher label is predicted if its probability is above this. Set this or <c>Thresholds</c>.</summary>
    /// <remarks>It may be infinite, as at the ends of a curve.</remarks>
    [Decision, Between(0, 1, OrInfinite = true)]
    public double Threshold { get; init; } = 0.5;

    /// <summary>How it is trained.</summary>
    public LogisticSolver Solver { get; init; }

    /// <summary>The step of the solvers other than L-BFGS: by default 1 for gradient descent, otherwise 0.5.</summary>
    [Above(0)]
    public double? StepSize { get; init; }

    /// <summary>The rows in each mini-batch.</summary>
    [AtLeast(1)]
    public int BatchSize { get; init; } = 128;

    /// <summary>Decides the order of mini-batches.</summary>
    public long Seed { get; init; }

    /// <summary>The least value of each coefficient, in the input's units and class after class; or one for all.</summary>
    [Between(double.NegativeInfinity, double.PositiveInfinity)]
    public IReadOnlyList<double>? LowerBoundsOnCoefficients { get; init; }

    /// <summary>The greatest value of each coefficient, in the input's units and class after class; or one for all.</summary>
    [Between(double.NegativeInfinity, double.PositiveInfinity)]
    public IReadOnlyList<double>? UpperBoundsOnCoefficients { get; init; }

    /// <summary>The least value of each intercept, or one for all.</summary>
    [Between(double.NegativeInfinity, double.PositiveInfinity)]
    public IReadOnlyList<double>? LowerBoundsOnIntercepts { get; init; }

    /// <summary>The greatest value of each intercept, or one for all.</summary>
    [Between(double.NegativeInfinity, double.PositiveInfinity)]
    public IReadOnlyList<double>? UpperBoundsOnIntercepts { get; init; }

    internal bool HasBounds =>
        (LowerBoundsOnCoefficients ?? UpperBoundsOnCoefficients ?? LowerBoundsOnIntercepts ?? UpperBoundsOnIntercepts) is not null;

    internal bool HasFreeIntercepts =>
        FitIntercept && LowerBoundsOnIntercepts?.Any(double.IsFinite) != true && UpperBoundsOnIntercepts?.Any(double.IsFinite) != true;

    internal bool StepsInBatches => Solver is LogisticSolver.Sgd or LogisticSolver.Adagrad;

    /// <summary>The model that it goes on from, if any.</summary>
    internal LogisticRegressionModel? Earlier { get; init; }

    private protected override ClassList? LearnedClasses => Earlier?.Classes;

    Estimator IContinuable.StartingFrom(Transformer model)
    {
        LogisticRegressionModel earlier = model as LogisticRegressionModel ?? throw Succession.Refusal(this, model);
        Succession.RequireSameColumn(this, earlier.Parameters);
        bool isBinomial = Family == LogisticFamily.Auto ? earlier.Classes.Count == 2 : Family == LogisticFamily.Binomial;
        string family = earlier.IsBinomial ? "binomial" : "multinomial";
        return isBinomial == earlier.IsBinomial
            ? this with { Earlier = earlier }
            : throw new ParameterException($"The model is {family}, so it can go on only with family={family}.");
    }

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
    protected override LogisticRegressionModel Train(Frame data, Job job) => LogisticTraining.Run(this, Examples(data), job);

    /// <inheritdoc />
    protected override void CheckClasses(ClassList classes) => OutputsFor(classes);

    /// <inheritdoc />
    protected override void CheckParameters()
    {
        if (Threshold != 0.5 && Thresholds is not null)
        {
            throw new ParameterException("Set either threshold or thresholds, not both.");
        }

        if (HasBounds)
        {
            LogisticBounds.Check(this);
        }
    }

    private protected override void CheckFeatures(Field features) => Succession.RequireFeatures(features, Earlier?.Features);
}

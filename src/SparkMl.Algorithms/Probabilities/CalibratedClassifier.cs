namespace SparkMl;

/// <summary>The shape of the curve that turns a classifier's score into a probability.</summary>
public enum CalibrationMethod
{
    /// <summary>A sigmoid. It needs few rows, and keeps their order.</summary>
    Platt,

    /// <summary>Any line that never falls. It needs some hundred rows of each class.</summary>
    Isotonic,
}

/// <summary>Corrects a classifier's probabilities by how often they come true on rows that it did not learn from.</summary>
[Stage("calibrate")]
public sealed partial record CalibratedClassifier : Estimator<CalibratedModel>, IClassifier, IHeldOutLearner, IRetunable
{
    internal const string Purpose = "Calibration";

    /// <summary>The classifier, which in a list of specs may be the stage before it.</summary>
    /// <remarks>It may be a pipeline. One that is fitted already stays as it is, and all the rows calibrate it.</remarks>
    public IStage Classifier { get; init; } = new LogisticRegression();

    /// <summary>The shape of the curve.</summary>
    public CalibrationMethod Method { get; init; }

    /// <summary>Whether the curve reads log-odds in place of probabilities. If null, it does for logistic and boosted models.</summary>
    public bool? LogOdds { get; init; }

    /// <summary>The column to learn to predict. By default it is the classifier's.</summary>
    public string LabelCol
    {
        get => field ?? Classifier.FindGoal()?.LabelCol ?? ColumnNames.Label;
        init;
    }

    /// <inheritdoc />
    public string PredictionCol { get; init; } = ColumnNames.Prediction;

    /// <inheritdoc />
    public string ProbabilityCol { get; init; } = ColumnNames.Probability;

    /// <inheritdoc />
    public IReadOnlyList<double>? Thresholds { get; init; }

    // A voter's way of counting changes the probabilities that are calibrated.
    bool IRetunable.LearnsFrom(int child) => true;

    Transformer IRetunable.Retune(Transformer model, Func<IStage, Transformer, Transformer> retuneChild) =>
        ((CalibratedModel)model).DecidingBy(Thresholds);

    /// <summary>Learns the curves, and puts them behind a stage that gives the scores of the rows' model.</summary>
    internal CalibratedModel Calibrate(UnseenRows rows, FinalClassifier classifier, Transformer scorer)
    {
        bool logOdds = classifier.HasProbabilities && (LogOdds ?? SumsLogOdds(classifier.Stage));
        int[] tallied =
            [.. CalibratedModel.ColumnsWithCurves(classifier.Classes).Select(column => Array.IndexOf(classifier.ColumnOfClass, column))];
        ScoreTally[] tallies = tallied.Length == 0 ? [] : rows.Tally(classifier, tallied, logOdds);
        return new CalibratedModel(this, scorer, logOdds, Array.ConvertAll(tallies, FitCurve));
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        HeldOutRows.Check(this, input);
        if (Classifier.FindGoal() is { LabelCol: var learned } && input.Find(learned) != input.Find(LabelCol))
        {
            throw new ParameterException($"Its classifier learns column {Display.Quote(learned)}, not {Display.Quote(LabelCol)}.");
        }

        return Classifier.SelfAndDescendants().Any(stage => stage.KnownOutputs()?.Contains(LabelCol) == true)
            ? throw new SchemaException("Its classifier recodes the label. Do that before this stage.")
            : Labels.KeptApart(ClassifierModel.Promise(this, input), input, LabelCol);
    }

    /// <inheritdoc />
    protected override CalibratedModel Train(Frame data, Job job)
    {
        var rows = new HeldOutRows(this, data, job);
        return Calibrate(rows, FinalClassifier.Of(rows.Model, Purpose), rows.Model);
    }

    // The probabilities of other models are shares of votes, and often exactly 0 or 1, or else far too sure.
    private static bool SumsLogOdds(Transformer model) =>
        model is LogisticRegressionModel or TreeClassifierModel { Parameters: IBoostingLearner };

    private ICalibrator FitCurve(ScoreTally tally) =>
        Method == CalibrationMethod.Platt ? PlattCalibrator.Fit(tally.Cells) : IsotonicCalibrator.Fit(tally.Cells);
}

/// <summary>Calibrates models that are fitted already.</summary>
public static class Calibration
{
    /// <summary>The model with a <see cref="CalibratedModel" /> in its classifier's place, so a pipeline stays a pipeline.</summary>
    /// <remarks>It takes one pass, in bounded memory. The classifier's thresholds no longer apply.</remarks>
    /// <param name="model">A fitted classifier, or a pipeline with one. It stays as it is.</param>
    /// <param name="data">Labelled rows that it did not learn from.</param>
    /// <param name="method">The shape of the curve.</param>
    /// <param name="options">The labels and the weights.</param>
    /// <param name="job">Where and how the work runs.</param>
    /// <exception cref="ParameterException">The model is no classifier.</exception>
    /// <exception cref="BadDataException">A label cannot be used, or the rows lack a class.</exception>
    public static Transformer Calibrate(
        this Transformer model,
        Frame data,
        CalibrationMethod method = CalibrationMethod.Platt,
        EvaluationOptions options = default,
        Job? job = null)
    {
        var classifier = FinalClassifier.Of(model, CalibratedClassifier.Purpose);
        var stage = new CalibratedClassifier
        {
            Classifier = classifier.Stage,
            Method = method,
            PredictionCol = classifier.Prediction.Name,
            ProbabilityCol = classifier.HasProbabilities ? classifier.Scores.Name : ColumnNames.Probability,
        };
        var rows = new GivenRows(model, data, options, job ?? Job.Default);
        return classifier.ReplacedBy(stage.Calibrate(rows, classifier, classifier.Stage));
    }
}

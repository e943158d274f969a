using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>A classifier whose scores pass through a curve for each class, and are then scaled to sum to 1.</summary>
/// <remarks>Of two classes only the second has a curve, and the first gets what it leaves.</remarks>
public sealed partial class CalibratedModel : ClassifierModel, IReportable
{
    private readonly Committee _committee;
    private readonly bool _logOdds;
    private readonly ICalibrator[] _curves;

    internal CalibratedModel(CalibratedClassifier parameters, Transformer model, bool logOdds, ICalibrator[] curves)
        : this(parameters, new Committee([model], byRawScores: model.Outputs.FindProbability() is null), logOdds, curves)
    {
    }

    private CalibratedModel(CalibratedClassifier parameters, Committee committee, bool logOdds, ICalibrator[] curves)
        : base(parameters, committee.Inputs, committee.Predictions[0].Classes ?? throw new SchemaException("Its member is no classifier."))
    {
        if (curves.Length != ColumnsWithCurves(Classes).Length || committee.Probabilities[0].Width != Classes.Count)
        {
            throw new ArgumentException("The curves do not fit the classes.");
        }

        _committee = committee;
        _logOdds = logOdds;
        _curves = curves;
    }

    /// <summary>The classifier as it is without calibration.</summary>
    public Transformer Model => _committee.Members[0];

    /// <summary>The shape of its curves.</summary>
    public CalibrationMethod Method => Parameters.Method;

    // Not public, since a loaded model has no estimator for its classifier.
    private CalibratedClassifier Parameters => (CalibratedClassifier)Settings;

    private string ScoreCol => _committee.Probabilities[0].Name;

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe()
        .With("readsLogOdds", _logOdds)
        .With("curves", Json.List(_curves, curve => curve.Describe()))
        .With("members", _committee.Describe());

    void IReportable.AddTo(ModelReport report) => report.AddMembers([Model]);

    internal static int[] ColumnsWithCurves(ClassList classes) => [.. Enumerable.Range(0, classes.Count).Skip(classes.Count > 2 ? 0 : 1)];

    internal static CalibratedModel Load(CalibratedClassifier parameters, StateReader state)
    {
        ICalibrator LoadCurve(StateReader curve) =>
            parameters.Method == CalibrationMethod.Platt ? PlattCalibrator.Load(curve) : new IsotonicCalibrator(IsotonicCurve.Load(curve));

        return new(parameters, state.GetObject<Transformer>("model"), state.GetBoolean("logOdds"), state.GetList("curves", LoadCurve));
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) =>
        state.Add("model", Model).Add("logOdds", _logOdds).AddList("curves", _curves, (item, curve) => curve.Save(item));

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _committee.Prepare(cpu);

    /// <inheritdoc />
    protected override void Score(StageRow row, Span<double> scores) => _committee.Score(row)[0].GetVector(ScoreCol).CopyTo(scores);

    /// <inheritdoc />
    protected override void Score(Partition inputs, double[] scores, Cpu cpu) =>
        Model.Transform(inputs, cpu).Numbers(ScoreCol).ToArray().CopyTo(scores, 0);

    /// <inheritdoc />
    protected override void ToProbabilities(Span<double> scores)
    {
        for (int start = 0; start < scores.Length; start += Classes.Count)
        {
            Calibrate(scores.Slice(start, Classes.Count));
        }
    }

    private void Calibrate(Span<double> scores)
    {
        if (scores.Length == 2)
        {
            scores[1] = _curves[0].At(CalibratorInput.Of(scores, 1, _logOdds));
            scores[0] = 1 - scores[1];
            return;
        }

        for (int i = 0; i < _curves.Length; i++)
        {
            scores[i] = _curves[i].At(CalibratorInput.Of(scores, i, _logOdds));
        }

        Activations.ToShares(scores);
    }
}

namespace SparkMl;

/// <summary>Gives a classifier of two classes the threshold that does best on rows which it did not learn from.</summary>
/// <remarks>The result is the classifier's own model, with that threshold.</remarks>
[Stage("threshold")]
public sealed partial record ThresholdSearch : Estimator<Transformer>, IHeldOutLearner, IStageWrapper
{
    /// <summary>The classifier, which in a list of specs may be the stage before it.</summary>
    /// <remarks>It may be a pipeline. One that is fitted already stays as it is, and all the rows choose its threshold.</remarks>
    public IStage Classifier { get; init; } = new LogisticRegression();

    /// <summary>What to maximise: f1, precision or recall of the positive class, accuracy, balancedAccuracy or macroF1.</summary>
    /// <remarks>By default it is recall with a <see cref="MinPrecision" /> alone, precision with a least recall alone, else F1.</remarks>
    public string? Metric { get; init; }

    /// <summary>The least precision that the threshold must give. Without a metric, it then has the best recall.</summary>
    [Between(0, 1)]
    public double MinPrecision { get; init; }

    /// <summary>The least recall that the threshold must give. Without a metric, it then has the best precision.</summary>
    [Between(0, 1)]
    public double MinRecall { get; init; }

    /// <summary>The label of the positive class; by default the higher one.</summary>
    public string? PositiveClass { get; init; }

    IStage IStageWrapper.Stage => Classifier;

    private ThresholdGoal Goal =>
        new() { Metric = Metric is null ? null : SparkMl.Metric.Parse(Metric), MinPrecision = MinPrecision, MinRecall = MinRecall };

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Goal.Check();
        return HeldOutRows.Check(this, input);
    }

    /// <inheritdoc />
    protected override Transformer Train(Frame data, Job job)
    {
        var rows = new HeldOutRows(this, data, job);
        if (FinalClassifier.Find(rows.Model) is { Classes.Count: 1 })
        {
            return rows.Model;
        }

        ThresholdChoice choice = Goal.Choose(rows, PositiveClass);
        return rows.Model.WithThreshold(choice.Threshold, choice.PositiveClass);
    }
}

namespace SparkMl;

/// <summary>Makes any binary classifier handle many classes, by fitting it once per class against all the others.</summary>
[Stage("ovr")]
public sealed partial record OneVsRest : Estimator<OneVsRestModel>, IBalancingClassifier, IRetunable
{
    /// <summary>A binary classifier.</summary>
    /// <remarks>It may be a pipeline. It finds 1 for the class and 0 for the rest in <see cref="LabelCol" />.</remarks>
    public IStage Classifier { get; init; } = new LogisticRegression();

    /// <summary>The column to learn to predict. By default it is the classifier's.</summary>
    public string LabelCol
    {
        get => field ?? (Classifier as ILearner)?.LabelCol ?? ColumnNames.Label;
        init;
    }

    /// <inheritdoc />
    public string PredictionCol { get; init; } = ColumnNames.Prediction;

    /// <summary>The column of probabilities. If it is empty there are none, and as in Spark the members' raw scores decide.</summary>
    public string ProbabilityCol { get; init; } = ColumnNames.Probability;

    /// <inheritdoc />
    public string? RawPredictionCol { get; init; }

    /// <inheritdoc />
    public IReadOnlyList<double>? Thresholds { get; init; }

    bool IClassifier.CanOmitProbabilities => RawPredictionCol is not null;

    bool IClassifier.RelabelsRows => true;

    internal bool ByRawScores => ProbabilityCol.Length == 0;

    Transformer IRetunable.Retune(Transformer model, Func<IStage, Transformer, Transformer> retuneChild)
    {
        var fitted = (OneVsRestModel)model;
        IStage classifier = this.ReadingClassWeights().Classifier;
        return new OneVsRestModel(this, fitted.Classes, fitted.Models.Select(member => retuneChild(classifier, member)));
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Field[] answers = ClassifierModel.Promise(this, input);
        ClassBalance.Check(this, input);
        Classifier.TransformSchema(input.With(Field.Number(input[LabelCol].Name)));
        return Classifier is ILearner learner && input[learner.LabelCol] != input[LabelCol]
            ? throw new ParameterException(
                $"Its classifier learns column {Display.Quote(learner.LabelCol)}, not {Display.Quote(LabelCol)}.")
            : answers;
    }

    /// <inheritdoc />
    protected override OneVsRestModel Train(Frame data, Job job)
    {
        data = ClassBalance.Apply(this, data.Cache(), job).Cache();
        IStage classifier = this.ReadingClassWeights().Classifier;
        ClassList classes = ClassesTask.Run(data, this, job);
        ClassifierModel.CheckThresholds(this, classes);
        Field label = data.Schema[LabelCol];
        ClassIndicator[] marks = [.. Enumerable.Range(0, classes.Count).Select(position => new ClassIndicator(label, classes, position))];
        Frame marked = marks[0].Transform(data);
        IStage[] stages = classes.Count == 1
            ? [WithoutRest(classifier, marked, job)]
            : LeadingStages.Share([.. marks.Select(_ => classifier)], marked, job, varying: label.Name);
        Member[] members = [.. stages.Zip(marks, (stage, mark) => new Member(stage, mark))];
        var model = new OneVsRestModel(this, classes, members.FitAll(data, job));
        return this.Weighs() && classifier.FindWeightCol() is { } weight && model.Inputs.Find(weight) is not null
            ? throw new ParameterException($"Column {Display.Quote(weight)} carries the classes' weights, so it cannot be a feature too.")
            : model;
    }

    // A lone class has no rest, and so the classifier no threshold for it.
    private IStage WithoutRest(IStage classifier, Frame marked, Job job) =>
        new ClassNarrower(Frame.FromColumns((marked.Schema[LabelCol].Name, new double[] { 0, 1 })), marked, job).Narrow(classifier);
}

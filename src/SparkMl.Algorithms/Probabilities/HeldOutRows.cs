namespace SparkMl;

/// <summary>Fits a stage's classifier, and finds unseen rows among those of training: in folds, or as a share that is held out.</summary>
internal sealed class HeldOutRows : UnseenRows
{
    private readonly IHeldOutLearner _stage;
    private readonly EvaluationOptions _options;
    private readonly Frame _data;

    // Null if every fold needs a fit of its own.
    private readonly Frame? _unseen;

    public HeldOutRows(IHeldOutLearner stage, Frame data, Job job)
        : base(job)
    {
        _stage = stage;
        _options = new() { WeightCol = stage.Classifier.FindWeightCol() is { } name ? data.Schema.Find(name)?.Name : null };
        _data = WeightFilter.Apply(data, _options.WeightCol).Cache();
        if (stage.Classifier is Transformer fitted)
        {
            Model = fitted;
            _unseen = _data;
        }
        else if (stage.ValidationFraction > 0)
        {
            Fold split = Deal(Validation.Split(stage.ValidationFraction))[0];
            Model = Fit(split.Training, job);
            _unseen = split.Validation;
        }
        else
        {
            Model = Fit(_data, job);
        }
    }

    public override Transformer Model { get; }

    /// <summary>Checks that a stage holds a classifier, and returns the columns after that one.</summary>
    public static Schema Check(IHeldOutLearner stage, Schema input) => stage.Classifier.FindGoal() is { IsClass: false }
        ? throw new ParameterException($"It needs a classifier, but {Display.Quote(stage.Classifier.Name)} is a regressor.")
        : stage.Classifier.TransformSchema(input);

    protected override IEnumerable<ScoreTallies?> TallyParts(TallyWish wish)
    {
        Job quiet = Job.Muted();
        if (_unseen is not null)
        {
            return [Score(Model, _unseen, _options, wish, quiet)];
        }

        // One fold's model at a time is in memory.
        int count = (int)Math.Clamp(_data.Count(quiet), 2, _stage.Folds);
        return Deal(Validation.Folds(count)).Select(fold => Score(Fit(fold.Training, quiet), fold.Validation, _options, wish, quiet));
    }

    private Fold[] Deal(Validation validation)
    {
        string? label = _stage.Classifier.FindGoal()?.LabelCol;
        string? source = _stage.Classifier.SelfAndDescendants()
            .LastOrDefault(stage => stage is IIndexer or StringIndexerModel && stage.KnownOutputs()?[0] == label)?.KnownInputs()?[0];
        string? strata = (source ?? label) is { } name ? _data.Schema.Find(name)?.Name : null;
        return validation.Deal(_data, strata, _stage.Seed, Job.Muted());
    }

    private Transformer Fit(Frame rows, Job job)
    {
        IStage classifier = rows == _data ? _stage.Classifier : new ClassNarrower(_data, rows, job).Narrow(_stage.Classifier);
        Member[] alone = [new Member(classifier)];
        return alone.FitAll(rows, job)[0];
    }
}

namespace SparkMl;

/// <summary>The stage that makes a model's prediction, seen in the user's own labels even if the model has indexed them.</summary>
internal sealed class FinalClassifier
{
    private readonly Transformer _whole;

    private FinalClassifier(Transformer whole, Transformer stage, Field prediction, Field scores, Transformer? indexer)
    {
        _whole = whole;
        Stage = stage;
        Prediction = prediction;
        Scores = scores;
        Indexed = indexer is null ? null : IndexedLabels.Find(indexer.Inputs.With(indexer.Outputs), prediction, labelCol: null);
        LabelCol = Indexed is null ? prediction.Target ?? ColumnNames.Label : indexer!.Inputs[0].Name;
        Classes = (Indexed?.Prediction ?? prediction).Classes!;
        ColumnOfClass = Indexed?.IndexOfClass ?? [.. Enumerable.Range(0, Classes.Count)];
    }

    public Transformer Stage { get; }

    public Field Prediction { get; }

    /// <summary>Its probabilities, or its raw scores if it has no others.</summary>
    public Field Scores { get; }

    public bool HasProbabilities => Scores.Classes is not null;

    public IndexedLabels? Indexed { get; }

    public string LabelCol { get; }

    /// <summary>The classes as an evaluation lists them.</summary>
    public ClassList Classes { get; }

    /// <summary>For each of those, its place among the scores.</summary>
    public int[] ColumnOfClass { get; }

    /// <summary>One threshold for each place among the scores, or null if it has none of its own.</summary>
    public IReadOnlyList<double>? Thresholds => Stage switch
    {
        ClassifierModel model => model.ThresholdsInForce,
        LinearSvcModel { Threshold: not 0 } svc => [-svc.Threshold, svc.Threshold],
        _ => null,
    };

    /// <summary>Null if the last prediction, or that in a given column, is no classifier's.</summary>
    public static FinalClassifier? Find(Transformer model, string? predictionCol = null)
    {
        bool Predicts(Transformer stage) =>
            stage.Outputs.FindPrediction() is { } answer and ({ Target: not null } or { Classes: not null })
            && (predictionCol is null || answer.Name == predictionCol);

        Transformer[] stages = [.. PipelineModel.Flatten(model)];
        int last = Array.FindLastIndex(stages, Predicts);
        if (last < 0 || stages[last].Outputs.FindPrediction() is not { Classes: { } classes } prediction)
        {
            return null;
        }

        Schema outputs = stages[last].Outputs;
        Field? scores = outputs.FindProbability()
            ?? outputs.FirstOrDefault(output => output.Kind == ColumnKind.Vector && output.Width == classes.Count);
        Transformer? indexer = stages.Take(last).LastOrDefault(stage => stage.Outputs.Names.Contains(prediction.Target));
        return scores is null ? null : new FinalClassifier(model, stages[last], prediction, scores, indexer);
    }

    /// <param name="model">A classifier, or a pipeline with one.</param>
    /// <param name="purpose">What needs it, as the subject of an error.</param>
    /// <exception cref="ParameterException">It is no classifier.</exception>
    public static FinalClassifier Of(Transformer model, string purpose) => Find(model) ?? throw new ParameterException(
        $"{purpose} is for a classifier, but the model " +
        (model.FindGoal() is { IsClass: false } ? "predicts a quantity." : "gives no scores of classes."));

    /// <summary>The position of the class that a single threshold is about: the one that is named, else the higher.</summary>
    /// <exception cref="ParameterException">It takes no single threshold.</exception>
    public int FindPositive(string? name)
    {
        if (Classes.Count != 2)
        {
            throw new ParameterException(
                $"One threshold is for two classes, but the model has {Display.List(Classes.Names)}. " +
                "Such a model takes one per class, as in 0.2/0.5/0.3.");
        }

        if (Stage is not LinearSvcModel)
        {
            RequireProbabilities();
        }

        return name is null ? 1 : Classes.Require(name);
    }

    /// <exception cref="ParameterException">It has only raw scores, or decides in a way of its own.</exception>
    public ClassifierModel RequireProbabilities() => Stage is ClassifierModel model && HasProbabilities
        ? model
        : throw new ParameterException(
            $"{Display.Quote(Stage.Name)} has no probabilities to compare with thresholds. Calibrating the model gives it some.");

    /// <summary>With two classes, the score above which the one at a place among the scores is predicted.</summary>
    public double? ThresholdAt(int column) => (Stage, Thresholds) switch
    {
        (LinearSvcModel, var margins) => margins?[column] ?? 0,
        _ when Classes.Count != 2 || !HasProbabilities => null,
        (_, [double first, double second] both) when Math.Abs(first + second - 1) > 1e-15 => both[column] / (first + second),
        (_, var shares) => shares?[column] ?? 0.5,
    };

    /// <summary>The whole model with another stage in this one's place, and with its notes and its record of training.</summary>
    public Transformer ReplacedBy(Transformer replacement) => Replace(_whole, replacement);

    private static Transformer Succeeding(Transformer original, Transformer rebuilt) =>
        original.Notes.Aggregate(rebuilt.WithTrainingOf(original), (model, note) => model.WithNote(note.Key, note.Value));

    private Transformer Replace(Transformer model, Transformer replacement) => model switch
    {
        _ when ReferenceEquals(model, Stage) => Succeeding(model, replacement),
        PipelineModel pipeline => Succeeding(model, new PipelineModel(pipeline.Stages.Select(stage => Replace(stage, replacement)))),
        _ => model,
    };
}

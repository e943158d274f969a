namespace SparkMl;

/// <summary>Goes on training a fitted model. Its last learner learns more, and all its other stages stay as they are.</summary>
/// <remarks>The result holds the same stages, with nested pipelines laid flat, and keeps the model's notes.</remarks>
/// <param name="Model">A model whose learner is <see cref="IContinuable" />, alone or in a pipeline.</param>
[Stage("continue", InSpecs = false)]
public sealed partial record Continuation(Transformer Model) : Estimator<PipelineModel>
{
    /// <summary>The parameters of the further training. By default they are those that the model's learner was fitted with.</summary>
    public IStage Learner
    {
        get => field ?? SavedLearner;
        init;
    }

    internal override Transformer Predecessor => Model;

    private Transformer[] Stages => [.. PipelineModel.Flatten(Model)];

    private int LearnerPosition => Array.FindLastIndex(Stages, stage => stage?.Outputs.FindPrediction() is { Target: not null });

    // Whatever has no parameters stands for itself, so that it can be refused by its name.
    private IStage SavedLearner => LearnerPosition is >= 0 and int position
        ? (Stages[position] as StageModel)?.FittedWith ?? Stages[position]
        : Model;

    /// <summary>Refuses, without any rows, a model or a learner from which training cannot go on. Fitting does this by itself.</summary>
    /// <exception cref="ParameterException">No learner in the model can go on, or <see cref="Learner" /> does not suit it.</exception>
    public void Check() => ToPipeline();

    internal override string? WeightColumn(Schema input) => ToPipeline().WeightColumn(input);

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Pipeline pipeline = ToPipeline();
        Model.TransformSchema(input);
        return pipeline.TransformSchema(input);
    }

    /// <inheritdoc />
    protected override PipelineModel Train(Frame data, Job job)
    {
        WarnOfUnusualRows(data, job);
        PipelineModel model = ToPipeline().Fit(data, job);

        // The parameters that it was fitted with would keep the old model alive, and start any other fit from it.
        (model.Stages[LearnerPosition] as StageModel)?.FittedWith = Learner;
        return (PipelineModel)model.WithNotes(Model.Notes);
    }

    // Such as those with categories that the kept stages have no place for. A learner's own passes differ between engines.
    private void WarnOfUnusualRows(Frame data, Job job)
    {
        if (LearnerPosition is > 0 and int position && Model.Training is { } record)
        {
            Frame watched = new PipelineModel(Stages[..position]).Remembering(record).Transform(data);
            job.Aggregate(watched.Select(Stages[position].Inputs.Names), new InputSummaryTask(inputs: null));
        }
    }

    /// <summary>The model's stages, with the learner that starts from it in the place of its own.</summary>
    private Pipeline ToPipeline()
    {
        Transformer[] stages = Stages;
        int position = LearnerPosition;
        if (position < 0)
        {
            throw new ParameterException("Training cannot go on from this model: it has no classifier or regressor.");
        }

        if (SavedLearner is not IContinuable)
        {
            throw new ParameterException(
                $"Training cannot go on from a model of {Display.Quote(stages[position].Name)}. " +
                "It can from boosted trees, logistic and linear regression and perceptrons, alone or in a pipeline.");
        }

        if (Learner is not IContinuable learner)
        {
            throw new ParameterException(
                $"The stage {Display.Quote(Learner.Name)} cannot go on from a model of {Display.Quote(stages[position].Name)}.");
        }

        return new Pipeline([.. stages[..position], learner.StartingFrom(stages[position]), .. stages[(position + 1)..]]);
    }
}

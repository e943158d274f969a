namespace SparkMl;

/// <summary>Fits a stage on its own view of the rows: a sample or a bootstrap, and augmented copies of it.</summary>
/// <remarks>The result is the stage's own model, which scores rows as they are.</remarks>
/// <param name="Stage">The estimator or pipeline to fit.</param>
public sealed record TrainingView(IStage Stage) : Estimator<Transformer>
{
    /// <summary>The share of the rows to draw, above 0 and at most 1.</summary>
    public double SampleFraction { get; init; } = 1;

    /// <summary>Whether the rows are drawn with replacement.</summary>
    public bool Bootstrap { get; init; }

    /// <summary>Stages such as a <see cref="VolumeAugmenter" />. Each adds its own copy of the drawn rows.</summary>
    public IReadOnlyList<IStage> Augmentations { get; init; } = [];

    /// <summary>Whether the drawn rows are learned from as they are, besides their augmented copies.</summary>
    public bool KeepOriginal { get; init; } = true;

    /// <summary>Decides the draw. If null, a voter gives each of its views another seed; elsewhere it is 0.</summary>
    public long? Seed { get; init; }

    /// <inheritdoc />
    public override string Name => "view";

    internal static void CheckFraction(double fraction)
    {
        Check.Positive("sampleFraction", fraction);
        Check.Between("sampleFraction", fraction, 0, 1);
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        CheckFraction(SampleFraction);
        if (!KeepOriginal && Augmentations.Count == 0)
        {
            throw new ParameterException("Without the original rows it needs an augmentation.");
        }

        foreach (IStage augmentation in Augmentations)
        {
            if (augmentation.TransformSchema(input).Names.Except(input.Names).FirstOrDefault() is { } added
                && augmentation is not (Pipeline or PipelineModel))
            {
                throw new SchemaException($"An augmentation must replace a column, but {Display.Quote(added)} is a new one.");
            }

            if (augmentation is VolumeAugmenter { ChangesShape: true })
            {
                throw new ParameterException("A quarter turn needs equal width and height, or the rows to score would have another shape.");
            }
        }

        return Stage.TransformSchema(input);
    }

    /// <inheritdoc />
    protected override Transformer Train(Frame data, Job job)
    {
        Frame drawn = Bootstrap ? data.Bootstrap(SampleFraction, Seed ?? 0, job)
            : SampleFraction < 1 ? data.Sample(SampleFraction, Seed ?? 0, job)
            : data;
        IEnumerable<Frame> copies = Augmentations.Select(stage => stage.Fit(drawn, job).Transform(drawn).Select(data.Schema.Names));
        IStage learner = drawn == data ? Stage : new ThresholdNarrower(data, drawn, job).Narrow(Stage);
        return learner.Fit((KeepOriginal ? copies.Prepend(drawn) : copies).Aggregate((all, copy) => all.Union(copy)), job);
    }
}

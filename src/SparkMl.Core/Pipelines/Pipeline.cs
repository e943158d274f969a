namespace SparkMl;

/// <summary>Stages that are fitted in order, each on the output of those before it.</summary>
public sealed record Pipeline : Estimator<PipelineModel>
{
    /// <summary>Makes a pipeline of estimators, transformers and other pipelines.</summary>
    public Pipeline(params IEnumerable<IStage> stages) => Stages = [.. stages];

    /// <summary>The stages, in order.</summary>
    public IReadOnlyList<IStage> Stages { get; init; }

    /// <inheritdoc />
    public override string Name => PipelineModel.StageName;

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input) =>
        Stages.Aggregate(input, (schema, stage) => stage.TransformSchema(schema));

    /// <inheritdoc />
    protected override PipelineModel Train(Frame data, Job job)
    {
        List<Transformer> models = [];
        foreach (IStage stage in Stages)
        {
            models.Add(stage.Fit(data, job));
            data = models[^1].Transform(data);
        }

        return new PipelineModel(models);
    }
}

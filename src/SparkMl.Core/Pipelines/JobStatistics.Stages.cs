namespace SparkMl;

public sealed partial class JobStatistics
{
    /// <summary>The time spent fitting and applying a model; for a pipeline, all of its stages.</summary>
    public TimeSpan Of(Transformer model) =>
        ((model as PipelineModel)?.Stages ?? []).Aggregate(Balance(model), (sum, stage) => sum + Of(stage));

    /// <summary>Adds to a model's time, as a stage does that has measured the models inside it through <see cref="ForPart" />.</summary>
    public void Book(Transformer model, TimeSpan time) => Add(model, time);
}

namespace SparkMl.MLNet;

/// <summary>Makes SparkMl's stages steps of ML.NET's pipelines.</summary>
public static class PipelineSteps
{
    /// <summary>A step to append to an ML.NET pipeline.</summary>
    /// <param name="stage">An estimator, a pipeline, or a fitted model, which then learns nothing more.</param>
    /// <param name="job">Fits the stage, and lends its threads to scoring. It gets the warnings of both.</param>
    public static SparkMlEstimator AsEstimator(this IStage stage, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(stage);
        return new SparkMlEstimator(stage, job ?? Job.Default);
    }

    /// <summary>A step to append to a fitted ML.NET model. A classifier takes its keys from its input's label, if there is one.</summary>
    /// <param name="model">A fitted model.</param>
    /// <param name="job">Lends its threads to scoring, and gets the warnings.</param>
    public static SparkMlTransformer AsTransformer(this Transformer model, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        return new SparkMlTransformer(model, trainedLabel: null, job ?? Job.Default);
    }
}

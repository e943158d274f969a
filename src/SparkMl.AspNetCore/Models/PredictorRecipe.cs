namespace SparkMl.AspNetCore;

/// <summary>Makes a typed predictor for each version of a model. It is a keyed service under the model's name.</summary>
internal sealed class PredictorRecipe(Func<PipelineModel, object> create)
{
    /// <exception cref="SchemaException">The types do not suit the model.</exception>
    public object CreateFor(PipelineModel model) => create(model);
}

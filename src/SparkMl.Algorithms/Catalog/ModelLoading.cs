using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Loads models of built-in stages without naming a registry.</summary>
public static class ModelLoading
{
    extension(PipelineModel)
    {
        /// <summary>Loads a saved pipeline of built-in stages. A single saved stage becomes a pipeline of one.</summary>
        /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static PipelineModel Load(string path, CancellationToken cancellation = default) =>
            PipelineModel.Load(path, Registry.BuiltIn, cancellation);
    }
}

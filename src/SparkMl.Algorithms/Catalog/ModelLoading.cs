namespace SparkMl;

/// <summary>Loads pipelines of built-in stages without naming a registry.</summary>
public static class ModelLoading
{
    extension(PipelineModel)
    {
        /// <summary>Loads a saved pipeline of built-in stages. A single saved stage becomes a pipeline of one.</summary>
        /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static PipelineModel Load(string path, CancellationToken cancellation = default) =>
            PipelineModel.Load(path, Registry.BuiltIn, cancellation);

        /// <summary>Loads a saved pipeline of built-in stages from the rest of a stream, which need not seek and stays open.</summary>
        /// <exception cref="BadModelException">The stream is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static PipelineModel Load(Stream stream, CancellationToken cancellation = default) =>
            PipelineModel.Load(stream, Registry.BuiltIn, cancellation);

        /// <summary>Loads a saved pipeline of built-in stages on a thread of the pool.</summary>
        /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static Task<PipelineModel> LoadAsync(string path, CancellationToken cancellation = default) =>
            PipelineModel.LoadAsync(path, Registry.BuiltIn, cancellation);

        /// <summary>Loads a saved pipeline of built-in stages from the rest of a stream, which is only read asynchronously.</summary>
        /// <exception cref="BadModelException">The stream is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static Task<PipelineModel> LoadAsync(Stream stream, CancellationToken cancellation = default) =>
            PipelineModel.LoadAsync(stream, Registry.BuiltIn, cancellation);
    }
}

/// <summary>Loads built-in models of any kind without naming a registry.</summary>
public static class TransformerLoading
{
    extension(Transformer)
    {
        /// <summary>Loads a saved model of built-in stages, as the type that it was saved from.</summary>
        /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static Transformer Load(string path, CancellationToken cancellation = default) =>
            Transformer.Load(path, Registry.BuiltIn, cancellation);

        /// <summary>Loads a saved model of built-in stages from the rest of a stream, which need not seek and stays open.</summary>
        /// <exception cref="BadModelException">The stream is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static Transformer Load(Stream stream, CancellationToken cancellation = default) =>
            Transformer.Load(stream, Registry.BuiltIn, cancellation);

        /// <summary>Loads a saved model of built-in stages on a thread of the pool.</summary>
        /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static Task<Transformer> LoadAsync(string path, CancellationToken cancellation = default) =>
            Transformer.LoadAsync(path, Registry.BuiltIn, cancellation);

        /// <summary>Loads a saved model of built-in stages from the rest of a stream, which is only read asynchronously.</summary>
        /// <exception cref="BadModelException">The stream is cut, damaged or too new, or holds a stage that is not built in.</exception>
        public static Task<Transformer> LoadAsync(Stream stream, CancellationToken cancellation = default) =>
            Transformer.LoadAsync(stream, Registry.BuiltIn, cancellation);
    }
}

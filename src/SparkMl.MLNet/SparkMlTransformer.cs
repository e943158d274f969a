namespace SparkMl.MLNet;

/// <summary>A model of SparkMl as a transformer of ML.NET. It is thread-safe, and never drops a row.</summary>
/// <remarks>
/// A learner's answers are <c>PredictedLabel</c>, <c>Score</c> and <c>Probability</c>, as those of ML.NET's trainers are.
/// ML.NET cannot save it, so save its <see cref="Model" /> apart from the other steps.
/// </remarks>
public sealed class SparkMlTransformer : IPredictionTransformer<Transformer>
{
    private readonly ViewColumn? _trainedLabel;
    private readonly Job _job;

    internal SparkMlTransformer(Transformer model, ViewColumn? trainedLabel, Job job)
    {
        Model = model;
        _trainedLabel = trainedLabel;
        _job = job;
    }

    /// <summary>The model. It predicts the values that a label's keys stand for, so it also works without ML.NET.</summary>
    public Transformer Model { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <summary>The input's columns, and then those that the model adds.</summary>
    /// <exception cref="SchemaException">One of the model's inputs is absent, or has another type or length.</exception>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => Bind(inputSchema).OutputSchema;

    /// <summary>Checks the schema at once, and returns a view whose cursors score the rows in batches.</summary>
    /// <inheritdoc cref="GetOutputSchema" path="/exception" />
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new ScoredView(Bind(input.Schema), input, _job);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => Bind(inputSchema);

    // No public member of the context writes anything, and ML.NET's loader only finds classes that are marked with an internal attribute.
    void ICanSaveModel.Save(ModelSaveContext ctx) => throw new NotSupportedException(
        $"ML.NET cannot save the step {Display.Quote(Model.Name)}, since its files hold no other library's models. " +
        "Save this step with step.Model.Save(path), and the others with mlContext.Model.Save. " +
        "To join them again, append Transformer.Load(path).AsTransformer() to the steps before it.");

    private BoundModel Bind(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return new BoundModel(Model, inputSchema, _trainedLabel);
    }
}

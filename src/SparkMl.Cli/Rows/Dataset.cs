namespace SparkMl.Cli;

/// <summary>The columns to write, chosen from those of the scored rows.</summary>
internal delegate IReadOnlyList<(string Name, string Source)> ColumnChoice(Schema scored);

/// <summary>The true labels of an evaluation.</summary>
/// <param name="Column">The column to read.</param>
/// <param name="Indexer">The stage of the model that they go through, if any.</param>
/// <param name="DropsMissing">Whether rows without one are left out.</param>
internal sealed record TrueLabels(Field Column, StringIndexerModel? Indexer, bool DropsMissing)
{
    /// <summary>The rows that count, with the label under the name that the model knows.</summary>
    public Frame Prepare(Frame rows)
    {
        rows = DropsMissing ? rows.DropMissing(Column.Name) : rows;
        return Indexer is null ? rows : rows.Rename(Column.Name, Indexer.Inputs[0].Name);
    }
}

/// <summary>The rows that a command was given, and the work on them, which runs on the job's engine.</summary>
/// <param name="source">Where they come from.</param>
/// <param name="reading">How to read them.</param>
/// <param name="partitions">The number of equal partitions to cut them into, if any.</param>
/// <param name="spark">The command's session, which this then owns.</param>
internal class Dataset(RowSource source, ReadOptions reading, int? partitions, SparkLink spark) : IDisposable
{
    private Frame? _loaded;

    public RowSource Source => source;

    public ReadOptions Reading => reading;

    public SparkLink Spark => spark;

    /// <summary>The rows, for many passes.</summary>
    public Frame Load(Job job) => _loaded ??= Cut(source.Read(reading, job), job);

    /// <summary>The columns to learn from.</summary>
    public virtual Schema GetSchema(Job job) => Load(job).Schema;

    /// <summary>Reads the rows to learn from as a model's training file was read.</summary>
    public virtual void LoadFor(Transformer model, Field label, Job job) =>
        _loaded = Cut(source.ReadFor(model, reading with { Expected = new Schema(label) }, job), job);

    /// <summary>Fits a stage on the rows that have values in the required columns, and counts those.</summary>
    public virtual (TModel Model, long Rows) Fit<TModel>(Estimator<TModel> stage, string[] required, Job job)
        where TModel : Transformer
    {
        Frame rows = Having(required, Load(job));
        return (stage.Fit(rows, job), rows.Count(job));
    }

    /// <summary>Runs a search on the rows that have values in the required columns, and counts those.</summary>
    public virtual (TuningResult Result, long Rows) Tune(GridSearch search, string[] required, Job job)
    {
        Frame rows = Having(required, Load(job));
        return (search.Run(rows, job), rows.Count(job));
    }

    /// <summary>Writes a model's answers, and returns what counts them, since that may take another pass.</summary>
    public virtual Func<long> Predict(PipelineModel model, ColumnChoice choose, Destination output, Job job)
    {
        Frame scored = model.Transform(StreamFor(model, expected: null, job));
        scored = scored.SelectAs(choose(scored.Schema));
        output.Write(scored, job with { Activity = "Predicting" });
        return () => scored.Count();
    }

    public virtual HtmlReport Evaluate(PipelineModel model, TrueLabels labels, EvaluationOptions options, Job job) =>
        HtmlReport.Evaluate(model, ReadLabelled(model, labels, options, job), options, job);

    /// <summary>A model's inputs with the labels and any weights, for one pass.</summary>
    public Frame ReadLabelled(PipelineModel model, TrueLabels labels, EvaluationOptions options, Job job)
    {
        var expected = new Schema(labels.Column);
        if (options.WeightCol is { } weight && model.Inputs.With(labels.Column).Find(weight) is null)
        {
            expected = expected.With(Field.Number(weight));
        }

        return labels.Prepare(StreamFor(model, expected, job));
    }

    public FrameSummary Summarize(Job job) =>
        Cut(source.Read(ForOnePass(job), job), job).Summarize(job with { Activity = "Summarising" });

    /// <summary>Reads other rows in the same way, and gives their columns the types that they have here.</summary>
    public Frame ReadAlike(RowSource other, Func<Schema, string[]> required, Job job)
    {
        Frame rows = other.Read(reading with { Expected = GetSchema(job) }, job);
        return Having(required(rows.Schema), rows);
    }

    /// <summary>Another file, to be read with the same options. It shares this one's session.</summary>
    public Dataset Beside(string path) => new(new FileSource(path), reading, partitions, spark);

    public void Dispose() => spark.Dispose();

    private static Frame Having(string[] required, Frame rows) => required.Length > 0 ? rows.DropMissing(required) : rows;

    // These are passed over once, in bounded memory.
    private Frame StreamFor(Transformer model, Schema? expected, Job job) =>
        Cut(source.ReadFor(model, ForOnePass(job) with { Expected = expected }, job), job);

    private ReadOptions ForOnePass(Job job) => reading with { KeepInMemory = job.Engine is LocalEngine && source.IsWorthKeeping() };

    private Frame Cut(Frame rows, Job job) => partitions is { } count ? rows.Repartition(count, job) : rows;
}

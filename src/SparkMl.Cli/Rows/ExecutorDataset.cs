using SparkMl.Spark;

namespace SparkMl.Cli;

/// <summary>Rows that stay in Spark, whose executors do the work on them.</summary>
internal sealed class ExecutorDataset(SparkSource source, ReadOptions reading, int? workers, SparkLink spark)
    : Dataset(source, reading, partitions: null, spark)
{
    private readonly SparkSource _source = source;

    public override Schema GetSchema(Job job) => _source.FindSchema(job);

    // A table's columns have their types already.
    public override void LoadFor(Transformer model, Field label, Job job)
    {
    }

    public override (TModel Model, long Rows) Fit<TModel>(Estimator<TModel> stage, string[] required, Job job) =>
        Counting(required, options => Spark.Session.Fit(stage, _source.Rows, options, job));

    public override (TuningResult Result, long Rows) Tune(GridSearch search, string[] required, Job job) =>
        Counting(required, options => Spark.Session.Tune(search, _source.Rows, options, job));

    public override Func<long> Predict(PipelineModel model, ColumnChoice choose, Destination output, Job job)
    {
        var options = new SparkTransformOptions { SelectAs = choose(model.TransformSchema(GetSchema(job))) };
        if (output is TableDestination table)
        {
            long written = Spark.Session.Transform(model, _source.Rows, table.Name, options with { Mode = table.Mode }, job);
            return () => written;
        }

        Frame scored = Spark.Session.Transform(model, _source.Rows, options, job);
        output.Write(scored, job with { Activity = "Writing" });
        return () => scored.Count();
    }

    // Only the answers, the labels, and any weights and times come back, to be counted here.
    public override HtmlReport Evaluate(PipelineModel model, TrueLabels labels, EvaluationOptions options, Job job)
    {
        SparkRows rows = labels.DropsMissing ? _source.Rows.DropMissing(labels.Column.Name) : _source.Rows;
        Schema outputs = model.Outputs;
        string?[] needed =
        [
            labels.Column.Name, options.WeightCol, options.TimeCol, options.SeriesCol,
            outputs.FindPrediction()?.Name, outputs.FindProbability()?.Name,
        ];
        var columns = new SparkTransformOptions { Select = [.. needed.OfType<string>().Distinct()] };
        Frame scored = labels.Prepare(Spark.Session.Transform(model, rows, columns, job));
        return HtmlReport.EvaluateScored(model, labels.Indexer?.Transform(scored) ?? scored, options, job);
    }

    private (T Result, long Rows) Counting<T>(string[] required, Func<SparkFitOptions, T> fit)
    {
        long rows = 0;
        T result = fit(new SparkFitOptions { Workers = workers, DropMissing = required, Counted = count => rows = count });
        return (result, rows);
    }
}

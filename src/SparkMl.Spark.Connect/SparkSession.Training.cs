using SparkMl.Spark.Tasks;
using SparkMl.Spark.Training;

namespace SparkMl.Spark;

public sealed partial class SparkSession
{
    /// <inheritdoc cref="Fit{TModel}(Estimator{TModel}, SparkRows, SparkFitOptions, Job?)" />
    public TModel Fit<TModel>(Estimator<TModel> estimator, SparkRows rows, Job? job = null)
        where TModel : Transformer => Fit(estimator, rows, new SparkFitOptions(), job);

    /// <summary>Fits on Spark's executors. The model is the one that the same rows in the same order give in this process.</summary>
    /// <param name="estimator">A pipeline, or any other estimator whose stages the runner has.</param>
    /// <param name="rows">The rows to learn from. They never pass through this process.</param>
    /// <param name="options">The number of workers, among others.</param>
    /// <param name="job">Cancellation, progress, warnings and statistics. Its engine is not used.</param>
    /// <exception cref="SchemaException">The columns do not fit the estimator.</exception>
    /// <exception cref="BadDataException">There are no rows, or one has a bad value.</exception>
    /// <exception cref="BadModelException">The runner lacks one of the stages.</exception>
    /// <exception cref="SparkException">Spark has no room for the workers, or kept losing them.</exception>
    public TModel Fit<TModel>(Estimator<TModel> estimator, SparkRows rows, SparkFitOptions options, Job? job = null)
        where TModel : Transformer
    {
        ArgumentNullException.ThrowIfNull(estimator);
        ArgumentNullException.ThrowIfNull(options);
        job = (job ?? Job.Default) with { Activity = $"Fitting {estimator.Name} on Spark" };
        var request = new FitRequest(estimator, Search: null, options.DropMissing) { Where = options.Where };
        return (TModel)new RemoteFit(this, rows, options, job).Run(request).Model;
    }

    /// <inheritdoc cref="Tune(GridSearch, SparkRows, SparkFitOptions, Job?)" />
    public TuningResult Tune(GridSearch search, SparkRows rows, Job? job = null) => Tune(search, rows, new SparkFitOptions(), job);

    /// <summary>Runs a search on Spark's executors, with the result that <see cref="GridSearch.Run" /> gives on the same rows.</summary>
    /// <param name="search">Its metric must be a built-in one. A frame that it validates on is sent along.</param>
    /// <param name="rows">The rows to learn from. They never pass through this process.</param>
    /// <param name="options">The number of workers, among others.</param>
    /// <param name="job">Cancellation, progress, warnings and statistics.</param>
    /// <inheritdoc cref="Fit{TModel}(Estimator{TModel}, SparkRows, SparkFitOptions, Job?)" path="/exception" />
    public TuningResult Tune(GridSearch search, SparkRows rows, SparkFitOptions options, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(search);
        ArgumentNullException.ThrowIfNull(options);
        job = (job ?? Job.Default) with { Activity = "Tuning on Spark" };
        var request = new FitRequest(Estimator: null, search, options.DropMissing) { Where = options.Where };
        return new RemoteFit(this, rows, options, job).Run(request).Tuning!;
    }
}

namespace SparkMl;

/// <summary>Tries every point of a grid on held-out rows, and fits the best.</summary>
/// <remarks>
/// Trials that have their leading stages in common share one fit of them per fold. Trials that differ only in thresholds share the
/// classifier too.
/// </remarks>
/// <param name="Grid">The estimator or pipeline, and the values to try.</param>
public sealed record GridSearch(ParamGrid Grid)
{
    /// <summary>What ranks the trials. If null, RMSE for a regressor and otherwise accuracy.</summary>
    public Metric? Metric { get; init; }

    /// <summary>Which rows the trials are scored on. The default is three folds.</summary>
    public Validation Validation { get; init; } = Validation.Folds(3);

    /// <summary>The column whose values are dealt evenly. If null, a classifier's label, if the data has it.</summary>
    public string? StratifyBy { get; init; }

    /// <summary>Decides which rows are held out.</summary>
    public long Seed { get; init; }

    /// <summary>Runs the trials. One that fails is reported through <see cref="Job.Warn" />; if all do, it throws.</summary>
    public TuningResult Run(Frame data, Job? job = null)
    {
        job = (job ?? Job.Default) with { Activity = "Tuning" };
        Goal? goal = Grid.Estimator.FindGoal();
        Metric metric = Metric ?? (goal is { IsClass: false } ? Metric.Rmse : Metric.Accuracy);
        if (metric.NeedsClasses && goal is { IsClass: false })
        {
            throw new ParameterException($"The metric {Display.Quote(metric.Name)} is for classifiers. For a regressor, try rmse.");
        }

        var contest = new Contest(Grid.Candidates(), metric, job);
        contest.CheckSchema(data.Schema);
        string? label = goal is null ? null : data.Schema.Find(goal.LabelCol)?.Name;
        Fold[] folds = Validation.Deal(data, StratifyBy ?? (goal is { IsClass: true } ? label : null), Seed, job with { Progress = null });
        if (label is not null && folds[0].Validation.Schema.Find(label) is null)
        {
            throw new SchemaException($"The validation rows have no column {Display.Quote(label)} to score the trials against.");
        }

        PipelineModel? winner = contest.Run(folds, keepBest: !Validation.HoldsOutRows);
        Trial[] trials = contest.Ranking();
        winner ??= trials[0].Pipeline.Fit(data, job);
        contest.BookTimeTo(winner);
        return new TuningResult(winner, trials, metric);
    }
}

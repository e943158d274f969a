using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SparkMl;

/// <summary>One run of a grid search: the candidates' scores and failures so far.</summary>
internal sealed class Contest(Candidate[] candidates, Metric metric, Job job)
{
    private readonly Trial[] _trials = Array.ConvertAll(candidates, candidate => new Trial(candidate));
    private readonly TimeSpan[] _timePerStage = new TimeSpan[candidates[0].Stages.Length];
    private readonly List<double> _baselines = [];

    // Every trial would say the same of the validation rows, which is said once.
    private readonly Action<string> _warnOfScoring = job.WarnOnce();

    /// <summary>The mean score of a constant answer, or null if it has none.</summary>
    public double? BaselineScore => Trial.Mean(_baselines) is var mean && double.IsNaN(mean) ? null : mean;

    /// <summary>The class whose curve the metric measures, if it measures one.</summary>
    public string? PositiveClass { get; private set; }

    /// <summary>Rules out the candidates with a wrong column or parameter, before any row is read. Returns a survivor's columns.</summary>
    /// <remarks>Each first adapts to the data. What weighs the scores, or has a role in any candidate, is a feature of none.</remarks>
    public Schema CheckSchema(Schema schema, string? weightCol)
    {
        IEnumerable<string> sideColumns = candidates.SelectMany(candidate => candidate.Pipeline.SideColumns());
        string[] reserved = [.. sideColumns.Append(weightCol).OfType<string>().Distinct()];
        Schema? output = null;
        foreach (Trial trial in _trials)
        {
            Attempt(trial, () =>
            {
                trial.Candidate = trial.Candidate.Adapt(schema, reserved);
                output = trial.Candidate.Pipeline.TransformSchema(schema);
            });
        }

        RequireSurvivor();
        return output!;
    }

    /// <summary>Scores the candidates on every fold. Returns the best model of a single fold and its warnings, if asked to.</summary>
    public (PipelineModel Model, string[] Warnings)? Run(Frame data, Fold[] folds, EvaluationOptions options, bool keepBest)
    {
        Trial[] order = [.. _trials.OrderBy(trial => trial.Candidate.SharingOrder, StringComparer.Ordinal)];
        (Trial Trial, PipelineModel Model)? best = null;
        long done = 0;
        long total = (long)folds.Length * order.Length;
        job.Report(done, total);
        foreach ((int index, Fold fold) in folds.Index())
        {
            var fitter = new FoldFitter(data, fold);
            foreach (Trial trial in order)
            {
                Attempt(trial, () => Score(trial, fitter, options, isLastFold: index == folds.Length - 1));
                if (trial.Error is null && _baselines.Count == index)
                {
                    _baselines.Add(ScoreBaseline(fitter, options));
                }

                if (keepBest && trial.Error is null && (best is null || Rank(trial).CompareTo(Rank(best.Value.Trial)) < 0))
                {
                    best = (trial, new PipelineModel(fitter.Models));
                }

                done++;
                job.Report(done, total);
            }
        }

        RequireSurvivor();
        return best is { } winner ? (winner.Model, winner.Trial.Warnings) : null;
    }

    /// <summary>The trials from best to worst. It warns of each that failed.</summary>
    public Trial[] Ranking()
    {
        Trial[] trials = [.. _trials.OrderBy(Rank)];
        foreach (Trial trial in trials.Where(trial => trial.Error is not null))
        {
            job.Warn?.Invoke($"The trial {trial} failed: {trial.Error!.Message}");
        }

        return trials;
    }

    /// <summary>Counts the time of all trials as that of the winner's stages, so that the job's statistics hold no other model.</summary>
    public void BookTimeTo(PipelineModel winner)
    {
        foreach ((Transformer stage, TimeSpan time) in winner.Stages.Zip(_timePerStage))
        {
            job.Statistics?.Book(stage, time);
        }
    }

    private (bool Failed, double Loss, int Index) Rank(Trial trial) =>
        (trial.Error is not null, trial.Error is null ? trial.Score * (metric.LargerIsBetter ? -1 : 1) : 0, trial.Candidate.Index);

    private void Attempt(Trial trial, Action work)
    {
        job.Cancellation.ThrowIfCancellationRequested();
        if (trial.Error is not null)
        {
            return;
        }

        long start = Stopwatch.GetTimestamp();
        try
        {
            work();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            trial.Error = error;
        }

        trial.Time += Stopwatch.GetElapsedTime(start);
    }

    private void Score(Trial trial, FoldFitter fitter, EvaluationOptions options, bool isLastFold)
    {
        JobStatistics statistics = job.Statistics?.ForPart() ?? new();
        Job quiet = job.Muted() with { Progress = null, Statistics = statistics };
        try
        {
            Frame scored = fitter.Fit(trial.Candidate, quiet);

            // A fold may well hold a class that its training rows lack, but a separate frame should not.
            Job scoring = fitter.HoldsOutRows ? quiet : quiet with { Warn = _warnOfScoring };
            Record(trial, metric.Measure(scored, options, scoring), isLastFold);
        }
        finally
        {
            trial.Warnings = [.. fitter.Warnings];
            job.Statistics?.BookReading(statistics.Reading);
            foreach ((int position, Transformer model) in fitter.Models.Index())
            {
                _timePerStage[position] += statistics.Of(model);
            }
        }
    }

    private void Record(Trial trial, Measurement measured, bool isLastFold)
    {
        bool canSkip = measured.BlamesRows && !(isLastFold && trial.Scores.All(double.IsNaN));
        if (canSkip)
        {
            trial.Scores.Add(double.NaN);
            trial.WhySkipped = measured.Reason?.TrimEnd('.');
        }
        else if (measured.BlamesRows || double.IsNaN(measured.Value))
        {
            string reason = measured.Reason is null ? "" : $": {measured.Reason.TrimEnd('.')}";
            throw new BadDataException($"The metric {Display.Quote(metric.Name)} is not defined on the held-out rows{reason}.");
        }
        else
        {
            trial.Scores.Add(measured.Value);
            PositiveClass = measured.PositiveClass;
        }
    }

    private double ScoreBaseline(FoldFitter fitter, EvaluationOptions options)
    {
        Job quiet = job with { Progress = null, Statistics = null };
        return Baseline.Measure(metric, fitter.LearnerRows, fitter.Scored.Schema, options, quiet) is { BlamesRows: false } measured
            ? measured.Value
            : double.NaN;
    }

    private void RequireSurvivor()
    {
        if (_trials.All(trial => trial.Error is not null))
        {
            // They may explain the failure.
            foreach (string warning in _trials[0].Warnings)
            {
                job.Warn?.Invoke(warning);
            }

            ExceptionDispatchInfo.Throw(_trials[0].Error!);
        }
    }
}

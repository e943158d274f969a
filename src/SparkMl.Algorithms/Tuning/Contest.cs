using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SparkMl;

/// <summary>One run of a grid search: the candidates' scores and failures so far.</summary>
internal sealed class Contest(Candidate[] candidates, Metric metric, Job job)
{
    private readonly Trial[] _trials = Array.ConvertAll(candidates, candidate => new Trial(candidate));
    private readonly StageTimes _times = new(candidates[0].Stages.Length);
    private readonly List<double> _baselines = [];

    // Every trial would say the same of the validation rows, which is said once.
    private readonly Action<string> _warnOfScoring = job.WarnOnce();

    /// <summary>The mean score of a constant answer, or null if it has none.</summary>
    public double? BaselineScore => Trial.Mean(_baselines) is var mean && double.IsNaN(mean) ? null : mean;

    /// <summary>The class whose curve the metric measures, if it measures one.</summary>
    public string? PositiveClass { get; private set; }

    /// <summary>The stages of the first candidate that has not failed.</summary>
    public Pipeline Survivor => _trials.First(trial => trial.Error is null).Candidate.Pipeline;

    /// <summary>Rules out the candidates with a wrong column or parameter, before any row is read. Returns a survivor's columns.</summary>
    /// <remarks>Each first adapts to the data. The search's own columns, and those with a role in any, are features of none.</remarks>
    public Schema CheckSchema(Schema schema, params string?[] ownColumns)
    {
        IEnumerable<string> sideColumns = candidates.SelectMany(candidate => candidate.Pipeline.SideColumns());
        string[] reserved = [.. sideColumns.Concat(ownColumns).OfType<string>().Distinct()];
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

    /// <summary>Scores the candidates on every fold. Returns the best model of a separate frame's one fold, and its warnings.</summary>
    /// <param name="data">All the rows to learn from.</param>
    /// <param name="folds">Those of the data.</param>
    /// <param name="deal">Deals the same folds from a copy of the data. Null if the one fold is the data and a separate frame.</param>
    /// <param name="options">The weights and the positive class.</param>
    public (PipelineModel Model, string[] Warnings)? Run(Frame data, Fold[] folds, Func<Frame, Fold[]>? deal, EvaluationOptions options)
    {
        Trial[] order = [.. _trials.OrderBy(trial => trial.Candidate.SharingOrder, StringComparer.Ordinal)];
        var heats = new Heats(order, folds.Length, new Scoring(metric, options, HoldsOutRows: deal is not null), _times, job);
        heats.Run(data, folds, deal);

        // They may have ended in any order, and some for nothing. Only what follows in this order counts.
        for (int fold = 0; fold < folds.Length; fold++)
        {
            foreach ((int place, Trial trial) in order.Index().Where(entry => entry.Item.Error is null))
            {
                Record(trial, heats[fold, place], isLastFold: fold == folds.Length - 1);
                if (trial.Error is null && _baselines.Count == fold)
                {
                    BaselineOutcome baseline = heats.BaselineOf(fold, place);
                    Array.ForEach(baseline.Warnings, warning => job.Warn?.Invoke(warning));
                    _baselines.Add(baseline.Score);
                }
            }
        }

        RequireSurvivor();
        return heats.Best is { } best ? (best.Model, best.Trial.Warnings) : null;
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
    public void BookTimeTo(PipelineModel winner) => _times.BookTo(winner, job.Statistics);

    private (bool Failed, double Loss, int Index) Rank(Trial trial) =>
        (trial.Error is not null, trial.Error is null ? metric.LossOf(trial.Score) : 0, trial.Candidate.Index);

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

    private void Record(Trial trial, TrialOutcome outcome, bool isLastFold)
    {
        trial.Time += outcome.Time;
        trial.Warnings = outcome.Warnings;
        trial.Error = outcome.Error;
        Array.ForEach(outcome.ScoringWarnings, _warnOfScoring);
        Attempt(trial, () => Record(trial, outcome.Measured, isLastFold));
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

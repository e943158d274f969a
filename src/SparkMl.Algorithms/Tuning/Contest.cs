using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SparkMl;

/// <summary>One run of a grid search: the candidates' scores and failures so far.</summary>
internal sealed class Contest(Candidate[] candidates, Metric metric, Job job)
{
    private readonly Entry[] _entries = Array.ConvertAll(candidates, candidate => new Entry(candidate));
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
        foreach (Entry entry in _entries)
        {
            Attempt(entry, () =>
            {
                entry.Candidate = entry.Candidate.Adapt(schema, reserved);
                output = entry.Candidate.Pipeline.TransformSchema(schema);
            });
        }

        RequireSurvivor();
        return output!;
    }

    /// <summary>Scores the candidates on every fold. Returns the best model of a single fold and its warnings, if asked to.</summary>
    public (PipelineModel Model, string[] Warnings)? Run(Frame data, Fold[] folds, EvaluationOptions options, bool keepBest)
    {
        Entry[] order = [.. _entries.OrderBy(entry => entry.Candidate.SharingOrder, StringComparer.Ordinal)];
        (Entry Entry, PipelineModel Model)? best = null;
        long done = 0;
        long total = (long)folds.Length * order.Length;
        job.Report(done, total);
        foreach ((int index, Fold fold) in folds.Index())
        {
            var fitter = new FoldFitter(data, fold);
            foreach (Entry entry in order)
            {
                Attempt(entry, () => Score(entry, fitter, options, isLastFold: index == folds.Length - 1));
                if (entry.Error is null && _baselines.Count == index)
                {
                    _baselines.Add(ScoreBaseline(fitter, options));
                }

                if (keepBest && entry.Error is null && (best is null || Rank(entry).CompareTo(Rank(best.Value.Entry)) < 0))
                {
                    best = (entry, new PipelineModel(fitter.Models));
                }

                done++;
                job.Report(done, total);
            }
        }

        RequireSurvivor();
        return best is { } winner ? (winner.Model, winner.Entry.Warnings) : null;
    }

    /// <summary>The trials from best to worst. It warns of each that failed.</summary>
    public Trial[] Ranking()
    {
        Trial[] trials =
        [
            .. _entries.OrderBy(Rank).Select(entry => new Trial(entry.Candidate, entry.Scores, entry.Error, entry.Time, entry.WhySkipped)),
        ];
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

    private (bool Failed, double Loss, int Index) Rank(Entry entry) => (
        entry.Error is not null,
        entry.Error is null ? Trial.Mean(entry.Scores) * (metric.LargerIsBetter ? -1 : 1) : 0,
        entry.Candidate.Index);

    private void Attempt(Entry entry, Action work)
    {
        job.Cancellation.ThrowIfCancellationRequested();
        if (entry.Error is not null)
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
            entry.Error = error;
        }

        entry.Time += Stopwatch.GetElapsedTime(start);
    }

    private void Score(Entry entry, FoldFitter fitter, EvaluationOptions options, bool isLastFold)
    {
        JobStatistics statistics = job.Statistics?.ForPart() ?? new();
        Job quiet = job.Muted() with { Progress = null, Statistics = statistics };
        try
        {
            Frame scored = fitter.Fit(entry.Candidate, quiet);

            // A fold may well hold a class that its training rows lack, but a separate frame should not.
            Job scoring = fitter.HoldsOutRows ? quiet : quiet with { Warn = _warnOfScoring };
            Record(entry, metric.Measure(scored, options, scoring), isLastFold);
        }
        finally
        {
            entry.Warnings = [.. fitter.Warnings];
            job.Statistics?.BookReading(statistics.Reading);
            foreach ((int position, Transformer model) in fitter.Models.Index())
            {
                _timePerStage[position] += statistics.Of(model);
            }
        }
    }

    private void Record(Entry entry, Measurement measured, bool isLastFold)
    {
        bool canSkip = measured.BlamesRows && !(isLastFold && entry.Scores.All(double.IsNaN));
        if (canSkip)
        {
            entry.Scores.Add(double.NaN);
            entry.WhySkipped = measured.Reason?.TrimEnd('.');
        }
        else if (measured.BlamesRows || double.IsNaN(measured.Value))
        {
            string reason = measured.Reason is null ? "" : $": {measured.Reason.TrimEnd('.')}";
            throw new BadDataException($"The metric {Display.Quote(metric.Name)} is not defined on the held-out rows{reason}.");
        }
        else
        {
            entry.Scores.Add(measured.Value);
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
        if (_entries.All(entry => entry.Error is not null))
        {
            // They may explain the failure.
            foreach (string warning in _entries[0].Warnings)
            {
                job.Warn?.Invoke(warning);
            }

            ExceptionDispatchInfo.Throw(_entries[0].Error!);
        }
    }

    private sealed class Entry(Candidate candidate)
    {
        public Candidate Candidate { get; set; } = candidate;

        /// <summary>NaN for a fold that could not be scored.</summary>
        public List<double> Scores { get; } = [];

        public string? WhySkipped { get; set; }

        /// <summary>Those of its latest fit.</summary>
        public string[] Warnings { get; set; } = [];

        public Exception? Error { get; set; }

        public TimeSpan Time { get; set; }
    }
}

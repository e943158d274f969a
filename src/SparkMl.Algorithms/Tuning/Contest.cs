using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SparkMl;

/// <summary>One run of a grid search: the candidates' scores and failures so far.</summary>
internal sealed class Contest(Candidate[] candidates, Metric metric, Job job)
{
    private readonly Entry[] _entries = Array.ConvertAll(candidates, candidate => new Entry(candidate));
    private readonly TimeSpan[] _timePerStage = new TimeSpan[candidates[0].Stages.Length];

    /// <summary>Rules out the candidates with a wrong column or parameter, before any row is read.</summary>
    public void CheckSchema(Schema schema)
    {
        foreach (Entry entry in _entries)
        {
            Attempt(entry, () => entry.Candidate.Pipeline.TransformSchema(schema));
        }

        RequireSurvivor();
    }

    /// <summary>Scores the candidates on every fold. Returns the best model of a single fold, if it is to be kept.</summary>
    public PipelineModel? Run(Fold[] folds, bool keepBest)
    {
        Entry[] order = [.. _entries.OrderBy(entry => entry.Candidate.SharingOrder, StringComparer.Ordinal)];
        (Entry Entry, PipelineModel Model)? best = null;
        (long done, long total) = (0, (long)folds.Length * order.Length);
        job.Report(done, total);
        foreach (Fold fold in folds)
        {
            var fitter = new FoldFitter(fold);
            foreach (Entry entry in order)
            {
                Attempt(entry, () => Score(entry, fitter));
                if (keepBest && entry.Error is null && (best is null || Rank(entry).CompareTo(Rank(best.Value.Entry)) < 0))
                {
                    best = (entry, new PipelineModel(fitter.Models));
                }

                job.Report(++done, total);
            }
        }

        RequireSurvivor();
        return best?.Model;
    }

    /// <summary>The trials from best to worst. It warns of each that failed.</summary>
    public Trial[] Ranking()
    {
        Trial[] trials = [.. _entries.OrderBy(Rank).Select(entry => new Trial(entry.Candidate, entry.Scores, entry.Error, entry.Time))];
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
        entry.Error is null ? entry.Scores.Average() * (metric.LargerIsBetter ? -1 : 1) : 0,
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

    private void Score(Entry entry, FoldFitter fitter)
    {
        JobStatistics statistics = job.Statistics?.ForPart() ?? new();
        Job quiet = job with { Progress = null, Statistics = statistics };
        try
        {
            double score = metric.Score(fitter.Fit(entry.Candidate, quiet), quiet);
            entry.Scores.Add(double.IsNaN(score)
                ? throw new BadDataException($"The metric {Display.Quote(metric.Name)} is not defined on the held-out rows.")
                : score);
        }
        finally
        {
            job.Statistics?.Book(JobStatistics.ReadingAccount, statistics.Reading);
            foreach ((int position, Transformer model) in fitter.Models.Index())
            {
                _timePerStage[position] += statistics.Of(model);
            }
        }
    }

    private void RequireSurvivor()
    {
        if (_entries.All(entry => entry.Error is not null))
        {
            ExceptionDispatchInfo.Throw(_entries[0].Error!);
        }
    }

    private sealed class Entry(Candidate candidate)
    {
        public Candidate Candidate => candidate;

        public List<double> Scores { get; } = [];

        public Exception? Error { get; set; }

        public TimeSpan Time { get; set; }
    }
}

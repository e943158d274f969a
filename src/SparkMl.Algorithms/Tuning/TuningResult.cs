using System.Globalization;
using System.Text.Json.Serialization;
using SparkMl.Metrics;

namespace SparkMl;

/// <summary>What a <see cref="GridSearch" /> found. Its text is the table of all trials.</summary>
public sealed class TuningResult
{
    internal const string BestTrial = "the best trial";

    internal TuningResult(PipelineModel bestModel, Trial[] trials, Metric metric)
    {
        BestModel = bestModel;
        Trials = trials.AsReadOnly();
        Metric = metric;
    }

    /// <summary>The best trial's stages, fitted on all the data. A separate validation frame is not learned from.</summary>
    [JsonIgnore]
    public PipelineModel BestModel { get; }

    /// <summary>The first of <see cref="Trials" />.</summary>
    public Trial Best => Trials[0];

    /// <summary>All trials, from best to worst, and then those that failed. Equal ones keep the order of the grid.</summary>
    public IReadOnlyList<Trial> Trials { get; }

    /// <summary>What ranked them.</summary>
    public Metric Metric { get; }

    /// <summary>The class that was named as positive, else the one whose curve the metric measures, else null.</summary>
    public string? PositiveClass { get; internal init; }

    /// <summary>The column that weighed the held-out rows, or null.</summary>
    public string? WeightCol { get; internal init; }

    /// <summary>
    /// The score, on the same held-out rows, of always answering the training rows' commonest class (with the classes' shares as
    /// probabilities) or their mean. Null for a metric of your own.
    /// </summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double? BaselineScore { get; internal init; }

    /// <summary>The best trial's errors on its held-out rows beside the naive forecast's, if the validation is by time.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ErrorsOverTime? OverTime { get; internal init; }

    /// <summary>Which folds the scores leave out and why, or null if they count all.</summary>
    public string? SkippedFolds
    {
        get
        {
            int skipped = Best.FoldScores.Count(double.IsNaN);
            string reason = Best.WhySkipped is { } why ? $": {why}" : "";
            return skipped == 0
                ? null
                : $"The scores leave out {Display.Count(skipped)} of {Display.Count(Best.FoldScores.Count)} folds, " +
                    $"where {Display.Quote(Metric.Name)} is undefined{reason}.";
        }
    }

    /// <summary>How the rows were held out, unless that was at random.</summary>
    internal string? HeldOutBy { get; init; }

    private bool HasSpread => Trials.Any(trial => trial.Spread > 0);

    /// <inheritdoc />
    public override string ToString() => $"{Display.Table(Table())}\n\n{string.Join('\n', Notes())}".TrimEnd();

    /// <summary>A row of headings, and a row for each trial.</summary>
    internal string[][] Table()
    {
        bool hasSpread = HasSpread;
        string[] Row(string rank, IEnumerable<object?> values, string score, string spread, string seconds, string error) =>
            [rank, .. values.Select(Trial.Show), score, .. hasSpread ? [spread] : Array.Empty<string>(), seconds, Trial.Show(error)];

        return
        [
            Row("rank", Best.Parameters.Keys, Trial.Show(Metric.Name), "spread", "seconds", ""),
            .. Trials.Select((trial, index) => Row(
                Display.Number(index + 1),
                trial.Parameters.Values,
                trial.Error is null ? Format(trial.Score, "G6") : "failed",
                double.IsNaN(trial.Spread) ? "" : $"±{Format(trial.Spread, "G3")}",
                Format(trial.Time.TotalSeconds, "F2"),
                trial.Error?.Message ?? "")),
        ];
    }

    /// <summary>What a reader of the table needs to know, a sentence each.</summary>
    internal IEnumerable<string> Notes()
    {
        if (BaselineScore is { } baseline)
        {
            string answer = Metric.NeedsClasses ? "the commonest class" : "the mean";
            yield return $"The baseline, always answering {answer}, scores {Format(baseline, "G6")}.";
        }

        if (HeldOutBy is not null)
        {
            yield return HeldOutBy;
        }

        if (OverTime is not null)
        {
            yield return OverTime.Describe(BestTrial);
        }

        if (HasSpread || Best.FoldScores.Count(score => !double.IsNaN(score)) > 1)
        {
            yield return HasSpread
                ? "The spread is the standard deviation over the folds."
                : "There is no spread: each trial scores the same on all folds.";
        }

        if (SkippedFolds is { } skipped)
        {
            yield return skipped;
        }

        if (PositiveClass is not null)
        {
            yield return $"The positive class is {Display.Quote(PositiveClass)}.";
        }

        if (WeightCol is not null)
        {
            yield return $"The held-out rows are weighted by column {Display.Quote(WeightCol)}.";
        }
    }

    private static string Format(double value, string format) =>
        double.IsNaN(value) ? "undefined" : value.ToString(format, CultureInfo.InvariantCulture);
}

using System.Globalization;

namespace SparkMl;

/// <summary>What a <see cref="GridSearch" /> found. Its text is the table of all trials.</summary>
public sealed class TuningResult
{
    internal TuningResult(PipelineModel bestModel, Trial[] trials, Metric metric) =>
        (BestModel, Trials, Metric) = (bestModel, trials.AsReadOnly(), metric);

    /// <summary>The best trial's stages, fitted on all the data. A separate validation frame is not learned from.</summary>
    public PipelineModel BestModel { get; }

    /// <summary>The first of <see cref="Trials" />.</summary>
    public Trial Best => Trials[0];

    /// <summary>All trials, from best to worst, and then those that failed. Equal ones keep the order of the grid.</summary>
    public IReadOnlyList<Trial> Trials { get; }

    /// <summary>What ranked them.</summary>
    public Metric Metric { get; }

    /// <inheritdoc />
    public override string ToString()
    {
        string[][] rows = Table();
        int[] widths = [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Max(row => row[column].Length))];
        return string.Join('\n', rows.Select(row => string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd()));
    }

    /// <summary>A row of headings, and a row for each trial.</summary>
    internal string[][] Table() =>
    [
        ["rank", .. Best.Parameters.Keys.Select(Trial.Show), Trial.Show(Metric.Name), "seconds", ""],
        .. Trials.Select((trial, index) => (string[])
        [
            Display.Number(index + 1),
            .. trial.Parameters.Values.Select(Trial.Show),
            trial.Error is null ? trial.Score.ToString("G6", CultureInfo.InvariantCulture) : "failed",
            trial.Time.TotalSeconds.ToString("F2", CultureInfo.InvariantCulture),
            Trial.Show(trial.Error?.Message ?? ""),
        ]),
    ];
}

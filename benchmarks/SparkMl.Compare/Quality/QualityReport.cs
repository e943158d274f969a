namespace SparkMl.Compare;

/// <summary>Prints held-out losses as a Markdown table, and sums up the large tables.</summary>
internal sealed class QualityReport(TextWriter output)
{
    // On fewer rows, the folds' noise hides what defaults change.
    private const int LargeRows = 4_000;

    private readonly List<(string Name, double Ratio)> _large = [];

    public void WriteHeader() => output.WriteLine("""
        | Table | Rows | Loss | SparkMl | LightGBM | XGBoost | Ours / the better | Our rounds | Seconds | LightGBM | XGBoost |
        | --- | ---: | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |
        """);

    /// <summary>Writes a table's row. Of the peers' folds, it takes as many as we ran.</summary>
    public void WriteRow(QualityTable table, int rows, FoldResult[] ours, params FoldResult[][] peers)
    {
        FoldResult[] means = [.. peers.Prepend(ours).Select(folds => FoldResult.Mean(folds[..ours.Length]))];
        double ratio = means[0].Loss / means.Skip(1).Min(peer => peer.Loss);
        if (rows >= LargeRows)
        {
            _large.Add((table.Name, ratio));
        }

        string[] cells =
        [
            table.Name,
            $"{rows:N0}",
            table.HasClasses ? "log" : "squared",
            .. means.Select(side => Comparison.FormatScore(side.Loss)),
            rows >= LargeRows ? $"**{ratio:F3}**" : $"{ratio:F3}",
            $"{means[0].Rounds:F0}",
            .. means.Select(side => $"{side.Seconds:F2}"),
        ];
        output.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    public void WriteSummary()
    {
        if (_large.Count > 0)
        {
            double mean = Math.Exp(_large.Average(table => Math.Log(table.Ratio)));
            (string name, double worst) = _large.MaxBy(table => table.Ratio);
            output.WriteLine();
            output.WriteLine($"From {LargeRows:N0} rows on, the geometric mean is {mean:F3}, and the worst ratio {worst:F3} ({name}).");
        }
    }
}

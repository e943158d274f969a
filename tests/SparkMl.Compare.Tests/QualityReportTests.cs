using System.Globalization;

namespace SparkMl.Compare.Tests;

public class QualityReportTests
{
    [Fact]
    public void The_ratio_is_to_the_peer_with_the_lower_mean_over_the_folds_that_we_ran()
    {
        string[] lines = Write(report => report.WriteRow(Table("a"), 5000, Folds(1, 2), Folds(1, 5, 0), Folds(2, 2, 99)));

        lines[0].Should().Be("| a | 5,000 | log | 1.5 | 3 | 2 | **0.750** | 100 | 0.50 | 0.50 | 0.50 |");
    }

    [Fact]
    public void Only_large_tables_count_towards_the_geometric_mean_and_the_worst()
    {
        string[] lines = Write(report =>
        {
            report.WriteRow(Table("good"), 4000, Folds(1), Folds(8), Folds(9));
            report.WriteRow(Table("bad"), 9000, Folds(2), Folds(3), Folds(1));
            report.WriteRow(Table("small"), 3999, Folds(7), Folds(1), Folds(1));
        });

        lines[^1].Should().Be("From 4,000 rows on, the geometric mean is 0.500, and the worst ratio 2.000 (bad).");
    }

    private static QualityTable Table(string name) => new(name, "file", "label", HasClasses: true);

    private static FoldResult[] Folds(params double[] losses) => [.. losses.Select(loss => new FoldResult(loss, 0.5, 100))];

    private static string[] Write(Action<QualityReport> writeRows)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var output = new StringWriter();
        var report = new QualityReport(output);
        writeRows(report);
        report.WriteSummary();
        return output.ToString().ReplaceLineEndings("\n").TrimEnd().Split('\n');
    }
}

using System.Globalization;
using static SparkMl.Metrics.TextTable;

namespace SparkMl.Metrics;

/// <summary>Writes a classification report as text that is safe to print in a terminal.</summary>
internal static class ClassificationText
{
    private const int MaxMatrixLabels = 40;

    public static string Format(ClassificationReport report)
    {
        string[] sections = report.Labels.Count == 0 ? [Accuracy(report)] : [Matrix(report), Scores(report), Accuracy(report)];
        return string.Join(Environment.NewLine + Environment.NewLine, sections);
    }

    private static string Matrix(ClassificationReport report)
    {
        if (report.Labels.Count > MaxMatrixLabels)
        {
            return $"The confusion matrix is left out: it has {Count(report.Labels.Count)} labels, more than {MaxMatrixLabels}.";
        }

        string[] labels = [.. report.Labels.Select(Escape)];
        List<string[]> rows = [["true \\ predicted", .. labels]];
        foreach ((string label, IReadOnlyList<long> counts) in labels.Zip(report.Confusion))
        {
            rows.Add([label, .. counts.Select(Count)]);
        }

        return TextTable.Format(rows);
    }

    private static string Scores(ClassificationReport report)
    {
        return TextTable.Format(
        [
            ["label", "precision", "recall", "F1", "support"],
            .. report.PerClass.Select(one => Row(Escape(one.Label), one.Precision, one.Recall, one.F1, one.Support)),
            Row("macro average", report.Macro.Precision, report.Macro.Recall, report.Macro.F1, report.Rows),
            Row("weighted average", report.Weighted.Precision, report.Weighted.Recall, report.Weighted.F1, report.Rows),
        ]);

        static string[] Row(string name, double precision, double recall, double f1, long support) =>
            [name, Score(precision), Score(recall), Score(f1), Count(support)];
    }

    private static string Accuracy(ClassificationReport report)
    {
        string line = $"accuracy {Score(report.Accuracy)} ({Count(report.Correct)} of {Count(report.Rows)})";
        return report.Unanswered == 0
            ? line
            : $"{line}{Environment.NewLine}unanswered {Count(report.Unanswered)} (no prediction, counted as wrong)";
    }

    private static string Score(double score) => score.ToString("F4", CultureInfo.InvariantCulture);

    private static string Escape(string label) => label.Length == 0 ? "\"\"" : string.Concat(label.Select(Escape));

    private static string Escape(char character) => character switch
    {
        '\t' => @"\t",
        '\n' => @"\n",
        '\r' => @"\r",
        _ when char.IsControl(character) || BreaksOrReordersLine(character) => $@"\u{(int)character:X4}",
        _ => character.ToString(),
    };

    // Unicode's line and paragraph separators, and its bidirectional embeddings, overrides and isolates.
    private static bool BreaksOrReordersLine(char character) =>
        character is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}

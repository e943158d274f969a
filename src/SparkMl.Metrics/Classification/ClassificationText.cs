using static SparkMl.Metrics.TextTable;

namespace SparkMl.Metrics;

/// <summary>Writes a classification report as text that is safe to print in a terminal.</summary>
internal static class ClassificationText
{
    private const int MaxMatrixLabels = 40;
    private const int MaxListedLabels = 8;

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
        foreach ((string label, IReadOnlyList<double> weights) in labels.Zip(report.ConfusionWeights))
        {
            rows.Add([label, .. weights.Select(Weight)]);
        }

        return TextTable.Format(rows);
    }

    private static string Scores(ClassificationReport report)
    {
        string table = TextTable.Format(
        [
            ["label", "precision", "recall", "F1", report.HasWeights ? "weight" : "support"],
            .. report.PerClass.Select(one => Row(Escape(one.Label), one.Precision, one.Recall, one.F1, one.Weight)),
            Row("macro average", report.Macro.Precision, report.Macro.Recall, report.Macro.F1, report.TotalWeight),
            Row("weighted average", report.Weighted.Precision, report.Weighted.Recall, report.Weighted.F1, report.TotalWeight),
        ]);
        string[] withoutRows = report.Rows == 0 ? [] : [.. report.PerClass.Where(one => one.Support == 0).Select(one => one.Label)];
        return table + ShownAsZero("precision", "never predicted", report.NeverPredicted) + ShownAsZero("recall", "no rows", withoutRows);

        static string[] Row(string name, double precision, double recall, double f1, double weight) =>
            [name, Score(precision), Score(recall), Score(f1), Weight(weight)];
    }

    private static string ShownAsZero(string score, string reason, string[] labels)
    {
        if (labels.Length == 0)
        {
            return "";
        }

        string listed = string.Join(", ", labels.Take(MaxListedLabels).Select(Escape));
        string rest = labels.Length > MaxListedLabels ? $" and {Count(labels.Length - MaxListedLabels)} more" : "";
        return $"{Environment.NewLine}{score} undefined, and shown as 0, for {listed}{rest}: {reason}";
    }

    private static string Accuracy(ClassificationReport report)
    {
        if (report.Rows == 0)
        {
            return $"accuracy undefined: {Reasons.NoRows}";
        }

        string basis = report.HasWeights ? $" by weight; {Count(report.Correct)} of {Count(report.Rows)} rows" : "";
        string line = $"accuracy {Score(report.Accuracy)} ({Weight(report.CorrectWeight)} of {Weight(report.TotalWeight)}{basis})";
        return report.Unanswered == 0
            ? line
            : $"{line}{Environment.NewLine}unanswered {Count(report.Unanswered)} (no prediction, counted as wrong)";
    }

    private static string Score(double score) => TextTable.Score(score, "F4");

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

using SparkMl.Metrics;

namespace SparkMl;

/// <summary>The parts of a report that tell how predictions compare with labels.</summary>
internal static class ScoreSections
{
    private const int MostHeatClasses = 40;
    private const int MostListedClasses = 200;

    public static string Of(HtmlReport report) =>
        (report.Classifier is { } scores ? Of(scores) : "") + (report.Regressor is { } errors ? Of(errors, report.ActualAndPredicted) : "");

    private static string Of(ClassifierEvaluation scores) => string.Concat(
        Figures(
            scores.Report.Rows,
            ("Accuracy", scores.Accuracy), ("Macro F1", scores.Report.Macro.F1), ("Log loss", scores.LogLoss), ("AUC", scores.Auc),
            ("Average precision", scores.Curves?.AreaUnderPrecisionRecall)),
        Confusion(scores.Report),
        PerClass(scores.Report),
        scores is { Curves: { } curves, Auc: >= 0 } ? Curves(curves) : "");

    private static string Of(RegressionReport errors, IReadOnlyList<Point> points)
    {
        double[] values = [.. points.SelectMany(point => new[] { point.X, point.Y })];
        string plot = new Plot(new Axis("Actual", values), new Axis("Predicted", values)).Diagonal().Dots(points)
            + (points.Count < errors.Rows ? Html.Note($"A random {Display.Count(points.Count)} of the rows.") : "");
        return Figures(errors.Rows, ("RMSE", errors.Rmse), ("MAE", errors.Mae), ("RMSLE", errors.Rmsle), ("R²", errors.R2))
            + (points.Count > 0 ? Html.Section("Predicted against actual", plot) : "");
    }

    private static string Figures(long rows, params (string Name, double? Value)[] figures) => Html.Section(
        "Scores",
        $"<dl><div><dt>Rows</dt><dd>{Display.Count(rows)}</dd></div>"
        + string.Concat(figures.Where(one => one.Value is not null)
            .Select(one =>
                $"<div><dt>{one.Name}</dt><dd>{Html.Number(one.Value!.Value, one.Value is > 1e4 and < 1e12 ? "N0" : "G4")}</dd></div>"))
        + "</dl>",
        wide: true);

    private static string Confusion(ClassificationReport report)
    {
        int[] shown = Commonest(report, MostHeatClasses);
        string Cell(int actual, int predicted)
        {
            // The root makes rare mistakes visible.
            long count = report.Confusion[actual][predicted];
            double heat = Math.Sqrt(count / Math.Max(1.0, report.PerClass[actual].Support));
            string color = actual == predicted ? "47 111 222" : "209 73 91";
            return $"<td style='background:rgb({color}/{Html.Number(0.7 * heat, "F2")})'>{Display.Count(count)}</td>";
        }

        return Html.Section(
            "Confusion matrix",
            Html.Table(
                ["", .. shown.Select(i => report.Labels[i])], shown.Select(i => (report.Labels[i], shown.Select(j => Cell(i, j)))), "heat")
            + Html.Note("Rows are true labels, and columns predictions. The colour shows the share of the row.")
            + Html.Shortened(shown.Length, report.Labels.Count, "classes, the commonest"),
            wide: shown.Length > 7);
    }

    private static string PerClass(ClassificationReport report)
    {
        int[] shown = Commonest(report, MostListedClasses);
        static IEnumerable<string> Cells(ClassScores one) =>
            [.. new[] { one.Precision, one.Recall, one.F1 }.Select(score => Html.Cell(Html.Number(score, "F4"))), Html.Cell(
                Display.Count(one.Support))];

        return Html.Section(
            "Per class",
            Html.Table(["Class", "Precision", "Recall", "F1", "Rows"], shown.Select(i => (report.Labels[i], Cells(report.PerClass[i]))))
            + Html.Shortened(shown.Length, report.Labels.Count, "classes, the commonest"));
    }

    private static int[] Commonest(ClassificationReport report, int most) =>
        [.. Enumerable.Range(0, report.Labels.Count).OrderByDescending(i => report.PerClass[i].Support).Take(most).Order()];

    private static string Curves(BinaryCurves curves)
    {
        static Plot Square(string x, string y) => new(new Axis(x, [0, 1]), new Axis(y, [0, 1]));
        Plot roc = Square("False positive rate", "True positive rate").Diagonal()
            .Line(curves.Roc().Select(point => new Point(point.FalsePositiveRate, point.TruePositiveRate)));
        Plot precision = Square("Recall", "Precision")
            .Line(curves.PrecisionRecall().Select(point => new Point(point.Recall, point.Precision)));
        return Html.Section("ROC curve", roc + Html.Note("The higher label is the positive one.")) + Html.Section(
            "Precision-recall curve", $"{precision}");
    }
}

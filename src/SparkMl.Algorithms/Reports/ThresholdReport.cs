using System.Globalization;
using SparkMl.Metrics;

namespace SparkMl;

/// <summary>The thresholds by which a classifier decided, and what others would have done on the same rows.</summary>
public sealed class ThresholdReport
{
    private static readonly double[] Steps = [0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];

    private ThresholdReport(FinalClassifier classifier, ClassifierEvaluation scores)
    {
        Thresholds = Thresholding.ByLabel(classifier);
        int column = scores.PositiveClass is null ? classifier.ColumnOfClass[^1] : scores.PositiveColumn;
        if (column < 0 || classifier.ThresholdAt(column) is not { } threshold)
        {
            return;
        }

        Threshold = threshold;
        PositiveClass = scores.PositiveClass ?? classifier.Classes.Names[^1];
        if (scores is { Curves: { } curves, Auc: >= 0 })
        {
            // A tie goes to the first of the probabilities.
            ThresholdPoint At(double step) => curves.At(column == 0 ? step : Math.BitIncrement(step)) with { Threshold = step };
            ThresholdPoint inForce = Counted(scores.Report, scores.Labels.IndexOf(PositiveClass), threshold);
            Points = [.. Steps.Where(step => step != threshold).Select(At).Append(inForce).OrderBy(point => point.Threshold)];
        }
    }

    /// <summary>The class that <see cref="Threshold" /> is about.</summary>
    public string? PositiveClass { get; }

    /// <summary>For a model of two classes, the probability or margin above which it predicts the positive one.</summary>
    public double? Threshold { get; }

    /// <summary>Each class's threshold by its label, or null if the model has none of its own.</summary>
    public IReadOnlyDictionary<string, double>? Thresholds { get; }

    /// <summary>Precision and recall at round thresholds and at the one in force. Empty without two classes and their curves.</summary>
    public IReadOnlyList<ThresholdPoint> Points { get; } = [];

    /// <summary>What is in force, in a line; or null if the most probable of many classes wins.</summary>
    internal string? Statement => Threshold is { } threshold
        ? $"threshold {Display.Number(threshold)} for {Display.Quote(PositiveClass!)}"
        : Thresholds is null ? null : ToText(Thresholds);

    /// <summary>Spells out thresholds by their labels, in a line.</summary>
    public static string ToText(IReadOnlyDictionary<string, double> thresholds) =>
        $"thresholds {string.Join(", ", thresholds.Select(one => $"{Display.Number(one.Value)} for {Display.Quote(one.Key)}"))}";

    /// <inheritdoc />
    public override string ToString() => Points.Count == 0
        ? Statement ?? ""
        : $"{Statement}\n\n{Display.Table([["threshold", "precision", "recall", "f1", ""], .. Rows()])}";

    internal static ThresholdReport? Of(Transformer model, ClassifierEvaluation scores) =>
        FinalClassifier.Find(model, scores.PredictionCol) is { } classifier ? new ThresholdReport(classifier, scores) : null;

    internal IEnumerable<string[]> Rows() => Points.Select(point => (string[])
    [
        Display.Number(point.Threshold),
        .. new[] { point.Precision, point.Recall, point.F1 }.Select(score => score.ToString("F4", CultureInfo.InvariantCulture)),
        point.Threshold == Threshold ? "in force" : "",
    ]);

    private static ThresholdPoint Counted(ClassificationReport report, int positive, double threshold)
    {
        double hits = report.ConfusionWeights[positive][positive];
        double called = report.ConfusionWeights.Sum(row => row[positive]);
        double missed = report.PerClass[positive].Weight - hits;
        return new ThresholdPoint(threshold, hits, called - hits, missed, report.TotalWeight - called - missed);
    }
}

using System.Globalization;
using SparkMl.Metrics;

namespace SparkMl;

/// <summary>How well a classifier did. Its text is the confusion matrix and the table of scores per class.</summary>
public sealed class ClassifierEvaluation
{
    internal ClassifierEvaluation(ClassList labels, ClassificationReport report, double? logLoss, BinaryCurves? curves) =>
        (Labels, Report, LogLoss, Curves, Auc) = (labels, report, logLoss, curves, curves?.AreaUnderRoc);

    /// <summary>The model's classes and any other labels in the data, in the order of the confusion matrix.</summary>
    public ClassList Labels { get; }

    /// <summary>The confusion matrix, and precision, recall and F1 per class and averaged.</summary>
    public ClassificationReport Report { get; }

    /// <summary>The share of rows predicted right.</summary>
    public double Accuracy => Report.Accuracy;

    /// <summary>The mean negative logarithm of the true class's probability, or null without probabilities.</summary>
    public double? LogLoss { get; }

    /// <summary>The area under the ROC curve, with the higher label as positive, or null unless the model has two classes.</summary>
    public double? Auc { get; }

    /// <summary>The ROC and precision-recall curves, or null unless the model has two classes.</summary>
    public BinaryCurves? Curves { get; }

    /// <inheritdoc />
    public override string ToString() => Report.ToString().TrimEnd() + Line("log loss", LogLoss) + Line("AUC", Auc);

    private static string Line(string name, double? value) =>
        value is null ? "" : string.Create(CultureInfo.InvariantCulture, $"\n{name} {value:F4}");
}

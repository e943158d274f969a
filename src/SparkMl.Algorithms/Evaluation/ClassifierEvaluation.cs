using System.Globalization;
using System.Text.Json.Serialization;
using SparkMl.Metrics;

namespace SparkMl;

/// <summary>How well a classifier did. Its text is the confusion matrix and the table of scores per class.</summary>
public sealed class ClassifierEvaluation
{
    internal ClassifierEvaluation(ClassList labels, ClassificationReport report, LogLoss? logLoss, BinaryCurves? curves, string? positive)
    {
        Labels = labels;
        Report = report;
        LogLoss = logLoss?.Value;
        Curves = curves;
        Auc = curves?.AreaUnderRoc;
        PositiveClass = positive;

        var undefined = new OrderedDictionary<string, string>(report.Undefined);
        foreach (string reason in logLoss?.Undefined.Values ?? [])
        {
            undefined[nameof(LogLoss)] = reason;
        }

        foreach ((string area, string reason) in curves?.Undefined.AsEnumerable() ?? [])
        {
            undefined[area == nameof(curves.AreaUnderRoc) ? nameof(Auc) : area] = reason;
        }

        Undefined = undefined;
    }

    /// <summary>The model's classes and any other labels in the data, in the order of the confusion matrix.</summary>
    public ClassList Labels { get; }

    /// <summary>The confusion matrix, precision, recall and F1 per class and averaged, and the baseline.</summary>
    public ClassificationReport Report { get; }

    /// <summary>The share of rows predicted right.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Accuracy => Report.Accuracy;

    /// <summary>The mean negative logarithm of the true class's probability, or null without probabilities.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double? LogLoss { get; }

    /// <summary>The class that was named as positive, else the higher of a model's two if it gives probabilities, else null.</summary>
    public string? PositiveClass { get; }

    /// <summary>The area under the ROC curve, or null without <see cref="Curves" />.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double? Auc { get; }

    /// <summary>The two curves of <see cref="PositiveClass" />. Null without one, or without probabilities.</summary>
    /// <remarks>A model of two classes gives a point when that class has the point's threshold t, and the other class 1 - t.</remarks>
    public BinaryCurves? Curves { get; }

    /// <summary>Why each score that is NaN is undefined, by the name of its property here, in the report or in the curves.</summary>
    public IReadOnlyDictionary<string, string> Undefined { get; }

    /// <summary>The column that was scored.</summary>
    internal string? PredictionCol { get; init; }

    /// <summary>The positive class's place among the model's probabilities, or -1.</summary>
    internal int PositiveColumn { get; init; }

    /// <inheritdoc />
    public override string ToString()
    {
        List<string> lines = [Report.ToString().TrimEnd()];
        if (Report.BaselineLabel is { } commonest)
        {
            lines.Add($"baseline {Score(Report.BaselineAccuracy)} (always answering the commonest class, {Display.Quote(commonest)})");
        }

        if (LogLoss is { } loss)
        {
            lines.Add($"log loss {Score(loss, nameof(LogLoss))}");
        }

        if (PositiveClass is not null)
        {
            lines.Add($"positive class {Display.Quote(PositiveClass)}");
        }

        if (Curves is not null)
        {
            lines.Add($"average precision {Score(Curves.AreaUnderPrecisionRecall, nameof(Curves.AreaUnderPrecisionRecall))}");
            lines.Add($"AUC {Score(Auc!.Value, nameof(Auc))}");
        }

        return string.Join('\n', lines);
    }

    private static string Score(double value) => value.ToString("F4", CultureInfo.InvariantCulture);

    private string Score(double value, string name) =>
        Undefined.TryGetValue(name, out string? reason) ? $"undefined: {reason}" : Score(value);
}

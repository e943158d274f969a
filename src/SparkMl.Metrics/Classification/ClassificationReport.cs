using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>An immutable snapshot of a confusion matrix and its scores. With no rows, every score is NaN.</summary>
/// <remarks>Scores follow the rows' weights. The members that are whole numbers count rows, whatever they weigh.</remarks>
public sealed class ClassificationReport
{
    internal ClassificationReport(string[] labels, ConfusionRow<long>[] counts, ConfusionRow<double>[] weights, bool hasWeights)
    {
        Labels = [.. labels];
        Confusion = [.. counts];
        ConfusionWeights = [.. weights];
        HasWeights = hasWeights;
        Rows = counts.Sum(row => row.Support);
        Correct = counts.Select((row, i) => row[i]).Sum();
        Unanswered = counts.Sum(row => row.Unanswered);
        TotalWeight = weights.Sum(row => row.Support);
        CorrectWeight = weights.Select((row, i) => row[i]).Sum();

        double[] predicted = ColumnTotals(weights);
        PerClass = [.. labels.Select((label, i) => Score(label, weights[i][i], predicted[i], weights[i].Support, counts[i].Support))];
        NeverPredicted = [.. labels.Where((_, i) => predicted[i] == 0 && PerClass[i].Support > 0)];

        ClassScores[] present = [.. PerClass.Where((scores, i) => scores.Support > 0 || predicted[i] > 0)];
        Macro = Average(present, _ => 1);
        Weighted = Average(present, scores => scores.Weight);

        ClassScores? commonest = Rows == 0 ? null : PerClass.MaxBy(scores => scores.Weight);
        BaselineLabel = commonest?.Label;
        BaselineAccuracy = commonest?.Weight / TotalWeight ?? double.NaN;
    }

    /// <summary>The labels in ascending order of their values, written in the invariant culture.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Counts by true label, then by predicted label, both in the order of <see cref="Labels"/>.</summary>
    public IReadOnlyList<IReadOnlyList<long>> Confusion { get; }

    /// <summary>The weight of the rows in each cell of <see cref="Confusion"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ConfusionWeights { get; }

    /// <summary>Whether any row weighs other than 1. Rows of weight 0 are absent.</summary>
    public bool HasWeights { get; }

    /// <summary>The number of rows, unanswered ones included.</summary>
    public long Rows { get; }

    /// <summary>The number of rows whose prediction is the true label.</summary>
    public long Correct { get; }

    /// <summary>The number of null or NaN predictions. They count as wrong, and are in no column of the matrix.</summary>
    public long Unanswered { get; }

    /// <summary>The weight of all rows.</summary>
    public double TotalWeight { get; }

    /// <summary>The weight of the rows whose prediction is the true label.</summary>
    public double CorrectWeight { get; }

    /// <summary>The share of all rows that are correct.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Accuracy => CorrectWeight / TotalWeight;

    /// <summary>The commonest true label, by weight; on a tie the lowest. Null without rows.</summary>
    public string? BaselineLabel { get; }

    /// <summary>The accuracy of always answering <see cref="BaselineLabel"/>.</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double BaselineAccuracy { get; }

    /// <summary>The scores of each class, in the order of <see cref="Labels"/>.</summary>
    public IReadOnlyList<ClassScores> PerClass { get; }

    /// <summary>The plain average over the classes that have a row or a prediction.</summary>
    public AverageScores Macro { get; }

    /// <summary>The average over the classes, each weighted by its rows.</summary>
    public AverageScores Weighted { get; }

    /// <summary>Why each score that is NaN is undefined, by the name of its property.</summary>
    public IReadOnlyDictionary<string, string> Undefined => Reasons.For(
        (nameof(Accuracy), Accuracy, Reasons.NoRows),
        (nameof(Macro), Macro.F1, Reasons.NoRows),
        (nameof(Weighted), Weighted.F1, Reasons.NoRows));

    /// <summary>The labels that have rows, but no precision of their own.</summary>
    internal string[] NeverPredicted { get; }

    /// <summary>The confusion matrix (up to 40 labels), the per-class table and the accuracy, as aligned plain text.</summary>
    public override string ToString() => ClassificationText.Format(this);

    private ClassScores Score(string label, double correct, double predicted, double weight, long rows)
    {
        return new ClassScores(label, Share(correct, predicted), Share(correct, weight), Share(2 * correct, predicted + weight), rows)
        {
            Weight = weight,
        };

        double Share(double part, double whole) => Rows == 0 ? double.NaN : whole == 0 ? 0 : part / whole;
    }

    private static double[] ColumnTotals(ConfusionRow<double>[] confusion)
    {
        double[] totals = new double[confusion.Length];
        foreach ((int column, double weight) in confusion.SelectMany(row => row.Cells))
        {
            totals[column] += weight;
        }

        return totals;
    }

    private static AverageScores Average(ClassScores[] classes, Func<ClassScores, double> weight)
    {
        double total = classes.Sum(weight);
        return new AverageScores(Mean(scores => scores.Precision), Mean(scores => scores.Recall), Mean(scores => scores.F1));

        double Mean(Func<ClassScores, double> score) => classes.Sum(scores => weight(scores) * score(scores)) / total;
    }
}

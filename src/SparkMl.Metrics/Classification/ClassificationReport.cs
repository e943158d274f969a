namespace SparkMl.Metrics;

/// <summary>An immutable snapshot of a confusion matrix and its scores. With no rows, every score is NaN.</summary>
public sealed class ClassificationReport
{
    internal ClassificationReport(string[] labels, ConfusionRow[] confusion)
    {
        Labels = [.. labels];
        Confusion = [.. confusion];
        Rows = confusion.Sum(row => row.Support);
        Correct = confusion.Select((row, i) => row[i]).Sum();
        Unanswered = confusion.Sum(row => row.Unanswered);

        long[] predictions = ColumnTotals(confusion);
        PerClass = [.. confusion.Select((row, i) => Score(labels[i], row[i], predictions[i], row.Support))];

        ClassScores[] present = [.. PerClass.Where((scores, i) => scores.Support > 0 || predictions[i] > 0)];
        Macro = Average(present, _ => 1);
        Weighted = Average(present, scores => scores.Support);
    }

    /// <summary>The labels in ascending order of their values, written in the invariant culture.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Counts by true label, then by predicted label, both in the order of <see cref="Labels"/>.</summary>
    public IReadOnlyList<IReadOnlyList<long>> Confusion { get; }

    /// <summary>The number of rows, unanswered ones included.</summary>
    public long Rows { get; }

    /// <summary>The number of rows whose prediction is the true label.</summary>
    public long Correct { get; }

    /// <summary>The number of null or NaN predictions. They count as wrong, and are in no column of the matrix.</summary>
    public long Unanswered { get; }

    /// <summary>The share of all rows that are correct.</summary>
    public double Accuracy => (double)Correct / Rows;

    /// <summary>The scores of each class, in the order of <see cref="Labels"/>.</summary>
    public IReadOnlyList<ClassScores> PerClass { get; }

    /// <summary>The plain average over the classes that have a row or a prediction.</summary>
    public AverageScores Macro { get; }

    /// <summary>The average over the classes, each weighted by its number of rows.</summary>
    public AverageScores Weighted { get; }

    /// <summary>The confusion matrix (up to 40 labels), the per-class table and the accuracy, as aligned plain text.</summary>
    public override string ToString() => ClassificationText.Format(this);

    private ClassScores Score(string label, long correct, long predictions, long support)
    {
        return new ClassScores(
            label, Share(correct, predictions), Share(correct, support), Share(2 * correct, predictions + support), support);

        double Share(long part, long whole) => Rows == 0 ? double.NaN : whole == 0 ? 0 : (double)part / whole;
    }

    private static long[] ColumnTotals(ConfusionRow[] confusion)
    {
        long[] totals = new long[confusion.Length];
        foreach ((int column, long count) in confusion.SelectMany(row => row.Cells))
        {
            totals[column] += count;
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

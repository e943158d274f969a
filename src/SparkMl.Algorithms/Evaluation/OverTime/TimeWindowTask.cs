namespace SparkMl;

/// <summary>Sorts the labels and losses of a partition by their times.</summary>
/// <param name="Labelled">The rows, with the label, the prediction and the next two columns.</param>
/// <param name="TimeCol">The times.</param>
/// <param name="SeriesCol">The series, or null if there is one.</param>
/// <param name="Classifier">What matches a classifier's answers with the labels, or null for a regressor.</param>
internal sealed partial record TimeWindowTask(LabelledRows Labelled, string TimeCol, string? SeriesCol, ClassifierScorer? Classifier)
    : IPartitionTask<TimeWindow>
{
    /// <summary>Earlier times are passed over.</summary>
    public long From { get; init; } = long.MinValue;

    public int MostCells { get; init; }

    /// <summary>The classes whose positions stand for the labels.</summary>
    public ClassList? Classes { get; init; }

    public static TimeWindowTask For(Schema scored, EvaluationOptions options)
    {
        string time = scored[options.TimeCol ?? throw new ParameterException("Errors over time need a TimeCol.")].Name;
        string? series = options.SeriesCol is { } name ? scored[name].Name : null;
        Field? prediction = options.PredictionCol is { } chosen ? scored.Find(chosen) : scored.FindPrediction();
        ClassifierScorer? classifier = prediction?.Classes is null ? null : ClassifierScorer.For(scored, options);
        LabelledRows labelled = classifier?.Examples ?? RegressorScorer.For(scored, options).Examples;
        string[] columns = [.. labelled.Columns.Take(2).Union(new[] { time, series }.OfType<string>())];
        return new TimeWindowTask(labelled with { Columns = columns }, time, series, classifier) { Classes = classifier?.Classes };
    }

    public TimeWindow Run(Partition partition, TaskContext context)
    {
        Partition rows = Labelled.Take(partition, out double[]? weights, areQuantities: Classifier is null);
        long[] times = new TimeScale(rows.Schema[TimeCol]).KeysOf(rows);
        long[]? series = SeriesCol is null ? null : GroupKeys.Of(rows, SeriesCol);
        (double[] labels, double[] losses) = Classifier is null ? SquaredErrors(rows) : Mistakes(rows, Classifier);
        List<TimeCell> cells = [];
        for (int row = 0; row < times.Length; row++)
        {
            if (times[row] >= From)
            {
                double weight = weights?[row] ?? 1;
                cells.Add(new TimeCell(times[row], series?[row] ?? 0, labels[row], Rows: 1, weight, weight * losses[row]));
            }
        }

        cells.Sort();
        return TimeWindow.Of(cells, end: long.MaxValue, latest: times.DefaultIfEmpty(long.MinValue).Max(), MostCells);
    }

    private static (double[] Labels, double[] Losses) SquaredErrors(Partition rows)
    {
        double[] labels = rows.Numbers(0).ToArray();
        return (labels, [.. labels.Zip(rows.Numbers(1).ToArray(), (label, answer) => (label - answer) * (label - answer))]);
    }

    private (double[] Labels, double[] Losses) Mistakes(Partition rows, ClassifierScorer classifier)
    {
        (LabelGroups actual, bool[] areRight) = classifier.Judge(rows);
        int[] positions = Classes!.PositionsOf(actual.Classes);
        var names = new TextColumn(actual.Classes.Names.ToArray());

        // A label that the model never saw comes after its classes, by as much of a hash as a double holds.
        double[] numbers = [.. positions.Select((position, i) => position >= 0 ? position : Classes.Count + (double)(names.Hash(i) >> 12))];
        return (Array.ConvertAll(actual.ClassOfRow, i => numbers[i]), Array.ConvertAll(areRight, isRight => isRight ? 0.0 : 1.0));
    }
}

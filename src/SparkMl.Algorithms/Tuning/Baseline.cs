using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Scores a model that reads no feature: it answers the training rows' commonest class, or their mean.</summary>
internal static class Baseline
{
    /// <summary>Null if the metric is the user's own, or the labels that are scored are not those of the fold.</summary>
    /// <param name="metric">What to measure.</param>
    /// <param name="fold">The rows as a trial's learner got them.</param>
    /// <param name="scored">The columns of that trial's output.</param>
    /// <param name="options">The weights and the positive class.</param>
    /// <param name="job">Where the work runs.</param>
    public static Measurement? Measure(Metric metric, Fold fold, Schema scored, EvaluationOptions options, Job job)
    {
        if (scored.FindPrediction() is not { Target: { } target } prediction
            || fold.Training.Schema.Find(target) is not { } label
            || fold.Validation.Schema.Find(target) is not { } heldOutLabel
            || !ReferenceEquals(heldOutLabel, scored.Find(target)))
        {
            return null;
        }

        // With a separate validation frame, the training rows need not have weights.
        string? trainingWeight = options.WeightCol is { } name ? fold.Training.Schema.Find(name)?.Name : null;
        if (metric.OfErrors is { } ofErrors)
        {
            double mean = Mean(fold.Training, label, trainingWeight, job);
            return ofErrors(Errors(mean, fold.Validation, heldOutLabel, options.WeightCol, job));
        }

        if (metric.OfClasses is { } ofClasses && prediction.Classes is { } classes)
        {
            ClassTotals learned = ClassTotals.Of(fold.Training, target, trainingWeight, job).For(classes);
            ClassTotals heldOut = ClassTotals.Of(fold.Validation, target, options.WeightCol, job);
            return ofClasses(Scores(learned, heldOut, new ClassifierTally(scored, options)));
        }

        return null;
    }

    private static double Mean(Frame training, Field label, string? weightCol, Job job)
    {
        double sum = 0;
        double total = 0;
        LabelledRows.ForEach(training.DropMissing(label.Name), [label], weightCol, job, (rows, weights) =>
        {
            double[] labels = rows.Numbers(0).ToArray();
            sum += weights is null ? labels.Sum() : labels.Zip(weights, (value, weight) => value * weight).Sum();
            total += weights?.Sum() ?? labels.Length;
        });
        return sum / total;
    }

    private static RegressionReport Errors(double answer, Frame heldOut, Field label, string? weightCol, Job job)
    {
        var errors = new RegressionErrors();
        LabelledRows.ForEach(heldOut, [label], weightCol, job, (rows, weights) =>
        {
            double[] labels = rows.Numbers(0).ToArray();
            for (int row = 0; row < labels.Length; row++)
            {
                errors.Add(labels[row], answer, weights?[row] ?? 1);
            }
        });
        return errors.Report();
    }

    // All rows of a class get the same answer, so one row with their weight stands for them.
    private static ClassifierEvaluation Scores(ClassTotals learned, ClassTotals heldOut, ClassifierTally tally)
    {
        double total = learned.Weights.Sum();
        Column commonest = Labels.ToColumn(learned.Classes).Take([Array.IndexOf(learned.Weights, learned.Weights.Max())]);
        Column shares = NumericColumn.Of(Array.ConvertAll(learned.Weights, weight => weight / total), learned.Classes.Count);
        Column labels = Labels.ToColumn(heldOut.Classes);
        var schema = new Schema(tally.Columns);
        for (int i = 0; i < labels.RowCount; i++)
        {
            Column[] row = [labels.Slice(i, 1), commonest, shares];
            tally.Add(new Partition(schema, row[..schema.Count]), [heldOut.Weights[i]]);
        }

        return tally.Finish();
    }
}

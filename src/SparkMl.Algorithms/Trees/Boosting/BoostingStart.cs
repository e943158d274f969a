namespace SparkMl;

/// <summary>Finds the scores that boosting starts from, the best constant for the training rows, and the labels' spread.</summary>
internal static class BoostingStart
{
    private const int SampleRows = 100_000;

    // A label is an outlier if it lies so many typical distances from the median, and no more than this share of the rows do.
    private const double OutlierDistance = 1000;
    private const double MostOutliers = 0.1;

    // To have no say in stopping, it must also be so far out that no more than one row in so many can be like it.
    private const double RowsPerSilenced = 200;

    public static TreeProblem Complete(TreeProblem problem, Frame examples, Partition smallSample, ExampleSummary summary, Job job)
    {
        // The summary has no median, and covers the held-out rows too. Then a large sample stands in for it.
        ILoss loss = problem.Loss!;
        LabelFloorTask.Require(loss, summary, examples, job);
        bool needsSample = loss.StartQuantile is not null || examples.Schema.Has(ColumnRole.Validation);
        WeightedValues? training = needsSample ? SampleTrainingLabels(problem, examples, summary.Features.Count, job) : null;
        (LabelSummary labels, LabelScale scale) = problem.Classes is null
            ? OfQuantity(problem.LabelScale, summary, LabelsOf(smallSample, problem), training)
            : (OfClasses(summary, training), problem.LabelScale);
        if (loss.StartQuantile is { } share && training is not null)
        {
            labels = labels with { Quantile = training.Quantile(share) };
        }

        return problem with { BaseScores = loss.Start(labels), LabelScale = scale, Lambda = loss.CurvatureOf(problem.Lambda, scale) };
    }

    private static WeightedValues? SampleTrainingLabels(TreeProblem problem, Frame examples, double rowCount, Job job)
    {
        Partition rows = examples.Drop(examples.Schema[0].Name).Sample(Math.Min(1, SampleRows / rowCount), problem.Seed, job).Collect(job);
        if (rows.Schema.Has(ColumnRole.Validation))
        {
            NumericColumn isHeldOut = rows.Numbers(rows.Schema.PositionOf(ColumnRole.Validation));
            rows = rows.Where(row => isHeldOut[row] == 0);
        }

        return rows.RowCount > 0 ? LabelsOf(rows, problem) : null;
    }

    private static WeightedValues LabelsOf(Partition rows, TreeProblem problem) => new(problem.TargetsOf(rows), problem.WeightsOf(rows));

    private static LabelSummary OfClasses(ExampleSummary summary, WeightedValues? training)
    {
        double[] weights = training?.WeightOfEach(summary.Classes!.Count) ?? summary.ClassWeights;

        // No class starts rarer than half a row, whence it would take many rounds to come back.
        double total = weights.Sum();
        return new LabelSummary(0, 0, Array.ConvertAll(weights, weight => Math.Max(weight / total, 0.5 / summary.Features.Count)));
    }

    private static (LabelSummary, LabelScale) OfQuantity(
        LabelScale scale, ExampleSummary summary, WeightedValues all, WeightedValues? training)
    {
        double mean = summary.Label.Mean[0];
        (LabelSummary labels, double typical) = Summarise(all, mean, scale);
        if (labels.Mean != mean)
        {
            double rarity = Math.Min(RowsPerSilenced, summary.Features.Count / 2.0);
            double radius = Math.Max(OutlierDistance * typical, rarity * Math.Abs(mean - labels.Mean));
            scale = scale with { Centre = labels.Quantile, Radius = radius };
        }

        if (training is not null)
        {
            (labels, typical) = Summarise(training, training.Mean(), scale);
        }

        return (labels, scale with { Typical = typical, Mean = labels.Mean });
    }

    // From a mean that outliers have moved, all other rows would need hundreds of rounds to get back to their own.
    private static (LabelSummary Labels, double TypicalDistance) Summarise(WeightedValues labels, double mean, LabelScale scale)
    {
        double median = labels.Median();
        double typical = labels.TypicalDistance(median) ?? scale.Unit;
        WeightedValues inliers = labels.Within(median, OutlierDistance * typical);
        bool areFew = labels.Values.Length - inliers.Values.Length <= Math.Ceiling(MostOutliers * labels.Values.Length);
        double inlierMean = inliers.Mean();
        return (new LabelSummary(areFew && Math.Abs(mean - inlierMean) > typical ? inlierMean : mean, median, []), typical);
    }
}

namespace SparkMl;

/// <summary>Finds the scores that boosting starts from, which are the best constant for the training rows, and the labels' spread.</summary>
internal static class BoostingStart
{
    private const int SampleRows = 100_000;

    // The absolute loss counts as squared for residuals below this share of the labels' typical distance from their median.
    private const double SmoothShare = 1.0 / 32;

    // A mean that is so many typical distances from the median is the doing of a few wild labels.
    private const double WildMean = 100;

    // Labels that are so many times farther out than that mean are those few.
    private const double WildLabel = 20;

    /// <param name="problem">The problem so far.</param>
    /// <param name="settings">The stage.</param>
    /// <param name="examples">All rows.</param>
    /// <param name="few">A small sample of them.</param>
    /// <param name="survey">Their sums.</param>
    /// <param name="job">The job.</param>
    public static TreeProblem Complete(TreeProblem problem, IBoostingLearner settings, Frame examples, Partition few, Survey survey, Job job)
    {
        // The survey has no median, and covers the held-out rows too. Then a large sample stands in for it.
        Partition? many = settings.ValidationIndicatorCol is not null || problem.Goal == TreeGoal.AbsoluteLoss
            ? examples.Drop(examples.Schema[0].Name)
                .Sample(Math.Min(1, SampleRows / (double)survey.Features.Count), settings.Seed, job).Collect(job)
            : null;
        WeightedValues? training = many is null ? null : Read(many, settings, problem, settings.ValidationIndicatorCol);
        training = training is { Values.Length: > 0 } ? training : null;
        return problem.Classes is null
            ? ForQuantity(problem, survey, Read(few, settings, problem, marks: null), training)
            : problem with { BaseScores = PriorScores(survey, training) };
    }

    private static double[] PriorScores(Survey survey, WeightedValues? training)
    {
        double[] weights = training?.WeightOfEach(survey.Classes!.Count) ?? survey.ClassWeights;

        // No class starts rarer than half a row, whence it would take many rounds to come back.
        double total = weights.Sum();
        double[] logs = Array.ConvertAll(weights, weight => Math.Log(Math.Max(weight / total, 0.5 / survey.Features.Count)));
        return logs.Length == 2 ? [logs[1] - logs[0]] : logs;
    }

    private static TreeProblem ForQuantity(TreeProblem problem, Survey survey, WeightedValues all, WeightedValues? training)
    {
        (double mean, double median) = (survey.Label.Mean[0], all.Median());
        double typical = all.TypicalDistance(median) ?? problem.LabelUnit;
        if (Math.Abs(mean - median) > WildMean * typical)
        {
            problem = problem with { TameLabels = (median, WildLabel * Math.Abs(mean - median)) };
        }

        if (training is not null)
        {
            (mean, median) = (training.Mean(), training.Median());
            typical = training.TypicalDistance(median) ?? problem.LabelUnit;
        }

        if (problem.Goal == TreeGoal.AbsoluteLoss)
        {
            // A typical row's curvature is one over its distance, and the penalty counts in such rows.
            return problem with { BaseScores = [median], SmoothResidual = SmoothShare * typical, Lambda = problem.Lambda / typical };
        }

        // From a wild mean, all other rows would need hundreds of rounds to get back to their own labels.
        return problem with { BaseScores = [Math.Abs(mean - median) > WildMean * typical ? median : mean] };
    }

    // The labels, or their classes' positions, of the rows that are not marked.
    private static WeightedValues Read(Partition rows, IBoostingLearner settings, TreeProblem problem, string? marks)
    {
        if (marks is not null)
        {
            Partition all = rows;
            NumericColumn isHeldOut = all.Numbers(marks);
            rows = all.Where(row => isHeldOut[row] == 0);
        }

        Column labels = rows.Columns[rows.Schema.IndexOf(settings.LabelCol)];
        return new WeightedValues(
            problem.TargetsOf(labels), settings.WeightCol is null ? null : problem.WeightsOf(rows.Numbers(settings.WeightCol)));
    }
}

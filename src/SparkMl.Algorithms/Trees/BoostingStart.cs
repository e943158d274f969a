namespace SparkMl;

/// <summary>Finds the scores that boosting starts from, the best constant for the training rows, and the labels' spread.</summary>
internal static class BoostingStart
{
    private const int SampleRows = 100_000;

    // The absolute loss counts as squared for residuals below this share of the labels' typical distance from their median.
    private const double SmoothShare = 1.0 / 32;

    // A label is wild if it lies so many typical distances from the median, and no more than this share of the rows do.
    private const double WildDistance = 1000;
    private const double MostWildShare = 0.1;

    // To have no say in stopping, it must also be so far out that no more than one row in so many can be like it.
    private const double RowsPerSilenced = 200;

    public static TreeProblem Complete(
        TreeProblem problem, IBoostingLearner settings, Frame examples, Partition smallSample, Survey survey, Job job)
    {
        // The survey has no median, and covers the held-out rows too. Then a large sample stands in for it.
        Partition? many = settings.ValidationIndicatorCol is not null || problem.Goal == TreeGoal.AbsoluteLoss
            ? examples.Drop(examples.Schema[0].Name)
                .Sample(Math.Min(1, SampleRows / (double)survey.Features.Count), settings.Seed, job).Collect(job)
            : null;
        WeightedValues? training = many is null ? null : Read(many, settings, problem, settings.ValidationIndicatorCol);
        training = training is { Values.Length: > 0 } ? training : null;
        return problem.Classes is null
            ? ForQuantity(problem, survey, Read(smallSample, settings, problem, marks: null), training)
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
        double mean = survey.Label.Mean[0];
        Spread spread = SpreadOf(all, mean, problem);
        if (spread.TameMean != mean)
        {
            double rarity = Math.Min(RowsPerSilenced, survey.Features.Count / 2.0);
            double radius = Math.Max(WildDistance * spread.Typical, rarity * Math.Abs(mean - spread.TameMean));
            problem = problem with { TameLabels = (spread.Median, radius) };
        }

        spread = training is null ? spread : SpreadOf(training, training.Mean(), problem);
        if (problem.Goal == TreeGoal.SquaredLoss)
        {
            return problem with { BaseScores = [spread.TameMean] };
        }

        // A typical row's curvature is one over its distance, and the penalty counts in such rows.
        double lambda = problem.Lambda / spread.Typical;
        return problem with { BaseScores = [spread.Median], SmoothResidual = SmoothShare * spread.Typical, Lambda = lambda };
    }

    // From a mean that wild labels have moved, all other rows would need hundreds of rounds to get back to their own.
    private static Spread SpreadOf(WeightedValues labels, double mean, TreeProblem problem)
    {
        double median = labels.Median();
        double typical = labels.TypicalDistance(median) ?? problem.LabelUnit;
        WeightedValues tame = labels.Within(median, WildDistance * typical);
        bool areFew = labels.Values.Length - tame.Values.Length <= Math.Ceiling(MostWildShare * labels.Values.Length);
        double tameMean = tame.Mean();
        return new Spread(median, typical, areFew && Math.Abs(mean - tameMean) > typical ? tameMean : mean);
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

    /// <summary>Where labels lie.</summary>
    /// <param name="Median">Their median.</param>
    /// <param name="Typical">Their typical distance from it.</param>
    /// <param name="TameMean">Their mean, without any wild ones if those move it by more than that distance.</param>
    private readonly record struct Spread(double Median, double Typical, double TameMean);
}

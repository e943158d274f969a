namespace SparkMl;

/// <summary>Finds the scores that boosting starts from: the best constant for the training rows.</summary>
internal static class BoostingStart
{
    private const int SampleRows = 100_000;

    // The absolute loss counts as squared for residuals below this share of the labels' typical distance from their median.
    private const double SmoothShare = 1.0 / 32;

    public static TreeProblem Complete(TreeProblem problem, IBoostingLearner settings, Frame examples, Survey survey, Job job)
    {
        // The survey has no median, and covers the held-out rows too. Then a sample stands in for it.
        (double Label, double Weight)[] sample = settings.ValidationIndicatorCol is not null || problem.Goal == TreeGoal.AbsoluteLoss
            ? Sample(examples, settings, problem.Classes, job)
            : [];
        if (problem.Classes is { Count: int classes })
        {
            double[] weights = sample.Length == 0 ? survey.ClassWeights : new double[classes];
            Array.ForEach(sample, row => weights[(int)row.Label] += row.Weight);
            return problem with { BaseScores = (survey with { ClassWeights = weights }).PriorScores(classes == 2 ? 1 : classes) };
        }

        double start = sample.Length == 0 ? survey.Label.Mean[0]
            : problem.Goal == TreeGoal.AbsoluteLoss ? Median(sample)
            : sample.Sum(row => row.Weight * row.Label) / sample.Sum(row => row.Weight);
        (double, double)[] distances =
            [.. sample.Where(row => row.Label != start).Select(row => (Math.Abs(row.Label - start), row.Weight))];
        return problem with
        {
            BaseScores = [start - problem.Label.Origin],
            SmoothResidual =
                SmoothShare * Math.Max(distances.Length > 0 ? Median(distances) : problem.Label.Reach, 1e-9 * problem.Label.Reach),
        };
    }

    private static (double Label, double Weight)[] Sample(Frame examples, IBoostingLearner settings, ClassList? classes, Job job)
    {
        Partition rows = examples.Drop(examples.Schema[0].Name)
            .Sample(Math.Min(1, SampleRows / (double)examples.Count(job)), settings.Seed, job)
            .Collect(job);
        double[] labels = classes is null
            ? rows.Numbers(0).ToArray()
            : Array.ConvertAll(Labels.Positions(rows.Columns[0], classes), position => (double)position);
        double Cell(string? column, int row, double absent) => column is null ? absent : rows.Numbers(column)[row];
        return [.. labels
            .Select((label, row) =>
                (label, Weight: Cell(settings.ValidationIndicatorCol, row, 0) == 0 ? Cell(settings.WeightCol, row, 1) : 0))
            .Where(row => row.Weight > 0)];
    }

    private static double Median((double Value, double Weight)[] rows)
    {
        double below = rows.Sum(row => row.Weight) / 2;
        return rows.Order().First(row => (below -= row.Weight) <= 0).Value;
    }
}

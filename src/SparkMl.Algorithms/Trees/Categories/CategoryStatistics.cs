using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Derives quantities from a feature with more categories than bins: each category's size, and its effect on the label.</summary>
/// <remarks>A training row gets them from the rows of other folds, so that they tell as little of its label as of a new row's.</remarks>
/// <param name="feature">The feature.</param>
/// <param name="weightSteps">The weights of its cells.</param>
/// <param name="usesHeldOut">Whether the finished model also knows the rows that were held out.</param>
internal sealed class CategoryStatistics(WideFeature feature, long[] weightSteps, bool usesHeldOut)
{
    private const double SizeLevelsPerDoubling = 2;

    // Finer levels would add nothing but a way to tell a category's folds apart, and so to guess their labels.
    private const double LevelInErrors = 0.3;

    private readonly double[] _weights = InRows(weightSteps);

    /// <summary>Gives a problem a feature for each such quantity, and so another binner if there are any.</summary>
    public static TreeProblem Complete(TreeProblem problem, ILeafWiseLearner settings, Frame examples, long rowCount, Job job)
    {
        CategoryLevels[] derived = Derive(problem, examples, rowCount, settings.Refits(rowCount), job);
        if (derived.Length == 0)
        {
            return problem;
        }

        int[] candidates = [.. problem.Candidates, .. Enumerable.Range(problem.Bins.Features.Length, derived.Length)];
        return problem with
        {
            Bins = new DerivingBinner(problem.Bins, derived, problem.Seed),
            Candidates = candidates,
            FeaturesPerNode = settings.FeaturesPerNode(candidates.Length),
        };
    }

    /// <summary>The quantities of all wide features of a problem that vary.</summary>
    public static CategoryLevels[] Derive(TreeProblem problem, Frame examples, long rowCount, bool usesHeldOut, Job job)
    {
        WideFeature[] wide = WideFeature.AllIn(examples.Schema[0], problem.Bins);
        if (wide.Length == 0 || PilotTrees.Fit(problem, wide, examples, rowCount, job) is not { } pilot)
        {
            return [];
        }

        MemoryNeed.Require(
            wide.Sum(one => (double)one.Cells) * (1 + pilot.Targets.Count) * sizeof(long),
            $"The statistics of {Display.Count(wide.Sum(one => (long)one.Categories))} categories",
            "Use fewer of them, as a featurizer does with maxTreeCategories.");
        using ISession session = job.Engine.Open(examples, job, keepPartitions: false);
        CategorySums sums = session.RunTogether(new CategorySumsTask(problem, wide, pilot), job);
        List<CategoryLevels?> derived = [];
        foreach ((WideFeature one, long[][] lanes) in wide.Zip(sums.Lanes))
        {
            var statistics = new CategoryStatistics(one, lanes[0], usesHeldOut);
            derived.Add(statistics.Sizes());
            derived.AddRange(lanes.Skip(1).Select(statistics.Effects));
        }

        return [.. derived.OfType<CategoryLevels>().Where(levels => levels.Highest > 0)];
    }

    private static double[] InRows(long[] steps) => Array.ConvertAll(steps, sum => sum / CategorySums.StepsPerRow);

    private static double TotalOfFolds(double[] cells) =>
        cells.Where((_, cell) => cell % WideFeature.CellsPerGroup < WideFeature.Folds).Sum();

    private CategoryLevels Sizes() =>
        CategoryLevels.Round(feature, Array.ConvertAll(OfOthers(_weights), weight => Math.Log2(1 + weight)), 1 / SizeLevelsPerDoubling);

    private CategoryLevels? Effects(long[] residualSteps)
    {
        double[] sums = InRows(residualSteps);
        double mean = TotalOfFolds(sums) / TotalOfFolds(_weights);
        for (int cell = 0; cell < sums.Length; cell++)
        {
            sums[cell] -= mean * _weights[cell];
        }

        if (CategorySpread.Of(_weights, sums) is not { } spread)
        {
            return null;
        }

        double[] effects = [.. OfOthers(sums).Zip(OfOthers(_weights), (sum, weight) => sum / (weight + spread.Strength))];
        double finest = (effects.Max() - effects.Min()) / (FeatureBins.MaxBins - 2);
        return CategoryLevels.Round(feature, effects, Math.Max(finest, LevelInErrors * spread.Error));
    }

    /// <summary>For each fold of a group, the total of its other folds; and in the group's last cell, what the model knows.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] OfOthers(double[] cells)
    {
        var others = new double[cells.Length];
        for (int first = 0; first < cells.Length; first += WideFeature.CellsPerGroup)
        {
            int last = first + WideFeature.Folds;
            double total = 0;
            for (int cell = first; cell < last; cell++)
            {
                total += cells[cell];
            }

            for (int cell = first; cell < last; cell++)
            {
                others[cell] = total - cells[cell];
            }

            others[last] = usesHeldOut ? total + cells[last] : total;
        }

        return others;
    }
}

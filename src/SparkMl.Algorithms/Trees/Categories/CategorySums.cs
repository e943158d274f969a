using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>What the rows in each cell of the wide features add up to, in whole steps, so that their order cannot matter.</summary>
/// <param name="Lanes">For each feature, the weights of its cells, and then their weighted residuals in each target.</param>
internal sealed partial record CategorySums(long[][][] Lanes) : IMergeable<CategorySums>
{
    /// <summary>The steps in the weight of a typical row.</summary>
    public const double StepsPerRow = 1 << 20;

    public static CategorySums Empty(WideFeature[] features, int targets) => new(
        Array.ConvertAll(features, feature => Enumerable.Range(0, 1 + targets).Select(_ => new long[feature.Cells]).ToArray()));

    [MethodImpl(Simd.Hot)]
    public void Add(CategoryTerms rows)
    {
        for (int feature = 0; feature < Lanes.Length; feature++)
        {
            int[] cells = rows.Cells[feature];
            foreach ((long[] sums, long[] terms) in Lanes[feature].Zip(rows.Lanes))
            {
                for (int row = 0; row < cells.Length; row++)
                {
                    sums[cells[row]] += terms[row];
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public CategorySums Merge(CategorySums later)
    {
        foreach ((long[] sums, long[] terms) in Lanes.SelectMany(lanes => lanes).Zip(later.Lanes.SelectMany(lanes => lanes)))
        {
            for (int cell = 0; cell < sums.Length; cell++)
            {
                sums[cell] += terms[cell];
            }
        }

        return this;
    }
}

/// <summary>What the rows of a partition add to the sums.</summary>
/// <param name="Cells">For each feature, each row's cell.</param>
/// <param name="Lanes">For each lane, each row's steps.</param>
internal sealed partial record CategoryTerms(int[][] Cells, long[][] Lanes) : ISaveable;

/// <summary>Adds up the rows of each category by fold. A member keeps one set of sums, which may be larger than a partition.</summary>
internal sealed partial class CategorySumsTask(TreeProblem problem, WideFeature[] features, PilotTrees pilot)
    : ITeamTask<CategorySums>, IPartitionTask<CategoryTerms>
{
    // No row counts as more typical ones, so that billions of rows fit a sum.
    private const double MostWeight = 1 << 10;

    /// <summary>Each row's weight in typical rows.</summary>
    public static double[] WeightsOf(TreeProblem problem, Partition examples) => problem.WeightsOf(examples) is { } weights
        ? Array.ConvertAll(weights, weight => Math.Min(weight, MostWeight))
        : [.. Enumerable.Repeat(1.0, examples.RowCount)];

    public CategorySums Run(Team team)
    {
        var own = CategorySums.Empty(features, pilot.Targets.Count);
        team.RunOwn<CategoryTerms>(this, own.Add);
        return team.Merge(own);
    }

    public CategoryTerms Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = partition.Numbers(0);
        double[] labels = problem.TargetsOf(partition);
        long[] weights = Array.ConvertAll(WeightsOf(problem, partition), weight => (long)Math.Round(weight * CategorySums.StepsPerRow));
        List<long[]> lanes = [weights];
        for (int target = 0; target < pilot.Targets.Count; target++)
        {
            lanes.Add(Weigh(pilot.Residuals(vectors, labels, target, context.Cpu), weights));
        }

        byte[] folds = TrainingFolds(partition);
        return new CategoryTerms(Array.ConvertAll(features, feature => feature.CellsOf(vectors, folds)), [.. lanes]);
    }

    [MethodImpl(Simd.Hot)]
    private static long[] Weigh(double[] residuals, long[] weights)
    {
        var steps = new long[weights.Length];
        for (int row = 0; row < steps.Length; row++)
        {
            steps[row] = (long)Math.Round(residuals[row] * weights[row]);
        }

        return steps;
    }

    private byte[] TrainingFolds(Partition examples)
    {
        byte[] folds = WideFeature.FoldsOf(examples, problem.Seed);
        bool[] isHeldOut = problem.FindHeldOut(examples);
        for (int row = 0; row < folds.Length; row++)
        {
            folds[row] = isHeldOut[row] ? (byte)WideFeature.Folds : folds[row];
        }

        return folds;
    }
}

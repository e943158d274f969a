using SparkMl.Execution;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>One worker's binned rows, which stay in place from tree to tree.</summary>
internal sealed class Shard
{
    private const int MaxListedBins = 1 << 16;

    private Shard(Partition partition, TreeProblem problem, TaskContext context)
    {
        (Problem, FirstRow) = (problem, problem.ShardStarts[context.PartitionIndex]);
        Targets = problem.TargetsOf(partition.Columns[1]);
        Weights = problem.IsWeighted ? problem.WeightsOf(partition.Numbers(2)) : null;
        Lists = problem.UsesAllFeatures ? List(partition.Numbers(0), context.Cpu) : null;

        // With lists to measure nodes, the table only serves to divide them.
        Bins = Lists is null ? BinTable.ByRow(partition.Numbers(0), context.Cpu) : BinTable.ByFeature(partition.Numbers(0), context.Cpu);
        if (problem.Boosts)
        {
            // A column after the label and any weights marks the held-out rows.
            NumericColumn? marks = partition.Schema.Count > (problem.IsWeighted ? 3 : 2)
                ? partition.RequireFinite(partition.Schema.Count - 1)
                : null;
            Boosting = new BoostedScores(this, partition, marks);
        }
    }

    public TreeProblem Problem { get; }

    /// <summary>The position of its first row in the whole frame.</summary>
    public long FirstRow { get; }

    public BinTable Bins { get; }

    public BinLists? Lists { get; }

    /// <summary>Each row's class position, or its label.</summary>
    public double[] Targets { get; }

    public double[]? Weights { get; }

    public BoostedScores? Boosting { get; }

    public static Shard Of(Partition partition, Broadcast<TreeProblem> problem, TaskContext context)
    {
        // Only boosting changes a shard from task to task.
        Shard Create() => new(partition, context.Open(problem), context);
        return context.Open(problem).Boosts ? context.State(Create) : context.Memo(Create);
    }

    private BinLists? List(NumericColumn bins, Cpu cpu)
    {
        var layout = new HistogramLayout(Problem, Problem.Candidates);
        if (layout.Starts[^1] is 0 or > MaxListedBins)
        {
            return null;
        }

        // A feature that is no candidate is always in its commonest bin, and so never listed.
        var starts = new int[bins.Width];
        for (int i = 0; i < layout.Features.Length; i++)
        {
            starts[layout.Features[i]] = layout.Starts[i];
        }

        return new BinLists(bins, starts, Array.ConvertAll(Problem.Bins.Features, feature => (byte)feature.Commonest), cpu);
    }
}

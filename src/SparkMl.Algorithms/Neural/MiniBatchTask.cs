using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>How a shard computes its steps. All shards of a round do it alike, so that their results add up.</summary>
internal enum BatchArithmetic
{
    Doubles,
    Floats,
    Sparse,
}

/// <summary>Which share of a pass a shard is to step through, and how.</summary>
internal sealed record MiniBatchSchedule(UpdateRule Rule, double StepSize, long Seed, int Round, int Rounds, BatchArithmetic Arithmetic);

/// <summary>Where some shards arrived, each weighted by its share of all rows, and the summed loss that they met on the way.</summary>
internal sealed partial record ShardAverage(PooledVector State, double Steps, double Loss) : IMergeable<ShardAverage>
{
    public ShardAverage Merge(ShardAverage later) => new(State.Merge(later.State), Steps + later.Steps, Loss + later.Loss);

    public void Release() => State.Release();
}

/// <summary>Steps through a shard's batches of one round.</summary>
/// <param name="problem">The network.</param>
/// <param name="schedule">The batches.</param>
/// <param name="state">The parameters, followed by the rule's running sums for each.</param>
/// <param name="stepsBefore">The steps so far.</param>
/// <param name="rowCount">The rows of all shards.</param>
internal sealed partial class MiniBatchTask(
    Broadcast<NetworkProblem> problem, MiniBatchSchedule schedule, double[] state, double stepsBefore, long rowCount)
    : IPartitionTask<ShardAverage>
{
    public ShardAverage Run(Partition partition, TaskContext context)
    {
        NetworkProblem network = context.Open(problem);
        Examples examples = Examples.Of(partition, network, context);
        int[] rows = Draw(examples.Rows, network.BlockSize, RowRandom.Derive(schedule.Seed, context.PartitionIndex));
        using IBatchSteps walk = Start(network, partition.Numbers(0), examples, context.Cpu);
        double steps = stepsBefore;
        double loss = 0;
        for (int first = 0, count; first < rows.Length; first += count)
        {
            count = Math.Min(network.BlockSize, rows.Length - first);
            steps++;

            // A short last batch counts for less, so that every row counts the same.
            var step = new UpdateStep(schedule.StepSize, 1.0 / Math.Min(network.BlockSize, examples.Rows.Length), steps);
            loss += walk.Take(rows.AsMemory(first, count), rows.AsMemory(first + count), step);
        }

        double share = (double)examples.Rows.Length / rowCount;
        return new ShardAverage(walk.Finish(share), share * steps, loss);
    }

    private IBatchSteps Start(NetworkProblem network, NumericColumn features, Examples examples, Cpu cpu) => schedule.Arithmetic switch
    {
        BatchArithmetic.Sparse => new SparseSteps(network, features, examples, state, cpu),
        BatchArithmetic.Floats => new DenseSteps<float>(network, features, examples, schedule.Rule, state, cpu),
        _ => new DenseSteps<double>(network, features, examples, schedule.Rule, state, cpu),
    };

    // This round's whole batches of the pass's shuffled order.
    [MethodImpl(Simd.Hot)]
    private int[] Draw(int[] rows, int batchSize, long seed)
    {
        long batches = (rows.Length + (long)batchSize - 1) / batchSize;
        long first = batches * schedule.Round / schedule.Rounds * batchSize;
        var drawn = new int[Math.Min(rows.Length, batches * (schedule.Round + 1) / schedule.Rounds * batchSize) - first];
        RowRandom.Shuffle(seed, (int)first, rows.Length, drawn);
        foreach (ref int row in drawn.AsSpan())
        {
            row = rows[row];
        }

        return drawn;
    }
}

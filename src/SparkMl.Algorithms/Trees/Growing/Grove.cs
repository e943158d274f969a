using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Grows trees on an engine, with one shard of the binned rows per worker.</summary>
/// <remarks>
/// Shards return histograms, and the splits are chosen here. A lone shard has nothing to merge, so it grows whole trees where it
/// is. The sums are exact, so both ways give the same trees.
/// </remarks>
internal sealed class Grove : IDisposable
{
    private readonly ISession _session;
    private readonly Broadcast<TreeProblem> _handle;
    private readonly TreeProblem _problem;
    private readonly Cpu _cpu;

    public Grove(Frame binned, TreeProblem problem, Job job)
    {
        job = job with { Progress = null };
        Frame shards = binned.Repartition(job.Engine.Workers, job);
        (_problem, _cpu, _session) = (problem with { ShardStarts = shards.RowOffsets(job) }, job.Cpu, job.Open(shards));
        _handle = _session.Broadcast(_problem);
    }

    public GrownTree[] Grow(int firstTree, int count)
    {
        if (_problem.ShardStarts.Length > 2)
        {
            return [.. Enumerable.Range(firstTree, count).Select(tree =>
                new TreeGrower(_problem, tree, new SessionRows(_session, _handle, _problem, tree), _cpu).Grow())];
        }

        GrownTree[] trees = [];
        _session.Run(new GrowTask(_handle, firstTree, count), grown => trees = grown.Trees);
        return trees;
    }

    /// <summary>Adds a round of boosting to the rows' scores. Returns the mean loss of the training and of the held-out rows.</summary>
    public (double Training, double HeldOut) Add(GrownTree[] round)
    {
        var sums = new double[4];
        _session.Run(new AddRoundTask(_handle, new GrownTrees(round)), part => part.AddTo(sums));
        return (sums[0] / sums[1], sums[2] / sums[3]);
    }

    public void Dispose() => _session.Dispose();
}

/// <summary>Grows trees on a shard that holds all the rows.</summary>
internal sealed class GrowTask(Broadcast<TreeProblem> problem, int firstTree, int count) : IPartitionTask<GrownTrees>
{
    public static GrowTask Load(StateReader state) => new(new(state.GetInt32("problem")), state.GetInt32("first"), state.GetInt32("count"));

    public GrownTrees Run(Partition partition, TaskContext context)
    {
        var shard = Shard.Of(partition, problem, context);
        Cpu withinTree = count >= 2 * context.Cpu.Threads ? context.Cpu.Alone : context.Cpu;
        var trees = new GrownTree[count];
        context.Cpu.For(count, i =>
        {
            using var rows = new ShardRows(shard, firstTree + i, withinTree);
            trees[i] = new TreeGrower(shard.Problem, firstTree + i, rows, withinTree).Grow();
        });
        return new GrownTrees(trees);
    }

    public void Save(StateWriter state) => state.Add("problem", problem.Id).Add("first", firstTree).Add("count", count);
}

/// <summary>Adds a round of boosting to a shard's scores.</summary>
internal sealed class AddRoundTask(Broadcast<TreeProblem> problem, GrownTrees round) : IPartitionTask<Sums>
{
    public static AddRoundTask Load(StateReader state) => new(new(state.GetInt32("problem")), state.GetObject<GrownTrees>("round"));

    public Sums Run(Partition partition, TaskContext context) =>
        new(Shard.Of(partition, problem, context).Boosting!.Add(round.Trees, context.Cpu));

    public void Save(StateWriter state) => state.Add("problem", problem.Id).Add("round", round);
}

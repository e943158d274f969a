using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Grows trees on an engine, with one shard of the binned rows per worker.</summary>
/// <remarks>
/// Shards return histograms, and the splits are chosen here. But a shard that holds all rows has nothing to merge, and grows whole
/// trees where it is. That is so with one worker, and with many if the rows are few enough for each to take a copy and a share of
/// the trees. The sums are exact, so every way gives the same trees.
/// </remarks>
internal sealed class Grove : IDisposable
{
    private const long MaxCopiedBytes = 64 << 20;

    private readonly ISession _session;
    private readonly Broadcast<TreeProblem> _handle;
    private readonly TreeProblem _problem;
    private readonly Cpu _cpu;
    private readonly bool _shardsAreWhole;

    public Grove(Frame binned, TreeProblem problem, int treesAtOnce, Job job)
    {
        job = job with { Progress = null };
        int workers = job.Engine.Workers;

        // Gathering and transposing hold a few copies at once.
        long room = Math.Min(MaxCopiedBytes, job.Engine.CacheBytes / 8);
        _shardsAreWhole = workers == 1 || binned.Count(job) * problem.Bins.Features.Length <= room;
        workers = _shardsAreWhole ? Math.Min(workers, treesAtOnce) : workers;
        Frame shards = _shardsAreWhole ? new(new ReplicatePlan(binned.Plan, workers)) : binned.Repartition(workers, job);
        _problem = problem with { ShardStarts = _shardsAreWhole ? new long[workers] : shards.RowOffsets(job)[..^1] };
        (_cpu, _session) = (job.Cpu, job.Engine.Open(shards, job, keepPartitions: false));
        _handle = _session.Broadcast(_problem);
    }

    public GrownTree[] Grow(int firstTree, int count)
    {
        if (!_shardsAreWhole)
        {
            return [.. Enumerable.Range(firstTree, count).Select(tree =>
                new TreeGrower(_problem, tree, new SessionRows(_session, _handle, _problem, tree), _cpu).Grow())];
        }

        List<GrownTree> trees = [];
        _session.Run(new GrowTask(_handle, firstTree, count), grown => trees.AddRange(grown.Trees));
        return [.. trees];
    }

    /// <summary>Adds a round of boosting to the rows' scores.</summary>
    public RoundLosses Add(GrownTree[] round)
    {
        var digits = new double[LossSums.Length];
        _session.Run(new AddRoundTask(_handle, new GrownTrees(round)), part =>
        {
            if (_shardsAreWhole)
            {
                part.Values.CopyTo(digits);
            }
            else
            {
                part.AddTo(digits);
            }
        });
        return LossSums.Means(digits, _problem);
    }

    public void Dispose() => _session.Dispose();
}

/// <summary>Grows a shard's share of some trees, on its own copy of all rows.</summary>
internal sealed class GrowTask(Broadcast<TreeProblem> problem, int firstTree, int count) : IPartitionTask<GrownTrees>
{
    public static GrowTask Load(StateReader state) => new(new(state.GetInt32("problem")), state.GetInt32("first"), state.GetInt32("count"));

    public GrownTrees Run(Partition partition, TaskContext context)
    {
        var shard = Shard.Of(partition, problem, context);
        int First(int shardIndex) => firstTree + (int)((long)count * shardIndex / shard.Problem.ShardStarts.Length);
        int first = First(context.PartitionIndex);
        var trees = new GrownTree[First(context.PartitionIndex + 1) - first];
        Cpu withinTree = trees.Length >= 2 * context.Cpu.Threads ? context.Cpu.Alone : context.Cpu;
        context.Cpu.For(trees.Length, i =>
        {
            using var rows = new ShardRows(shard, first + i, withinTree);
            trees[i] = new TreeGrower(shard.Problem, first + i, rows, withinTree).Grow();
        });
        return new GrownTrees(trees);
    }

    public bool NeedsRows(TaskContext context) => !context.Has<Shard>();

    public void Save(StateWriter state) => state.Add("problem", problem.Id).Add("first", firstTree).Add("count", count);
}

/// <summary>Adds a round of boosting to a shard's scores.</summary>
internal sealed class AddRoundTask(Broadcast<TreeProblem> problem, GrownTrees round) : IPartitionTask<Sums>
{
    public static AddRoundTask Load(StateReader state) => new(new(state.GetInt32("problem")), state.GetObject<GrownTrees>("round"));

    public Sums Run(Partition partition, TaskContext context) =>
        new(Shard.Of(partition, problem, context).Boosting!.Add(round.Trees, context.Cpu));

    public bool NeedsRows(TaskContext context) => !context.Has<Shard>();

    public void Save(StateWriter state) => state.Add("problem", problem.Id).Add("round", round);
}

using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Rebuilds on a worker the plan that a <see cref="LineageWriter" /> wrote.</summary>
/// <param name="suppliers">Give what this worker cannot make itself.</param>
/// <param name="storeOf">Finds the cache of a plan by its id and partition count, so that it outlives a session.</param>
/// <param name="budget">The worker's.</param>
/// <param name="checkPath">Throws for a file that the worker may not read.</param>
internal sealed class LineageReader(
    IRowSuppliers suppliers,
    Func<string, int, PartitionStore> storeOf,
    CacheBudget budget,
    Action<string> checkPath)
{
    private bool _readsShards;

    /// <summary>The steps in the order read.</summary>
    public List<IPlanStep> Steps { get; } = [];

    /// <summary>The sources in the order read, whose partitions other workers may ask for.</summary>
    public List<Plan> Sources { get; } = [];

    /// <summary>The workers among whom the shards of a model are divided, or null if this one searches them all.</summary>
    public IShardPeers? Peers { get; init; }

    public CacheBudget Budget => budget;

    public PartitionStore StoreOf(string id, int count) => storeOf(id, count);

    /// <summary>Reads what <see cref="LineageWriter.AddShardRows" /> wrote.</summary>
    public Plan ReadShardRows(StateReader state)
    {
        bool outer = _readsShards;
        _readsShards = true;
        Plan rows = Read(state);
        _readsShards = outer;
        return rows;
    }

    public Plan Read(StateReader state)
    {
        Plan[] parents = state.GetList("parents", Read);
        return state.GetText("kind") switch
        {
            "driver" => ReadServed(state),
            "backed" => new BackedPlan(parents[0], Served(state, parents[0].Schema, parents[0].PartitionCount)),
            "read" => ReadSource(state),
            "numbered" => new NumberedPlan(parents[0], RowNumbering.OfOffsets(state.GetArray<long>("offsets"))),
            "cache" => Cached(state, parents[0]),
            "select" => SelectPlan.Read(parents[0], state),
            "step" => ReadStep(state, parents[0]),
            "dropMissing" => new DropMissingPlan(parents[0], state.GetTexts("columns")),
            "union" => UnionPlan.Of(parents[0], parents[1]),
            "repartition" =>
                new RepartitionPlan(parents[0], state.GetArray<long>("offsets"), state.GetArray<long>("cuts"), state.IsSet("sparse")),
            "interleave" => new InterleavePlan(parents[0], state.GetInt32("count")),
            "replicate" => new ReplicatePlan(parents[0], state.GetInt32("count")),
            "one" => new OnePartitionPlan(parents[0], state.GetInt32("index")),
            "errand" => new ErrandPlan(suppliers.Workers[suppliers.Self], parents),
            "bootstrap" =>
                new BootstrapPlan(parents[0], state.GetArray<long>("offsets"), state.GetArray<long>("draws"), state.GetInt64("seed")),
            "resample" => ResamplePlan.Read(parents[0], state),
            "split" => SplitPlan.Read(parents[0], state),
            "keyRange" => KeyRangePlan.Read(parents[0], state),
            string other => throw state.Error($"{Display.Quote(other)} is not a step of a frame."),
        };
    }

    private CachePlan Cached(StateReader state, Plan plan) => new(plan, storeOf(state.GetText("id"), plan.PartitionCount));

    private ServedPlan Served(StateReader state, Schema schema, int partitionCount) =>
        new(schema, partitionCount, state.GetInt32("served"), suppliers, _readsShards);

    // A shard is kept with its index, so its rows need no place of their own.
    private Plan ReadServed(StateReader state)
    {
        Plan served = Served(state, state.GetSchema("schema"), state.GetInt32("count"));
        return _readsShards ? served : Cached(state, served);
    }

    private Plan ReadSource(StateReader state)
    {
        FrameSource source = state.GetObject<ISourceRecipe>("recipe").Open(checkPath);
        source.CountIn(budget);
        var own = new ReadPlan(source);
        Plan? served = state.Has("served") ? Served(state, own.Schema, own.PartitionCount) : null;
        var shared = new SharedReadPlan(own, Sources.Count, suppliers, served);
        Sources.Add(state.GetBoolean("keep") ? Cached(state, shared) : shared);
        return Sources[^1];
    }

    private Plan ReadStep(StateReader state, Plan parent)
    {
        object? outer = state.Source.Context;
        state.Source.Context = this;
        IPlanStep step = state.GetObject<IPlanStep>("step");
        state.Source.Context = outer;
        Steps.Add(step);
        return step.ApplyTo(parent);
    }

    private sealed class ServedPlan(Schema schema, int partitionCount, int number, IRowSuppliers suppliers, bool isForShards)
        : Plan(schema, partitionCount)
    {
        public override Partition Compute(int partition, PlanRun run)
        {
            using PlanRun.Timer timer = run.Time(PlanRun.Reading);
            return suppliers.AskDriver(number, partition, run, isForShards);
        }
    }
}

using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Rebuilds on a worker the plan that a <see cref="LineageWriter" /> wrote.</summary>
/// <param name="fetch">Asks the driver for a partition of one of the plans that stayed behind.</param>
/// <param name="storeOf">Finds the cache of a plan by its id and partition count, so that it outlives a session.</param>
/// <param name="checkPath">Throws for a file that the worker may not read.</param>
internal sealed class LineageReader(Func<int, int, Partition> fetch, Func<string, int, PartitionStore> storeOf, Action<string> checkPath)
{
    /// <summary>The stages in the order read.</summary>
    public List<RowTransformer> Stages { get; } = [];

    /// <summary>The watches in the order read.</summary>
    public List<InputWatch> Watches { get; } = [];

    public Plan Read(StateReader state)
    {
        Plan[] parents = state.GetList("parents", Read);
        return state.GetText("kind") switch
        {
            "kept" => Cached(state, new KeptPlan(state.GetSchema("schema"), state.GetInt32("count"), state.GetInt32("number"), fetch)),
            "file" => File(state),
            "cache" => Cached(state, parents[0]),
            "select" => SelectPlan.Read(parents[0], state),
            "transform" => Transform(state, parents[0]),
            "dropMissing" => new DropMissingPlan(parents[0], state.GetTexts("columns")),
            "union" => UnionPlan.Of(parents[0], parents[1]),
            "repartition" => new RepartitionPlan(parents[0], state.GetArray<long>("offsets"), state.GetArray<long>("cuts")),
            "interleave" => new InterleavePlan(parents[0], state.GetInt32("count")),
            "replicate" => new ReplicatePlan(parents[0], state.GetInt32("count")),
            "one" => new OnePartitionPlan(parents[0], state.GetInt32("index")),
            "bootstrap" =>
                new BootstrapPlan(parents[0], state.GetArray<long>("offsets"), state.GetArray<long>("draws"), state.GetInt64("seed")),
            "split" => SplitPlan.Read(parents[0], state),
            string other => throw state.Error($"{Display.Quote(other)} is not a step of a frame."),
        };
    }

    private CachePlan Cached(StateReader state, Plan plan) => new(plan, storeOf(state.GetText("id"), plan.PartitionCount));

    private Plan File(StateReader state)
    {
        var plan = new SourcePlan(state.GetObject<ISourceRecipe>("recipe").Open(checkPath));
        return state.GetBoolean("keep") ? Cached(state, plan) : plan;
    }

    private TransformPlan Transform(StateReader state, Plan parent)
    {
        RowTransformer stage = state.GetObject<RowTransformer>("stage");
        Stages.Add(stage);
        if (!state.Has("watch"))
        {
            return new TransformPlan(parent, stage);
        }

        Watches.Add(InputWatch.Load(state.GetGroup("watch"), stage.Inputs));
        return new TransformPlan(parent, stage, Watches[^1]);
    }

    private sealed class KeptPlan(Schema schema, int partitionCount, int number, Func<int, int, Partition> fetch) : Plan(
        schema, partitionCount)
    {
        public override Partition Compute(int partition, PlanRun run)
        {
            using PlanRun.Timer timer = run.Time(JobStatistics.ReadingAccount);
            return fetch(number, partition);
        }
    }
}

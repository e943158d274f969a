using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Writes a plan for a worker. What cannot travel, such as rows in memory or a delegate, stays behind to be asked for.</summary>
internal sealed class LineageWriter
{
    /// <summary>The stages in the order written, by which a worker reports their time.</summary>
    public List<RowTransformer> Stages { get; } = [];

    /// <summary>The watches in the order written, by which a worker reports their findings.</summary>
    public List<InputWatch> Watches { get; } = [];

    /// <summary>The plans that stayed behind, in the order by which a worker asks for their partitions.</summary>
    public List<Plan> Kept { get; } = [];

    /// <summary>Writes a step's kind and its parents. The step adds its own values.</summary>
    public StateWriter Start(StateWriter state, string kind, params Plan[] parents) =>
        state.Add("kind", kind).AddList("parents", parents, (item, parent) => parent.Save(item, this));

    public void AddStage(StateWriter state, RowTransformer stage, InputWatch? watch)
    {
        state.Add("stage", stage);
        Stages.Add(stage);
        if (watch is not null)
        {
            state.AddGroup("watch", watch.Save);
            Watches.Add(watch);
        }
    }

    public void Keep(StateWriter state, Plan plan)
    {
        Start(state, "kept").Add("id", plan.Id).Add("number", Kept.Count).Add("schema", plan.Schema).Add("count", plan.PartitionCount);
        Kept.Add(plan);
    }
}

using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A single partition of its parent.</summary>
internal sealed class OnePartitionPlan(Plan parent, int index) : Plan(parent.Schema, 1, parent)
{
    public override string? WorkerOf(int partition) => parent.WorkerOf(index);

    public override Partition Compute(int partition, PlanRun run) => parent.Compute(index, run);

    public override void Save(StateWriter state, LineageWriter lineage) =>
        lineage.Start(state, "one", parent).Add("index", index);
}

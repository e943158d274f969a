using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Keeps each partition once it has been computed, as far as the engine's budget goes.</summary>
internal sealed class CachePlan(Plan parent, PartitionStore? store = null) : Plan(parent.Schema, parent.PartitionCount, parent)
{
    public PartitionStore Store { get; } = store ?? new(parent.PartitionCount);

    public override IReadOnlyList<int>? PartitionSizes => parent.PartitionSizes;

    // Two jobs may race to compute a partition, but they get equal rows.
    public override Partition Compute(int partition, PlanRun run) =>
        run.Budget.GetOrCompute(Store, partition, () => parent.Compute(partition, run));

    public override void Save(StateWriter state, LineageWriter lineage) => lineage.Start(state, "cache", parent).Add("id", Id);
}

using SparkMl.Execution;

namespace SparkMl;

/// <summary>Keeps each partition once it has been computed.</summary>
internal sealed class CachePlan(Plan parent) : Plan(parent.Schema, parent.PartitionCount, parent)
{
    private readonly Partition?[] _partitions = new Partition?[parent.PartitionCount];

    public override IReadOnlyList<int>? PartitionSizes => parent.PartitionSizes;

    // Two jobs may race to compute a partition, but they get equal rows.
    public override Partition Compute(int partition, PlanRun run) => _partitions[partition] ??= parent.Compute(partition, run);
}

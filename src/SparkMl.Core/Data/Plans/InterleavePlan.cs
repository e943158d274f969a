using SparkMl.Execution;

namespace SparkMl;

/// <summary>Deals the partitions out to a few larger ones, so that each has rows from all over a sorted frame.</summary>
internal sealed class InterleavePlan(Plan parent, int partitionCount) : Plan(parent.Schema, partitionCount, parent)
{
    public override Partition Compute(int partition, PlanRun run)
    {
        List<Partition> pieces = [];
        for (int source = partition; source < parent.PartitionCount; source += PartitionCount)
        {
            pieces.Add(parent.Compute(source, run));
        }

        return Partition.Concat(Schema, pieces);
    }
}

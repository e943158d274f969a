using SparkMl.Execution;

namespace SparkMl;

/// <summary>The start of a lineage.</summary>
internal sealed class SourcePlan(FrameSource source) : Plan(source.Schema, source.PartitionSizes.Count)
{
    private readonly long[] _offsets = Offsets(source.PartitionSizes);

    public override IReadOnlyList<int> PartitionSizes => source.PartitionSizes;

    public IReadOnlyDictionary<string, string> Details => source.Details;

    public override Partition Compute(int partition, PlanRun run)
    {
        using PlanRun.Timer timer = run.Time(JobTimings.ReadingAccount);
        var rows = new Partition(Schema, source.Read(partition, run.Cpu.Cancellation), _offsets[partition]);
        return rows.RowCount == PartitionSizes[partition] ? rows : throw new BadDataException(
            $"Partition {partition} now has {Display.Count(rows.RowCount, "row")} instead of {Display.Count(PartitionSizes[partition])}: " +
            "its source changed while in use.");
    }
}

using SparkMl.Execution;
using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The start of a lineage.</summary>
internal sealed class SourcePlan(FrameSource source) : Plan(source.Schema, source.PartitionSizes.Count)
{
    private readonly long[] _offsets = Offsets(source.PartitionSizes);

    public override IReadOnlyList<int> PartitionSizes => source.PartitionSizes;

    public IReadOnlyDictionary<string, string> Details => source.Details;

    public override Partition Compute(int partition, PlanRun run)
    {
        using PlanRun.Timer timer = run.Time(JobStatistics.ReadingAccount);
        run.CountRead((source as ChunkedSource)?.BytesToRead(partition) ?? 0);
        var rows = new Partition(Schema, source.Read(partition, run.Cpu.Cancellation), _offsets[partition]);
        return rows.RowCount == PartitionSizes[partition] ? rows : throw new BadDataException(
            $"Partition {partition} now has {Display.Count(rows.RowCount, "row")} instead of {Display.Count(PartitionSizes[partition])}: " +
            "its source changed while in use.");
    }

    public override void Save(StateWriter state, LineageWriter lineage)
    {
        if ((source as ChunkedSource)?.Recipe is { } recipe)
        {
            recipe.Save(lineage.Start(state, "file").Add("id", Id));
        }
        else
        {
            base.Save(state, lineage);
        }
    }
}

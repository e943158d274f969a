using SparkMl.Execution;
using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The start of a lineage.</summary>
/// <param name="source">The rows.</param>
/// <param name="keepsRows">Whether a worker should keep the partitions that it has read.</param>
internal sealed class SourcePlan(FrameSource source, bool keepsRows = false) : Plan(source.Schema, source.PartitionSizes.Count)
{
    private readonly long[] _offsets = Offsets(source.PartitionSizes);

    // Workers know a plan by its id, so the same columns must give the same plan again.
    private readonly Dictionary<string, Plan> _narrowed = [];

    public override IReadOnlyList<int> PartitionSizes => source.PartitionSizes;

    public IReadOnlyDictionary<string, string> Details => source.Details;

    public FileConventions? Conventions => source.Conventions;

    public override Partition Compute(int partition, PlanRun run)
    {
        using PlanRun.Timer timer = run.Time(JobStatistics.ReadingAccount);
        run.CountRead(source.BytesToRead(partition));
        var rows = new Partition(Schema, source.Read(partition, run.Cpu.Cancellation), _offsets[partition]);
        return rows.RowCount == PartitionSizes[partition] ? rows : throw new BadDataException(
            $"Partition {partition} now has {Display.Count(rows.RowCount, "row")} instead of {Display.Count(PartitionSizes[partition])}: " +
            "its source changed while in use.");
    }

    public override Plan Prune(IReadOnlySet<string> needed)
    {
        string[] columns = [.. Schema.Names.Where(needed.Contains)];
        columns = columns.Length > 0 ? columns : [.. Schema.Names.Take(1)];
        FrameSource narrow = columns.Length == Schema.Count ? source : source.Narrow(columns);
        if (narrow == source)
        {
            return this;
        }

        lock (_narrowed)
        {
            string key = string.Join(',', columns.Select(Schema.IndexOf));
            return _narrowed.TryGetValue(key, out Plan? known) ? known : _narrowed[key] = new SourcePlan(narrow, keepsRows);
        }
    }

    public override void Save(StateWriter state, LineageWriter lineage)
    {
        if (source.Recipe is { } recipe)
        {
            lineage.Start(state, "file").Add("id", Id).Add("recipe", recipe).Add("keep", keepsRows);
        }
        else
        {
            base.Save(state, lineage);
        }
    }
}

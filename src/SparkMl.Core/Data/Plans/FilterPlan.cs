namespace SparkMl;

/// <summary>Keeps the rows that a delegate accepts. Being code, it can only run in the process that made it.</summary>
internal sealed class FilterPlan(Plan parent, Func<Row, bool> predicate) : Plan(parent.Schema, parent.PartitionCount, parent)
{
    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        return rows.Where(row => predicate(new Row(rows, row)));
    }
}

namespace SparkMl;

/// <summary>Tells a source's rows their positions in it, which error messages and random draws go by.</summary>
internal class NumberedPlan(Plan rows, RowNumbering numbering) : Plan(rows.Schema, rows.PartitionCount, rows)
{
    public override IReadOnlyList<int>? PartitionSizes => numbering.Sizes;

    protected Plan Rows => rows;

    protected RowNumbering Numbering => numbering;

    public override Partition Compute(int partition, PlanRun run) => numbering.Read(rows, partition, run);
}

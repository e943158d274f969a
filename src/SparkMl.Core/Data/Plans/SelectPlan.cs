using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Picks columns, under the names that <paramref name="schema" /> gives them.</summary>
internal sealed class SelectPlan(Plan parent, string[] sources, Schema schema) : Plan(schema, parent.PartitionCount, parent)
{
    private readonly int[] _positions = Array.ConvertAll(sources, parent.Schema.IndexOf);

    public override IReadOnlyList<int>? PartitionSizes => parent.PartitionSizes;

    public static SelectPlan Of(Plan parent, IEnumerable<string> columns)
    {
        var schema = new Schema(columns.Select(name => parent.Schema[name]));
        return new SelectPlan(parent.Prune(schema.Names.ToHashSet()), [.. schema.Names], schema);
    }

    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        return rows.WithColumns(Schema, Array.ConvertAll(_positions, position => rows.Columns[position]));
    }

    public override Plan Prune(IReadOnlySet<string> needed)
    {
        int[] kept = [.. Enumerable.Range(0, Schema.Count).Where(i => needed.Contains(Schema[i].Name))];
        string[] keptSources = Array.ConvertAll(kept, i => sources[i]);
        return new SelectPlan(parent.Prune(keptSources.ToHashSet()), keptSources, new Schema(kept.Select(i => Schema[i])));
    }

    public override void Save(StateWriter state, LineageWriter lineage) =>
        lineage.Start(state, "select", parent).Add("sources", sources).Add("schema", Schema);
}

using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Shuffles each stratum, and keeps the rows that land from one place in it up to another, or else all the others.</summary>
internal sealed class SplitPlan(Plan parent, Strata strata, long[] from, long[] to, long seed, bool keepOthers = false)
    : Plan(parent.Schema, parent.PartitionCount, parent)
{
    public static SplitPlan Read(Plan parent, StateReader state) => new(
        parent,
        Strata.Read(state),
        state.GetArray<long>("from"),
        state.GetArray<long>("to"),
        state.GetInt64("seed"),
        state.GetBoolean("keepOthers"));

    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        int[] groups = strata.GroupOfEachRow(rows);
        long[] nextInGroup = [.. strata.RowsBefore[partition]];
        return rows.Where(row =>
        {
            int group = groups[row];
            long place = RowRandom.Shuffle(RowRandom.Derive(seed, group), nextInGroup[group], strata.Totals[group]);
            nextInGroup[group]++;
            bool isInside = place >= from[group] && place < to[group];
            return keepOthers ? !isInside : isInside;
        });
    }

    public override Plan Prune(IReadOnlySet<string> needed) => new SplitPlan(
        parent.Prune(strata.Column is null ? needed : needed.Append(strata.Column).ToHashSet()), strata, from, to, seed, keepOthers);

    public override void Save(StateWriter state, LineageWriter lineage) => strata.Save(lineage.Start(state, "split", parent))
        .AddArray<long>("from", from).AddArray<long>("to", to).Add("seed", seed).Add("keepOthers", keepOthers);
}

using SparkMl.Execution;

namespace SparkMl;

/// <summary>Shuffles each stratum, and keeps the rows that land between two shares of its length.</summary>
internal sealed class SplitPlan(Plan parent, Strata strata, double fromShare, double toShare, long seed)
    : Plan(parent.Schema, parent.PartitionCount, parent)
{
    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        int[] groups = strata.GroupOfEachRow(rows);
        long[] nextInGroup = [.. strata.RowsBefore[partition]];
        long[] groupStarts = GroupStarts();
        return rows.Where(row =>
        {
            int group = groups[row];
            long place = RowRandom.Shuffle(RowRandom.Derive(seed, group), nextInGroup[group]++, strata.Totals[group]);
            return place >= Cut(fromShare, groupStarts, group) && place < Cut(toShare, groupStarts, group);
        });
    }

    public override Plan Prune(IReadOnlySet<string> needed) =>
        new SplitPlan(parent.Prune(strata.Column is null ? needed : needed.Append(strata.Column).ToHashSet()), strata, fromShare, toShare, seed);

    // Rounding the running total instead of each group keeps many small groups from all rounding the same way.
    private static long Cut(double share, long[] groupStarts, int group) =>
        (long)((share * groupStarts[group + 1]) + 0.5) - (long)((share * groupStarts[group]) + 0.5);

    private long[] GroupStarts()
    {
        long total = 0;
        return [0, .. strata.Totals.Select(count => total += count)];
    }
}

using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Gives each stratum an exact size. Its rows all come equally often, and those that a shuffle puts first once more.</summary>
/// <param name="parent">The rows.</param>
/// <param name="strata">Their groups.</param>
/// <param name="sizes">The rows that each group is to have.</param>
/// <param name="sources">For each partition, the parent's that it comes from. Neighbours that have the same share its draws.</param>
/// <param name="seed">Decides the shuffles.</param>
internal sealed class ResamplePlan(Plan parent, Strata strata, long[] sizes, int[] sources, long seed)
    : Plan(parent.Schema, sources.Length, parent)
{
    /// <summary>A partition that would outgrow the parent's largest is cut, since a rare group's rows may all lie in one.</summary>
    public static ResamplePlan Of(Plan parent, Strata strata, long[] sizes, long seed)
    {
        long largest = 1;
        var drawn = new double[parent.PartitionCount];
        for (int source = 0; source < drawn.Length; source++)
        {
            long rows = 0;
            for (int group = 0; group < sizes.Length; group++)
            {
                long inGroup = strata.RowsBefore[source + 1][group] - strata.RowsBefore[source][group];
                rows += inGroup;
                drawn[source] += inGroup * ((double)sizes[group] / strata.Totals[group]);
            }

            largest = Math.Max(largest, rows);
        }

        int Pieces(double rows) => Math.Max(1, checked((int)Math.Ceiling(rows / largest)));
        return new ResamplePlan(parent, strata, sizes, [.. drawn.SelectMany((rows, i) => Enumerable.Repeat(i, Pieces(rows)))], seed);
    }

    public static ResamplePlan Read(Plan parent, StateReader state) =>
        new(parent, Strata.Read(state), state.GetArray<long>("sizes"), state.GetArray<int>("sources"), state.GetInt64("seed"));

    public override string? WorkerOf(int partition) => parent.WorkerOf(sources[partition]);

    public override Partition Compute(int partition, PlanRun run)
    {
        int source = sources[partition];
        int first = Array.IndexOf(sources, source);
        int pieces = Array.LastIndexOf(sources, source) - first + 1;
        Partition rows = parent.Compute(source, run);
        long[] starts = FirstDraws(rows, source);
        long from = starts[^1] * (partition - first) / pieces;
        long to = starts[^1] * (partition - first + 1) / pieces;

        var drawn = new int[to - from];
        int row = 0;
        for (int i = 0; i < drawn.Length; i++)
        {
            while (starts[row + 1] <= from + i)
            {
                row++;
            }

            drawn[i] = row;
        }

        return rows.Take(drawn);
    }

    public override Plan Prune(IReadOnlySet<string> needed) =>
        new ResamplePlan(parent.Prune(needed.Append(strata.Column!).ToHashSet()), strata, sizes, sources, seed);

    public override void Save(StateWriter state, LineageWriter lineage) => strata.Save(lineage.Start(state, "resample", parent))
        .AddArray<long>("sizes", sizes).AddArray<int>("sources", sources).Add("seed", seed);

    /// <summary>Where each row's copies start among the draws of its partition, and at last how many those are.</summary>
    private long[] FirstDraws(Partition rows, int source)
    {
        int[] groups = strata.GroupOfEachRow(rows);
        long[] nextInGroup = [.. strata.RowsBefore[source]];
        var starts = new long[groups.Length + 1];
        for (int row = 0; row < groups.Length; row++)
        {
            int group = groups[row];
            long total = strata.Totals[group];
            (long copies, long rest) = Math.DivRem(sizes[group], total);
            bool comesOnceMore = rest > 0 && RowRandom.Shuffle(RowRandom.Derive(seed, group), nextInGroup[group], total) < rest;
            nextInGroup[group]++;
            starts[row + 1] = starts[row] + copies + (comesOnceMore ? 1 : 0);
        }

        return starts;
    }
}

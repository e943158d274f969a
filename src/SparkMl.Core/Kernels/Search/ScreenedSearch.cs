using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Searches by the Euclidean or cosine distance, ruling most rows out in low precision. See docs/neighbor-proof.md.</summary>
internal sealed class ScreenedSearch(NumericColumn rows, Distance distance, ScreenPlan plan, Cpu builders) : IRowSearch
{
    private const int MaxValuesPerBatch = 1 << 19;
    private const int QueriesWorthAThread = 512;
    private const int RowsWorthWarmingUp = 10_000;

    private readonly KdTree _tree = new(rows, plan, builders);

    public static ScreenedSearch Create(NumericColumn rows, Distance distance, Cpu cpu)
    {
        if (cpu.Threads > 1 && rows.RowCount >= RowsWorthWarmingUp && rows.Width > KdTree.BoxWidth)
        {
            SearchWarmUp.Start(distance);
        }

        return new ScreenedSearch(rows, distance, ScreenPlan.For(rows, distance, cpu), cpu);
    }

    public void Search(NumericColumn queries, Neighbors found, Cpu cpu, int batchSize)
    {
        // Batches of one size, as many for every thread, end together.
        int largest = Math.Max(1, Math.Min(batchSize, MaxValuesPerBatch / (found.K + rows.Width)));
        int last = Math.Max(0, queries.RowCount - 1);
        long rounds = (last / ((long)largest * cpu.Threads)) + 1;
        int size = (int)(last / (rounds * cpu.Threads)) + 1;
        int[] order = OrderByHome(queries, _tree, cpu);
        ConcurrentBag<QueryBatch> spare = [];
        cpu.ForRanges(order.Length, size, (first, count) =>
        {
            QueryBatch batch = spare.TryTake(out QueryBatch? used) ? used : new QueryBatch(_tree, rows, distance, found.K, size);
            Search(batch, queries, order.AsSpan(first, count), found, cpu);
            spare.Add(batch);
        });
    }

    public SingleSearch CreateSearcher(int k)
    {
        var batch = new QueryBatch(_tree, rows, distance, k, capacity: 1);
        var values = new double[rows.Width];
        NumericColumn column = NumericColumn.Of(values, rows.Width);
        return (query, neighbors, distances) =>
        {
            query.CopyTo(values);
            batch.Search(column, [0], Cpu.Serial);
            batch.Finish(0, neighbors, distances);
        };
    }

    // Queries that lie close together need the same panels.
    [MethodImpl(Simd.Hot)]
    private static int[] OrderByHome(NumericColumn queries, KdTree tree, Cpu cpu)
    {
        var homes = new int[queries.RowCount];
        var order = new int[queries.RowCount];
        cpu.ForRanges(homes.Length, QueriesWorthAThread, (first, count) => tree.FindHomes(queries, first, homes.AsSpan(first, count)));
        var starts = new int[tree.Root.EndPanel + 2];
        foreach (int home in homes)
        {
            starts[home + 1]++;
        }

        for (int home = 1; home < starts.Length; home++)
        {
            starts[home] += starts[home - 1];
        }

        for (int query = 0; query < homes.Length; query++)
        {
            order[starts[homes[query]]++] = query;
        }

        return order;
    }

    [MethodImpl(Simd.Hot)]
    private static void Search(QueryBatch batch, NumericColumn queries, ReadOnlySpan<int> chosen, Neighbors found, Cpu cpu)
    {
        batch.Search(queries, chosen, cpu);
        for (int i = 0; i < chosen.Length; i++)
        {
            batch.Prefetch(Math.Min(i + 1, chosen.Length - 1));
            batch.Finish(i, found.RowsOf(chosen[i]), found.DistancesOf(chosen[i]));
        }
    }
}

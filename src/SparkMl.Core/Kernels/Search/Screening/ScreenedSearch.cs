using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Searches by the Euclidean or cosine distance, ruling most rows out in low precision. See docs/neighbor-proof.md.</summary>
internal sealed class ScreenedSearch(NumericColumn rows, Distance distance, ScreenPlan plan, Cpu builders) : IRowSearch
{
    private const int MaxValuesPerBatch = 1 << 19;
    private const int QueriesWorthAThread = 512;
    private const int RowsWorthWarmingUp = 10_000;

    // A sample in which a query expects 20 of its k nearest rows seldom holds 32 of them.
    private const int ExpectedInSample = 20;
    private const int RankInSample = 32;
    private const int LeastSampleStep = 10;

    private readonly KdTree _tree = new(rows, plan, builders);

    public static ScreenedSearch Create(NumericColumn rows, Distance distance, Cpu cpu)
    {
        if (cpu.Threads > 1 && rows.RowCount >= RowsWorthWarmingUp && rows.Width > KdTree.BoxWidth)
        {
            SearchWarmUp.Start(distance);
        }

        return new ScreenedSearch(rows, distance, ScreenPlan.For(rows, distance, cpu), cpu);
    }

    public void Search(NumericColumn queries, Neighbors found, Cpu cpu, int batchSize) =>
        Search(queries, GuessRadii(queries, found.K, cpu, batchSize), found, cpu, batchSize);

    /// <summary>Looks within a radius of each query first. Any radii give the same answers.</summary>
    public void Search(NumericColumn queries, double[]? radii, Neighbors found, Cpu cpu, int batchSize)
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
            Search(batch, queries, order.AsSpan(first, count), radii, found, cpu);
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
            batch.Search(column, [0], radii: null, Cpu.Serial);
            batch.TryFinish(0, neighbors, distances);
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
    private static void Search(QueryBatch batch, NumericColumn queries, Span<int> chosen, double[]? radii, Neighbors found, Cpu cpu)
    {
        batch.Search(queries, chosen, radii, cpu);
        int missed = 0;
        for (int i = 0; i < chosen.Length; i++)
        {
            int query = chosen[i];
            batch.Prefetch(Math.Min(i + 1, chosen.Length - 1));
            bool isFull = batch.TryFinish(i, found.RowsOf(query), found.DistancesOf(query));
            if (radii is not null && (!isFull || found.DistancesOf(query)[^1] > radii[query]))
            {
                chosen[missed] = query;
                missed++;
            }
        }

        if (missed > 0)
        {
            Search(batch, queries, chosen[..missed], radii: null, found, cpu);
        }
    }

    /// <summary>For a large k, radii that most likely hold k rows. Without them, a query estimates several times as many.</summary>
    private double[]? GuessRadii(NumericColumn queries, int k, Cpu cpu, int batchSize)
    {
        int step = k / ExpectedInSample;
        int samples = step < LeastSampleStep ? 0 : _tree.RowNumbers.Length / step;
        bool pays = samples >= 4 * RankInSample && (long)queries.RowCount * step >= samples;
        if (!pays)
        {
            return null;
        }

        // In the order of the tree, the sample is spread evenly in space, whatever pattern the rows came in.
        NumericColumn sample = rows.Take([.. Enumerable.Range(0, samples).Select(i => _tree.RowNumbers[i * step])]);
        var near = new Neighbors(RankInSample, new int[queries.RowCount * RankInSample], new double[queries.RowCount * RankInSample]);
        new ScreenedSearch(sample, distance, _tree.Plan, cpu).Search(queries, radii: null, near, cpu, batchSize);
        return [.. Enumerable.Range(0, queries.RowCount).Select(query => near.DistancesOf(query)[^1])];
    }
}

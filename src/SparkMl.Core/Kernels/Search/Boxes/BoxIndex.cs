using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Exact search by an operator that only grows with the gaps between values, such as Manhattan's or Chebyshev's.</summary>
/// <remarks>The operator itself scores boxes and rows in floats, and <see cref="GapMargin" /> says which rows that rules out.</remarks>
internal sealed class BoxIndex<TOperator>(BoxTree tree, Distance distance, TOperator operation) : IRowSearch
    where TOperator : struct, IDistanceOperator
{
    private const int MostValuesPerBatch = 1 << 17;
    private const int BatchesPerThread = 2;
    private const int QueriesWorthAThread = 512;

    public void Search(NumericColumn queries, Neighbors found, Cpu cpu, int batchSize)
    {
        int share = 1 + (queries.RowCount / (cpu.Threads == 1 ? 1 : BatchesPerThread * cpu.Threads));
        batchSize = Math.Max(1, Math.Min(Math.Min(batchSize, share), MostValuesPerBatch / (found.K + queries.Width)));
        Ranked[] order = OrderByHome(queries, cpu);
        ConcurrentBag<BoxWalk<TOperator>> spare = [];
        cpu.ForRanges(order.Length, batchSize, (first, count) =>
        {
            BoxWalk<TOperator> walk = spare.TryTake(out BoxWalk<TOperator>? used) ? used : CreateWalk(found.K, batchSize);
            Search(walk, queries, order.AsSpan(first, count), found, cpu);
            spare.Add(walk);
        });
    }

    public SingleSearch CreateSearcher(int k)
    {
        BoxWalk<TOperator> walk = CreateWalk(k, capacity: 1);
        return (query, neighbors, distances) =>
        {
            query.CopyTo(walk.Shortlists[0].Query);
            walk.Search(1, Cpu.Serial);
            walk.Shortlists[0].Finish(neighbors, distances);
        };
    }

    [MethodImpl(Simd.Hot)]
    private static void Search(BoxWalk<TOperator> walk, NumericColumn queries, ReadOnlySpan<Ranked> chosen, Neighbors found, Cpu cpu)
    {
        for (int i = 0; i < chosen.Length; i++)
        {
            queries.Read(chosen[i].Position, walk.Shortlists[i].Query);
        }

        walk.Search(chosen.Length, cpu);
        for (int i = 0; i < chosen.Length; i++)
        {
            walk.Shortlists[i].Finish(found.RowsOf(chosen[i].Position), found.DistancesOf(chosen[i].Position));
        }
    }

    private BoxWalk<TOperator> CreateWalk(int k, int capacity) => new(tree, distance, operation, k, capacity);

    // Queries that lie close together need the same panels.
    private Ranked[] OrderByHome(NumericColumn queries, Cpu cpu)
    {
        var order = new Ranked[queries.RowCount];
        cpu.ForRanges(order.Length, QueriesWorthAThread, (first, count) => FindHomes(queries, first, order.AsSpan(first, count)));
        Ranking.Sort(order);
        return order;
    }

    [MethodImpl(Simd.Hot)]
    private void FindHomes(NumericColumn queries, int first, Span<Ranked> homes)
    {
        using var buffer = new Rented<double>(queries.Width);
        Span<float> point = stackalloc float[tree.BoxDimensions];
        for (int i = 0; i < homes.Length; i++)
        {
            tree.Space.Embed(queries.View(first + i, 1, buffer.Span), point.Length, point);
            homes[i] = new Ranked(tree.Order.HomeOf(point), first + i);
        }
    }
}

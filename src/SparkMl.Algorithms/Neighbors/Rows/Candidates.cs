using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>For each query, the nearest rows of some shards, by distance and then by position.</summary>
/// <remarks>No two rows are equal in that order, so shards may merge in any.</remarks>
/// <param name="K">How many are wanted for each query.</param>
/// <param name="Count">How many each has, which is less while the shards have fewer rows.</param>
/// <param name="Distances">Query after query.</param>
/// <param name="Rows">Their positions among all training rows.</param>
/// <param name="Values">What <see cref="Nearest.ValueOf" /> gives.</param>
/// <param name="Weights">Those of their rows, or null if all are 1.</param>
internal sealed partial record Candidates(int K, int Count, double[] Distances, long[] Rows, double[] Values, double[]? Weights)
    : IMergeable<Candidates>
{
    [MethodImpl(Simd.Hot)]
    public static Candidates Of(Neighbors found, NeighborShard shard, int k)
    {
        Candidates all = Empty(k, found.K, found.QueryCount, isWeighted: shard.Weights is not null);
        for (int query = 0; query < found.QueryCount; query++)
        {
            int start = query * found.K;
            found.DistancesOf(query).CopyTo(all.Distances.AsSpan(start));
            ReadOnlySpan<int> rows = found.RowsOf(query);
            for (int i = 0; i < rows.Length; i++)
            {
                all.Rows[start + i] = shard.FirstRow + rows[i];
                all.Values[start + i] = shard.Labels is null ? shard.FirstRow + rows[i] : shard.Labels[rows[i]];
                all.Weights?[start + i] = shard.Weights![rows[i]];
            }
        }

        return all;
    }

    public Nearest Of(int query) => new(
        Distances.AsSpan(query * Count, Count),
        Values.AsSpan(query * Count, Count),
        Weights is null ? default : Weights.AsSpan(query * Count, Count));

    [MethodImpl(Simd.Hot)]
    public Candidates Merge(Candidates later)
    {
        int queries = Rows.Length / Count;
        Candidates merged = Empty(K, (int)Math.Min(K, (long)Count + later.Count), queries, isWeighted: Weights is not null);
        for (int query = 0; query < queries; query++)
        {
            int mine = query * Count;
            int theirs = query * later.Count;
            for (int to = query * merged.Count; to < (query + 1) * merged.Count; to++)
            {
                if (theirs == (query + 1) * later.Count || (mine < (query + 1) * Count && Precedes(mine, later, theirs)))
                {
                    CopyTo(merged, mine, to);
                    mine++;
                }
                else
                {
                    later.CopyTo(merged, theirs, to);
                    theirs++;
                }
            }
        }

        return merged;
    }

    private static Candidates Empty(int k, int count, int queries, bool isWeighted)
    {
        int length = NumericColumn.CheckedSize(queries, count);
        return new Candidates(k, count, new double[length], new long[length], new double[length], isWeighted ? new double[length] : null);
    }

    [MethodImpl(Simd.Inline)]
    private bool Precedes(int mine, Candidates other, int theirs) =>
        Distances[mine] < other.Distances[theirs] || (Distances[mine] == other.Distances[theirs] && Rows[mine] < other.Rows[theirs]);

    [MethodImpl(Simd.Inline)]
    private void CopyTo(Candidates target, int from, int to)
    {
        target.Distances[to] = Distances[from];
        target.Rows[to] = Rows[from];
        target.Values[to] = Values[from];
        target.Weights?[to] = Weights![from];
    }
}

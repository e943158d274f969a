using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One query's rows that may still be among its nearest, by their estimates. Those that remain are measured directly.</summary>
internal sealed class CandidateList(NumericColumn rows, Distance distance, ScreenMargins margins, int k)
{
    /// <summary>Up to this k, the list is kept sorted. Beyond it, rows pile up and are thinned out now and then.</summary>
    public const int MostToSort = 24;

    private const int RowsAhead = 6;
    private const int RowsPerCall = 128;

    private readonly long[] _keys = new long[k + (k / 2) + 16];
    private TopKBuffer _nearest = new(k);
    private NumericColumn _queries = null!;
    private int _query;
    private int _count;
    private int _measured;
    private float _limit;

    /// <summary>The length of the query's point, or NaN if it has none.</summary>
    public double Length { get; private set; }

    /// <summary>How far from the query's point that of a neighbour can lie.</summary>
    public double Reach { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Start(NumericColumn queries, int query, double length)
    {
        _queries = queries;
        _query = query;
        _nearest.Clear();
        _count = 0;
        _measured = 0;
        _limit = float.MaxValue;
        Length = length;
        Reach = float.MaxValue;
    }

    /// <summary>Gives up the rows whose gaps are greater than this.</summary>
    [MethodImpl(Simd.Inline)]
    public void Narrow(double gap)
    {
        double reach = margins.Reach(gap, Length);
        Reach = reach < Reach ? reach : Reach;
        _limit = margins.SquareLimit(Reach);
    }

    /// <summary>Takes a row if it may be a neighbour. Returns whether the reach may have shrunk.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Offer(int row, float estimate, Span<double> scratch)
    {
        if (estimate > _limit)
        {
            return false;
        }

        long[] keys = _keys;
        long key = RowKeys.Of(estimate, row);
        int hole = _count++;
        for (; k <= MostToSort && hole > 0 && keys[hole - 1] > key; hole--)
        {
            keys[hole] = keys[hole - 1];
        }

        keys[hole] = key;
        bool isDue = k <= MostToSort ? _count >= k : _count == k || _count == keys.Length;
        if (isDue)
        {
            Thin(scratch);
        }

        return isDue;
    }

    /// <summary>Measures rows directly, with a scratch for the query and <see cref="Distance.RowsAtOnce" /> of them.</summary>
    [MethodImpl(Simd.Hot)]
    public void Measure(ReadOnlySpan<int> chosen, Span<double> scratch)
    {
        ReadOnlySpan<double> query = _queries.View(_query, 1, scratch);
        Span<double> distances = stackalloc double[RowsPerCall];
        _measured += chosen.Length;
        for (int first = 0; first < chosen.Length; first += RowsPerCall)
        {
            ReadOnlySpan<int> run = chosen[first..Math.Min(first + RowsPerCall, chosen.Length)];
            distance.MeasureRows(query, rows, run, distances, scratch[query.Length..]);
            for (int i = 0; i < run.Length; i++)
            {
                _nearest.Offer(new Ranked(distances[i], run[i]));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Prefetch()
    {
        _queries.Prefetch(_query);
        foreach (long key in _keys.AsSpan(0, Math.Min(_count, RowsAhead)))
        {
            rows.Prefetch(RowKeys.Row(key));
        }
    }

    /// <summary>Writes the k nearest of the candidates. False if a radius has left fewer.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryFinish(Span<int> neighbors, Span<double> distances, Span<double> scratch)
    {
        if (_count + _measured < k)
        {
            return false;
        }

        if (_count > k)
        {
            Thin(scratch);
        }

        MeasureFrom(0, scratch);
        ReadOnlySpan<Ranked> nearest = _nearest.Sort();
        for (int i = 0; i < nearest.Length; i++)
        {
            neighbors[i] = nearest[i].Position;
            distances[i] = nearest[i].Value;
        }

        return true;
    }

    /// <summary>Drops the rows that the k best estimates prove to be no neighbours.</summary>
    [MethodImpl(Simd.Hot)]
    private void Thin(Span<double> scratch)
    {
        Span<long> keys = _keys.AsSpan(0, _count);
        if (k > MostToSort)
        {
            RowKeys.Select(keys, k - 1);
        }

        Narrow(margins.Ceiling(RowKeys.Value(keys[k - 1]), Length));
        int kept = k;
        foreach (long key in keys[k..])
        {
            keys[kept] = key;
            kept += RowKeys.Value(key) <= _limit ? 1 : 0;
        }

        // So many survivors means near ties, which only the direct distance can settle.
        _count = kept;
        if (kept > (k + _keys.Length) / 2)
        {
            MeasureFrom(k, scratch);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void MeasureFrom(int first, Span<double> scratch)
    {
        Span<int> chosen = stackalloc int[RowsPerCall];
        for (int start = first; start < _count; start += RowsPerCall)
        {
            int count = Math.Min(RowsPerCall, _count - start);
            for (int i = 0; i < count; i++)
            {
                chosen[i] = RowKeys.Row(_keys[start + i]);
            }

            Measure(chosen[..count], scratch);
        }

        _count = first;
    }
}

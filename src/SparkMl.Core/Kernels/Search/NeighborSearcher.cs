namespace SparkMl.Kernels;

/// <summary>Searches a <see cref="NeighborIndex" /> one query at a time without allocating. Use one per thread.</summary>
public sealed class NeighborSearcher
{
    private readonly NeighborIndex _index;
    private readonly SingleSearch _search;
    private readonly int[] _rows;
    private readonly double[] _distances;

    internal NeighborSearcher(NeighborIndex index, int k)
    {
        _index = index;
        _search = index.RowSearch.CreateSearcher(k);
        _rows = new int[k];
        _distances = new double[k];
    }

    /// <summary>The last query's neighbours, as row numbers from 0, nearest first.</summary>
    public ReadOnlySpan<int> Rows => _rows;

    /// <summary>The last query's distances to its neighbours.</summary>
    public ReadOnlySpan<double> Distances => _distances;

    /// <summary>Finds a query's neighbours, and leaves them in <see cref="Rows" /> and <see cref="Distances" />.</summary>
    public void Search(ReadOnlySpan<double> query)
    {
        _index.RequireShape(query.Length, _rows.Length);
        if (Conversions.IndexBeyond(query, NeighborIndex.MaxMagnitude) is >= 0 and int position)
        {
            throw NeighborIndex.Unusable($"Position {position} of the query", query[position]);
        }

        _search(query, _rows, _distances);
    }
}

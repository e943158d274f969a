namespace SparkMl.Kernels;

/// <summary>The result of a search: for each query, its k nearest rows and their distances, nearest first.</summary>
public sealed class Neighbors
{
    private readonly int[] _rows;
    private readonly double[] _distances;

    internal Neighbors(int k, int[] rows, double[] distances)
    {
        K = k;
        _rows = rows;
        _distances = distances;
    }

    /// <summary>The number of neighbours per query.</summary>
    public int K { get; }

    /// <summary>The number of queries.</summary>
    public int QueryCount => _rows.Length / K;

    /// <summary>A query's neighbours, as row numbers from 0.</summary>
    public Span<int> RowsOf(int query) => _rows.AsSpan(query * K, K);

    /// <summary>A query's distances to its neighbours.</summary>
    public Span<double> DistancesOf(int query) => _distances.AsSpan(query * K, K);
}

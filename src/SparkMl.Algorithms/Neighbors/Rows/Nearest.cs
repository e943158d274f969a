using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>One query's neighbours, nearest first.</summary>
internal readonly ref struct Nearest
{
    private readonly ReadOnlySpan<int> _rows;
    private readonly ReadOnlySpan<double> _values;
    private readonly ReadOnlySpan<double> _weights;

    /// <summary>Neighbours that bring their values, and their weights unless all are 1.</summary>
    public Nearest(ReadOnlySpan<double> distances, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        Distances = distances;
        _values = values;
        _weights = weights;
    }

    /// <summary>Neighbours among rows whose labels and weights, if they have any, are at hand.</summary>
    public Nearest(ReadOnlySpan<double> distances, ReadOnlySpan<int> rows, double[]? labels, double[]? weights)
        : this(distances, labels, weights) => _rows = rows;

    public ReadOnlySpan<double> Distances { get; }

    /// <summary>A neighbour's label, or the position of its class; or if rows have no labels, its own position.</summary>
    [MethodImpl(Simd.Inline)]
    public double ValueOf(int neighbor)
    {
        if (_rows.IsEmpty)
        {
            return _values[neighbor];
        }

        return _values.IsEmpty ? _rows[neighbor] : _values[_rows[neighbor]];
    }

    /// <summary>The weight of a neighbour's row.</summary>
    [MethodImpl(Simd.Inline)]
    public double WeightOf(int neighbor) => _weights.IsEmpty ? 1 : _weights[_rows.IsEmpty ? neighbor : _rows[neighbor]];
}

/// <summary>The neighbours of each query of a batch.</summary>
internal interface INearestOfRows
{
    Nearest Of(int query);
}

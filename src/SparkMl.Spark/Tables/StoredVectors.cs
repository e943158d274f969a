namespace SparkMl.Spark;

/// <summary>Rows of lists of numbers, or of Spark's vectors, each dense, sparse or null.</summary>
internal sealed class StoredVectors
{
    private const int SparseType = 0;

    private readonly double[] _values;
    private readonly List<Range> _valueLists;
    private readonly double[] _types = [];
    private readonly double[] _sizes = [];
    private readonly double[] _indices = [];
    private readonly List<Range> _indexLists = [];

    /// <param name="leaves">A list's values alone, or a vector's type, size, indices and values.</param>
    public StoredVectors(params Leaf[] leaves)
    {
        _values = leaves[^1].Numbers;
        _valueLists = leaves[^1].Lists();
        if (leaves is [Leaf types, Leaf sizes, Leaf indices, _])
        {
            _types = types.Numbers;
            _sizes = sizes.Numbers;
            _indices = indices.Numbers;
            _indexLists = indices.Lists();
        }
    }

    public int RowCount => _valueLists.Count;

    /// <summary>A row's length, or 0 if it is null or empty.</summary>
    public int LengthOf(int row) => IsSparse(row) ? (int)_sizes[row] : _values.AsSpan(_valueLists[row]).Length;

    /// <summary>Makes a column, in which a null row is all NaN.</summary>
    /// <param name="width">The length that every row must have.</param>
    /// <param name="bad">Makes the error for a row.</param>
    public NumericColumn ToColumn(int width, Func<int, string, Exception> bad)
    {
        long stored = 0;
        for (int row = 0; row < RowCount; row++)
        {
            stored += LengthOf(row) == 0 ? width : _values.AsSpan(_valueLists[row]).Length;
            if (Problem(row, width) is { } problem)
            {
                throw bad(row, problem);
            }
        }

        return 2 * stored < (long)RowCount * width ? ToSparse(width, NumericColumn.CheckedSize(stored, 1)) : ToDense(width);
    }

    private bool IsSparse(int row) => _types.Length > 0 && _types[row] == SparseType;

    private string? Problem(int row, int width)
    {
        if (LengthOf(row) != 0 && LengthOf(row) != width)
        {
            return $"it holds {Display.Count(LengthOf(row), "value")} instead of {Display.Count(width)}.";
        }

        ReadOnlySpan<double> indices = IsSparse(row) ? _indices.AsSpan(_indexLists[row]) : [];
        bool sound = !IsSparse(row) || indices.Length == _values.AsSpan(_valueLists[row]).Length;
        for (int i = 0; i < indices.Length; i++)
        {
            sound &= indices[i] > (i == 0 ? -1 : indices[i - 1]) && indices[i] < LengthOf(row);
        }

        return sound ? null : "its indices must ascend, stay below its size, and be as many as its values.";
    }

    private NumericColumn ToDense(int width)
    {
        var dense = new double[NumericColumn.CheckedSize(RowCount, width)];
        for (int row = 0; row < RowCount; row++)
        {
            Span<double> vector = dense.AsSpan(row * width, width);
            ReadOnlySpan<double> values = _values.AsSpan(_valueLists[row]);
            vector.Fill(LengthOf(row) == 0 ? double.NaN : 0);
            if (!IsSparse(row))
            {
                values.CopyTo(vector);
                continue;
            }

            for (int i = 0; i < values.Length; i++)
            {
                vector[PositionOf(row, i)] = values[i];
            }
        }

        return Conversions.NarrowestStorage(dense) == Storage.Doubles
            ? NumericColumn.Of(dense, width)
            : NumericColumn.Compact(dense, width);
    }

    private NumericColumn ToSparse(int width, int stored)
    {
        var starts = new int[RowCount + 1];
        var positions = new int[stored];
        var kept = new double[stored];
        for (int row = 0; row < RowCount; row++)
        {
            ReadOnlySpan<double> values = _values.AsSpan(_valueLists[row]);
            bool isNull = LengthOf(row) == 0;
            int count = isNull ? width : values.Length;
            for (int i = 0; i < count; i++)
            {
                positions[starts[row] + i] = isNull ? i : PositionOf(row, i);
                kept[starts[row] + i] = isNull ? double.NaN : values[i];
            }

            starts[row + 1] = starts[row] + count;
        }

        return NumericColumn.Sparse(width, starts, positions, kept);
    }

    private int PositionOf(int row, int entry) => IsSparse(row) ? (int)_indices[_indexLists[row].Start.Value + entry] : entry;
}

using System.Numerics;
using System.Numerics.Tensors;

namespace SparkMl.MLNet;

/// <summary>Collects vectors densely in their own type, until a wide one comes in sparse form.</summary>
internal sealed class VectorRows<T>(int width, int expectedRows)
    where T : struct, INumberBase<T>
{
    private readonly bool _isWide = ViewColumn.IsWideVector(width);
    private T[] _dense = [];
    private SparseBuilder? _sparse;
    private int _rowCount;

    /// <returns>How many values it stores of the row.</returns>
    public int AddDense(ReadOnlySpan<T> values)
    {
        if (_sparse is null)
        {
            values.CopyTo(NextDenseRow());
        }
        else
        {
            Compress(values, _sparse);
        }

        return width;
    }

    /// <inheritdoc cref="AddDense" />
    public int AddSparse(ReadOnlySpan<int> positions, ReadOnlySpan<T> values)
    {
        if (!_isWide)
        {
            Span<T> row = NextDenseRow();
            for (int i = 0; i < values.Length; i++)
            {
                row[positions[i]] = values[i];
            }

            return width;
        }

        _sparse ??= CompressDenseRows();
        for (int i = 0; i < values.Length; i++)
        {
            _sparse.Add(positions[i], double.CreateTruncating(values[i]));
        }

        _sparse.EndRow();
        return values.Length;
    }

    public NumericColumn Build()
    {
        if (_sparse is not null)
        {
            return _sparse.Build();
        }

        int length = _rowCount * width;
        return _dense switch
        {
            float[] floats => NumericColumn.Of(floats.AsMemory(0, length), width),
            double[] doubles => NumericColumn.Of(doubles.AsMemory(0, length), width),
            _ => Convert(_dense.AsSpan(0, length)),
        };
    }

    private static void Compress(ReadOnlySpan<T> values, SparseBuilder sparse)
    {
        for (int position = 0; position < values.Length; position++)
        {
            sparse.Add(position, double.CreateTruncating(values[position]));
        }

        sparse.EndRow();
    }

    private NumericColumn Convert(ReadOnlySpan<T> values)
    {
        var numbers = new double[values.Length];
        TensorPrimitives.ConvertTruncating<T, double>(values, numbers);
        return NumericColumn.Compact(numbers, width);
    }

    private Span<T> NextDenseRow()
    {
        if (_dense.Length == _rowCount * width)
        {
            long rows = _rowCount == 0 ? Math.Min(expectedRows, FrameSource.RowsPerPartition(width)) : 2L * _rowCount;
            Array.Resize(ref _dense, NumericColumn.CheckedSize(rows, width));
        }

        _rowCount++;
        return _dense.AsSpan((_rowCount - 1) * width, width);
    }

    private SparseBuilder CompressDenseRows()
    {
        var sparse = new SparseBuilder(width, expectedRows);
        for (int row = 0; row < _rowCount; row++)
        {
            Compress(_dense.AsSpan(row * width, width), sparse);
        }

        _dense = [];
        return sparse;
    }
}

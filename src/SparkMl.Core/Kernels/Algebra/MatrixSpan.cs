using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A read-only matrix over a span, or the transpose of one.</summary>
public readonly ref struct MatrixSpan<T>
    where T : unmanaged
{
    /// <summary>Views values laid out row after row.</summary>
    public MatrixSpan(ReadOnlySpan<T> values, int rows, int columns)
        : this(values, rows, columns, columns, 1)
    {
        if (rows < 0 || columns < 0 || (long)rows * columns != values.Length)
        {
            throw new ArgumentException($"{values.Length} values are not a {rows} x {columns} matrix.", nameof(values));
        }
    }

    private MatrixSpan(ReadOnlySpan<T> values, int rows, int columns, int rowStep, int columnStep)
    {
        Values = values;
        Rows = rows;
        Columns = columns;
        RowStep = rowStep;
        ColumnStep = columnStep;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The transpose, over the same memory.</summary>
    public MatrixSpan<T> Transposed => new(Values, Columns, Rows, ColumnStep, RowStep) { HasManyZeros = HasManyZeros };

    /// <summary>Tells a product with this on the left to skip zeros. That changes its speed alone, if both sides are finite.</summary>
    [Experimental(Experiments.LowLevel)]
    public bool HasManyZeros { get; init; }

    /// <summary>The memory that it views, which a transpose shares.</summary>
    [Experimental(Experiments.LowLevel)]
    public ReadOnlySpan<T> Values { get; }

    internal int RowStep { get; }

    internal int ColumnStep { get; }
}

/// <summary>A place in a pinned matrix, and the distances to the next row and column.</summary>
internal readonly unsafe struct MatrixPointer<T>(T* start, nint rowStep, nint columnStep)
    where T : unmanaged
{
    public readonly T* Start = start;
    public readonly nint RowStep = rowStep;
    public readonly nint ColumnStep = columnStep;

    [MethodImpl(Simd.Inline)]
    public MatrixPointer<T> At(int row, int column) => new(Start + (row * RowStep) + (column * ColumnStep), RowStep, ColumnStep);
}

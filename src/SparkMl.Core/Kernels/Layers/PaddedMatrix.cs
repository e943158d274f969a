using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>A matrix in pooled memory whose rows are padded to whole cache lines, so that kernels need no packing and no tails.</summary>
[Experimental(Experiments.LowLevel)]
public readonly struct PaddedMatrix<T> : IDisposable
    where T : unmanaged
{
    // Rows a multiple of this many lines apart would crowd into a few sets of the caches.
    private const int CrowdingLines = 8;

    private readonly Rented<T> _memory;
    private readonly int _start;

    /// <summary>Rents a matrix with any contents.</summary>
    public PaddedMatrix(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        Rows = rows;
        Columns = columns;
        Stride = PaddedColumns + (PaddedColumns % (CrowdingLines * Line) == 0 ? Line : 0);

        // A view that starts within a line may reach into one more.
        _memory = new Rented<T>(checked(NumericColumn.CheckedSize(rows, Stride) + Line));
    }

    [MethodImpl(Simd.Inline)]
    private PaddedMatrix(in PaddedMatrix<T> whole, int offset, int rows, int columns)
    {
        _memory = whole._memory;
        _start = whole._start + offset;
        Stride = whole.Stride;
        Rows = rows;
        Columns = columns;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns, without the padding.</summary>
    public int Columns { get; }

    /// <summary>The number of columns with the padding.</summary>
    public int PaddedColumns => (Columns + Line - 1) & -Line;

    /// <summary>The distance from one row to the next.</summary>
    public int Stride { get; }

    /// <summary>Everything from the first value to the end of the last row's padding.</summary>
    public Span<T> Values
    {
        [MethodImpl(Simd.Inline)]
        get => Rows == 0 ? default : _memory.Span.Slice(_start, ((Rows - 1) * Stride) + PaddedColumns);
    }

    /// <summary>The values in a cache line.</summary>
    internal static int Line => Alignment.CacheLine / Unsafe.SizeOf<T>();

    /// <summary>A row and its padding.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<T> Row(int row) => Values.Slice(row * Stride, PaddedColumns);

    /// <summary>A view of some rows.</summary>
    [MethodImpl(Simd.Inline)]
    public PaddedMatrix<T> SliceRows(int first, int count)
    {
        RequireWithin(first, count, Rows);
        return new PaddedMatrix<T>(this, first * Stride, count, Columns);
    }

    /// <summary>A view of some columns. Its padding is whatever follows them.</summary>
    [MethodImpl(Simd.Inline)]
    public PaddedMatrix<T> SliceColumns(int first, int count)
    {
        RequireWithin(first, count, Columns);
        return new PaddedMatrix<T>(this, first, Rows, count);
    }

    /// <summary>Gives the memory back. Call it once, and use no view of it afterwards.</summary>
    public void Dispose() => _memory.Dispose();

    [MethodImpl(Simd.Inline)]
    private static void RequireWithin(int first, int count, int length)
    {
        if ((ulong)(uint)first + (uint)count > (ulong)length)
        {
            ThrowOutside(first, count, length);
        }
    }

    private static void ThrowOutside(int first, int count, int length) =>
        throw new ArgumentOutOfRangeException(nameof(count), $"{count} from {first} on do not lie within {length}.");
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A column of numbers or of vectors, with NaN for a missing value.</summary>
/// <remarks>
/// Every value is a double. It may be stored as a byte, as a float or sparsely when that loses nothing, and how it is stored
/// changes a result by rounding at most. The factories keep the memory they are given, so do not change it afterwards.
/// </remarks>
public abstract partial class NumericColumn : Column
{
    private const int SampleRows = 16;
    private const int BlocksPerRange = 16;
    private const int BlockValues = 1 << 14;
    private const int LeastWidthToSkip = 64;
    private const double ZeroShareToSkip = 0.75;

    private protected NumericColumn(int rowCount, int width)
        : base(rowCount) => Width = width;

    /// <summary>How many values each row holds.</summary>
    public int Width { get; }

    /// <summary>A row's number, or one position of its vector.</summary>
    public abstract double this[int row, int position = 0] { get; }

    /// <summary>How the values are stored.</summary>
    [Experimental(Experiments.LowLevel)]
    public abstract Storage Storage { get; }

    /// <summary>Whether any of its rows are stored sparsely. All its values at once may then be far more than memory holds.</summary>
    public bool IsSparse => Storage == Storage.Sparse;

    /// <summary>How many values it holds, which is all of them unless it <see cref="IsSparse" />.</summary>
    [Experimental(Experiments.LowLevel)]
    public virtual long StoredValues => (long)RowCount * Width;

    /// <summary>How many rows to read at a time, so that they stay in the cache as doubles.</summary>
    [Experimental(Experiments.LowLevel)]
    public int BlockRows => Math.Clamp(BlockValues / Width, 1, Math.Max(1, RowCount));

    /// <summary>Wraps values laid out row after row.</summary>
    public static NumericColumn Of(ReadOnlyMemory<double> values, int width = 1) => new DenseColumn<double>(values, width);

    /// <inheritdoc cref="Of(ReadOnlyMemory{double}, int)" />
    public static NumericColumn Of(ReadOnlyMemory<float> values, int width = 1) => new DenseColumn<float>(values, width);

    /// <inheritdoc cref="Of(ReadOnlyMemory{double}, int)" />
    public static NumericColumn Of(ReadOnlyMemory<byte> values, int width = 1) => new DenseColumn<byte>(values, width);

    /// <summary>Copies values laid out row after row into the smallest dense storage that loses nothing.</summary>
    public static NumericColumn Compact(ReadOnlySpan<double> values, int width = 1) => Conversions.NarrowestStorage(values) switch
    {
        Storage.Bytes => Of(Conversions.ToArray<double, byte>(values), width),
        Storage.Floats => Of(Conversions.ToArray<double, float>(values), width),
        _ => Of(values.ToArray(), width),
    };

    /// <summary>Wraps compressed sparse rows.</summary>
    /// <param name="width">The length of each vector.</param>
    /// <param name="rowStarts">Where each row starts in the other two arrays, and at last where the final row ends.</param>
    /// <param name="positions">The position of each stored value, ascending within a row.</param>
    /// <param name="values">The stored values; all others are 0.</param>
    public static NumericColumn Sparse(int width, int[] rowStarts, int[] positions, double[] values) =>
        SparseColumn.Checked(width, rowStarts, positions, values);

    /// <summary>Lays equally long columns side by side, in the widest storage among them, or sparsely if that is much smaller.</summary>
    public static NumericColumn Join(params NumericColumn[] parts) => ColumnJoin.Of(parts);

    /// <summary>Copies as many whole rows as fill <paramref name="destination" />, row after row.</summary>
    public abstract void Read(int firstRow, Span<double> destination);

    /// <summary>Copies as many whole rows as fill <paramref name="destination" />, rounded to single precision.</summary>
    public abstract void Read(int firstRow, Span<float> destination);

    /// <summary>Copies all values, row after row.</summary>
    public double[] ToArray()
    {
        double[] values = GC.AllocateUninitializedArray<double>(CheckedSize(RowCount, Width));
        Read(0, values);
        return values;
    }

    /// <inheritdoc />
    public abstract override NumericColumn Take(ReadOnlySpan<int> rows);

    /// <inheritdoc />
    public abstract override NumericColumn Slice(int firstRow, int rowCount);

    /// <inheritdoc />
    public override bool IsMissing(int row)
    {
        for (int position = 0; position < Width; position++)
        {
            if (double.IsNaN(this[row, position]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first value that is NaN or whose magnitude exceeds <paramref name="limit" />, which is at least 255.</summary>
    [Experimental(Experiments.LowLevel)]
    public abstract (int Row, int Position)? FindBeyond(double limit);

    /// <summary>The same, on all threads.</summary>
    [Experimental(Experiments.LowLevel)]
    public (int Row, int Position)? FindBeyond(double limit, Cpu cpu)
    {
        bool isFound = false;
        long valuesPerRow = Math.Max(1, StoredValues / Math.Max(1, RowCount));
        cpu.ForRanges(RowCount, BlocksPerRange * (int)Math.Max(1, BlockValues / valuesPerRow), (first, count) =>
        {
            if (Slice(first, count).FindBeyond(limit) is not null)
            {
                isFound = true;
            }
        });
        return isFound ? FindBeyond(limit) : null;
    }

    /// <summary>How many values are other than 0. It follows from the values alone.</summary>
    [Experimental(Experiments.LowLevel)]
    public virtual long CountNonZeros()
    {
        using var buffer = new Rented<double>(BlockRows * Width);
        long zeros = 0;
        for (int row = 0; row < RowCount; row += BlockRows)
        {
            zeros += Conversions.CountZeros(View<double>(row, Math.Min(BlockRows, RowCount - row), buffer.Span));
        }

        return StoredValues - zeros;
    }

    /// <summary>All rows in compressed sparse form, in order. Sparse rows are not copied; others are compressed in blocks.</summary>
    [Experimental(Experiments.LowLevel)]
    public IEnumerable<SparseRows> SparseBlocks() => SparseBlocks(0);

    /// <summary>The same in blocks that start at multiples of a step, for sums that must not depend on how the rows were read.</summary>
    [Experimental(Experiments.LowLevel)]
    public IEnumerable<SparseRows> AlignedSparseBlocks(int step)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(step);
        return AlignedBlocks.Of(this, step);
    }

    /// <summary>The sparse blocks of a part that starts at some row of a longer column.</summary>
    internal virtual IEnumerable<SparseRows> SparseBlocks(int firstRow)
    {
        for (int row = 0; row < RowCount; row += BlocksPerRange * BlockRows)
        {
            yield return new SparseRows(NonZeros.Compress(this, row, Math.Min(BlocksPerRange * BlockRows, RowCount - row)), firstRow + row);
        }
    }

    /// <summary>Copies adjacent positions of one row.</summary>
    [Experimental(Experiments.LowLevel)]
    public virtual void ReadPart(int row, int firstPosition, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = this[row, firstPosition + i];
        }
    }

    /// <summary>Asks for a row that will be read soon, out of order.</summary>
    internal virtual void Prefetch(int row)
    {
    }

    /// <summary>Rows as <typeparamref name="T" />: the column's own memory if it is stored so, otherwise a copy in the buffer.</summary>
    /// <inheritdoc cref="Read{T}" path="/exception" />
    [Experimental(Experiments.LowLevel)]
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<T> View<T>(int firstRow, int rowCount, Span<T> buffer)
        where T : unmanaged, INumberBase<T>
    {
        int row = firstRow;
        NumericColumn holder = this is StackedColumn stacked ? stacked.Locate(ref row) : this;
        if (holder is DenseColumn<T> dense && row + rowCount <= dense.RowCount)
        {
            return dense.Values.Span.Slice(row * Width, rowCount * Width);
        }

        buffer = buffer[..(rowCount * Width)];
        Read(firstRow, buffer);
        return buffer;
    }

    /// <summary>Gives all values without copying them, if they are stored in one piece as <typeparamref name="T" />.</summary>
    [Experimental(Experiments.LowLevel)]
    [MethodImpl(Simd.Inline)]
    public bool TryGetMemory<T>(out ReadOnlyMemory<T> values)
        where T : unmanaged, INumberBase<T>
    {
        var dense = this as DenseColumn<T>;
        values = dense is null ? default : dense.Values;
        return dense is not null;
    }

    /// <summary>Views as many rows as fill the buffer, whose values are known to fit bytes. Those past the last are zeros.</summary>
    [MethodImpl(Simd.Hot)]
    internal ReadOnlySpan<byte> ViewBytes(int firstRow, Span<byte> buffer)
    {
        int rows = Math.Min(buffer.Length / Width, RowCount - firstRow);
        if (Storage == Storage.Bytes && rows * Width == buffer.Length)
        {
            return View(firstRow, rows, buffer);
        }

        using var floats = new Rented<float>(rows * Width);
        Read(firstRow, floats.Span);
        Conversions.Convert<float, byte>(floats.Span, buffer);
        buffer[floats.Span.Length..].Clear();
        return buffer;
    }

    /// <summary>Copies rows as floats or doubles, or as bytes from a column stored so.</summary>
    /// <exception cref="InvalidCastException">The column cannot be read as that type.</exception>
    [Experimental(Experiments.LowLevel)]
    [MethodImpl(Simd.Inline)]
    public void Read<T>(int firstRow, Span<T> destination)
        where T : unmanaged, INumberBase<T>
    {
        if (typeof(T) == typeof(double))
        {
            Read(firstRow, MemoryMarshal.Cast<T, double>(destination));
        }
        else if (typeof(T) == typeof(float))
        {
            Read(firstRow, MemoryMarshal.Cast<T, float>(destination));
        }
        else if (this is StackedColumn stacked)
        {
            stacked.ReadParts(firstRow, destination);
        }
        else
        {
            ((DenseColumn<T>)this).Values.Span.Slice(firstRow * Width, destination.Length).CopyTo(destination);
        }
    }

    /// <summary>The narrowest dense storage that would lose nothing. It follows from the values alone.</summary>
    internal Storage NarrowestStorage()
    {
        using var buffer = new Rented<double>(BlockRows * Width);
        Storage needed = Storage.Bytes;
        for (int row = 0; row < RowCount && needed < Storage && needed != Storage.Doubles; row += BlockRows)
        {
            Storage block = Conversions.NarrowestStorage(View<double>(row, Math.Min(BlockRows, RowCount - row), buffer.Span));
            needed = block > needed ? block : needed;
        }

        return needed;
    }

    /// <summary>Whether a product would gain by skipping zeros, as judged from a few evenly spaced rows.</summary>
    [Experimental(Experiments.LowLevel)]
    public bool HasManyZeros()
    {
        if (Width < LeastWidthToSkip)
        {
            return false;
        }

        int rows = Math.Min(RowCount, SampleRows);
        long zeros = 0;
        for (long i = 0; i < rows; i++)
        {
            zeros += Width - Slice((int)(i * RowCount / rows), 1).CountNonZeros();
        }

        return zeros > ZeroShareToSkip * rows * Width;
    }

    /// <summary>The length of an array for some rows.</summary>
    /// <exception cref="BadDataException">No array is that long.</exception>
    public static int CheckedSize(long rows, int width) => rows * width <= Array.MaxLength
        ? (int)(rows * width)
        : throw new BadDataException(
            $"{Display.Count(rows, "row")} of {Display.Count(width, "value")} are too many to hold in one piece; " +
            $"the limit is {Display.Count(Array.MaxLength, "value")}.");

    [MethodImpl(Simd.Inline)]
    internal int WholeRows(int firstRow, int length)
    {
        int rows = length / Width;
        return rows * Width == length && firstRow >= 0 && firstRow <= RowCount - rows
            ? rows
            : throw NotWholeRows(firstRow, length);
    }

    private ArgumentException NotWholeRows(int firstRow, int length) =>
        new($"{length} values from row {firstRow} are not whole rows of a {RowCount} x {Width} column.");
}

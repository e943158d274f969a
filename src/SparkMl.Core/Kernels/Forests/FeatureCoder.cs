using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Authoring;

/// <summary>A split in terms of codes: a row goes right if its code in a column, under a mask, is above a limit.</summary>
[Experimental(Experiments.LowLevel)]
public readonly record struct CodeTest(int Column, sbyte Mask, sbyte Limit);

/// <summary>Turns one feature of a block of rows into columns of bytes, which tell the side of every split on it.</summary>
[Experimental(Experiments.LowLevel)]
public abstract unsafe class FeatureCoder
{
    /// <summary>The rows of a block, and so the length of each column of codes.</summary>
    public const int BlockRows = 256;

    private readonly int _feature;

    private protected FeatureCoder(int feature, int firstColumn, int columns)
    {
        _feature = feature;
        FirstColumn = firstColumn;
        Columns = columns;
    }

    /// <summary>How many adjacent columns it writes.</summary>
    public int Columns { get; }

    private protected int FirstColumn { get; }

    /// <summary>Writes its columns among a block's codes. What they hold past the last row means nothing.</summary>
    /// <param name="rows">Up to <see cref="BlockRows" /> rows of bytes, floats or doubles.</param>
    /// <param name="width">The length of a row.</param>
    /// <param name="codes">All columns, one after the other.</param>
    [MethodImpl(Simd.Hot)]
    public void Code<T>(ReadOnlySpan<T> rows, int width, Span<sbyte> codes)
        where T : unmanaged, INumberBase<T>
    {
        int rowCount = rows.Length / width;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rowCount, BlockRows, nameof(rows));
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(width, _feature);
        fixed (T* values = rows[_feature..])
        fixed (sbyte* columns = codes.Slice(FirstColumn * BlockRows, Columns * BlockRows))
        {
            Code(values, width, rowCount, columns);
        }
    }

    /// <summary>The same for a block of sparse rows, of which it codes only the stored values and one 0.</summary>
    [MethodImpl(Simd.Hot)]
    public void Code(TransposedRows block, Span<sbyte> codes)
    {
        int place = Array.BinarySearch(block.Positions, _feature);
        ReadOnlySpan<double> stored = place < 0 ? [] : block.ValuesOf(place);
        ReadOnlySpan<int> rows = place < 0 ? [] : block.Rows.AsSpan(block.Starts[place], stored.Length);
        double* values = stackalloc double[BlockRows];
        stored.CopyTo(new Span<double>(values, BlockRows));
        int count = Math.Min(stored.Length + 1, BlockRows);
        new Span<double>(values, count)[stored.Length..].Clear();
        codes = codes.Slice(FirstColumn * BlockRows, Columns * BlockRows);
        fixed (sbyte* columns = codes)
        {
            Code(values, 1, count, columns);
        }

        Span<sbyte> packed = stackalloc sbyte[count];
        for (; !codes.IsEmpty; codes = codes[BlockRows..])
        {
            codes[..count].CopyTo(packed);
            codes[..BlockRows].Fill(packed[^1]);
            for (int i = 0; i < rows.Length; i++)
            {
                codes[rows[i]] = packed[i];
            }
        }
    }

    // A cast of a float would wait for whatever last wrote its register, which chains the rows together.
    [MethodImpl(Simd.Inline)]
    private protected static double Widen<T>(T value)
        where T : unmanaged, INumberBase<T> => typeof(T) == typeof(float)
        ? Vector128.WidenLower(Vector128.CreateScalarUnsafe(value).AsSingle()).ToScalar()
        : double.CreateTruncating(value);

    private protected abstract void Code<T>(T* values, nint step, nint rowCount, sbyte* codes)
        where T : unmanaged, INumberBase<T>;
}

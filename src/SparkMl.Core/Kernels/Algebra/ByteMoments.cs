using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Finds the <see cref="Moments" /> of vectors of whole numbers from 0 to 255, in exact integers and one pass.</summary>
internal static class ByteMoments
{
    private const int LeastWidth = 32;

    public static bool Suits(NumericColumn vectors) =>
        vectors is { RowCount: > 0, Width: >= LeastWidth } && ByteRows.SquaresFitInts(vectors);

    /// <summary>Fills in the means, squares and ranges.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Fill(NumericColumn vectors, Moments moments)
    {
        int width = vectors.Width;
        long rows = vectors.RowCount;
        var sums = new uint[width];
        var squares = new uint[width];
        var least = new byte[width];
        var greatest = new byte[width];
        least.AsSpan().Fill(byte.MaxValue);
        using var buffer = new Rented<byte>(width);
        for (int row = 0; row < rows; row++)
        {
            Add(vectors.ViewBytes(row, buffer.Span), sums, squares, least, greatest);
        }

        for (int i = 0; i < width; i++)
        {
            moments.Mean[i] = sums[i] / (double)rows;
            moments.Squares[i] = ((rows * squares[i]) - ((long)sums[i] * sums[i])) / (double)rows;
            moments.Min[i] = least[i];
            moments.Max[i] = greatest[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(ReadOnlySpan<byte> row, Span<uint> sums, Span<uint> squares, Span<byte> least, Span<byte> greatest)
    {
        ReadOnlySpan<Vector<byte>> values = MemoryMarshal.Cast<byte, Vector<byte>>(row);
        Span<Vector<byte>> lows = MemoryMarshal.Cast<byte, Vector<byte>>(least);
        Span<Vector<byte>> highs = MemoryMarshal.Cast<byte, Vector<byte>>(greatest);
        Span<Vector<uint>> firsts = MemoryMarshal.Cast<uint, Vector<uint>>(sums);
        Span<Vector<uint>> seconds = MemoryMarshal.Cast<uint, Vector<uint>>(squares);
        for (int i = 0; i < values.Length; i++)
        {
            lows[i] = Vector.Min(lows[i], values[i]);
            highs[i] = Vector.Max(highs[i], values[i]);
            Vector.Widen(values[i], out Vector<ushort> lower, out Vector<ushort> upper);
            Add(firsts.Slice(4 * i, 4), lower, upper);
            Add(seconds.Slice(4 * i, 4), lower * lower, upper * upper);
        }

        for (int i = values.Length * Vector<byte>.Count; i < row.Length; i++)
        {
            least[i] = Math.Min(least[i], row[i]);
            greatest[i] = Math.Max(greatest[i], row[i]);
            sums[i] += row[i];
            squares[i] += (uint)(row[i] * row[i]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(Span<Vector<uint>> sums, Vector<ushort> lower, Vector<ushort> upper)
    {
        sums[0] += Vector.WidenLower(lower);
        sums[1] += Vector.WidenUpper(lower);
        sums[2] += Vector.WidenLower(upper);
        sums[3] += Vector.WidenUpper(upper);
    }
}

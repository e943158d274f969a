using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Finds the <see cref="Moments" /> of vectors of whole numbers from 0 to 255, in exact integers and one pass.</summary>
internal static class ByteMoments
{
    private const int LeastWidth = 32;
    private const int RowsAtOnce = 8;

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
        using var buffer = new Rented<byte>((int)Math.Min(RowsAtOnce, rows) * width);
        for (int row = 0; row < rows; row += RowsAtOnce)
        {
            int some = Math.Min(RowsAtOnce, vectors.RowCount - row);
            Add(vectors.ViewBytes(row, buffer.Span[..(some * width)]), sums, squares, least, greatest);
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
    private static unsafe void Add(ReadOnlySpan<byte> rows, Span<uint> sums, Span<uint> squares, Span<byte> least, Span<byte> greatest)
    {
        int width = sums.Length;
        Span<Vector<byte>> lows = MemoryMarshal.Cast<byte, Vector<byte>>(least);
        Span<Vector<byte>> highs = MemoryMarshal.Cast<byte, Vector<byte>>(greatest);
        Span<Vector<uint>> firsts = MemoryMarshal.Cast<uint, Vector<uint>>(sums);
        Span<Vector<uint>> seconds = MemoryMarshal.Cast<uint, Vector<uint>>(squares);
        fixed (byte* start = rows)
        {
            byte* end = start + rows.Length;
            byte* nextRows = end;
            for (int i = 0; i < lows.Length; i++)
            {
                Vector<byte> low = lows[i];
                Vector<byte> high = highs[i];
                Vector<ushort> lowerSums = default, upperSums = default;
                Vector<uint> s0 = default, s1 = default, s2 = default, s3 = default;
                for (byte* at = start + (i * Vector<byte>.Count); at < end; at += width, nextRows += Vector<byte>.Count)
                {
                    Prefetch.Of(in *nextRows);
                    Vector<byte> values = Vector.Load(at);
                    low = Vector.Min(low, values);
                    high = Vector.Max(high, values);
                    Vector.Widen(values, out Vector<ushort> lower, out Vector<ushort> upper);
                    lowerSums += lower;
                    upperSums += upper;
                    s0 += Vector.WidenLower(lower * lower);
                    s1 += Vector.WidenUpper(lower * lower);
                    s2 += Vector.WidenLower(upper * upper);
                    s3 += Vector.WidenUpper(upper * upper);
                }

                lows[i] = low;
                highs[i] = high;
                Add(seconds.Slice(4 * i, 2), s0, s1);
                Add(seconds.Slice((4 * i) + 2, 2), s2, s3);
                Add(firsts.Slice(4 * i, 2), Vector.WidenLower(lowerSums), Vector.WidenUpper(lowerSums));
                Add(firsts.Slice((4 * i) + 2, 2), Vector.WidenLower(upperSums), Vector.WidenUpper(upperSums));
            }
        }

        for (; !rows.IsEmpty; rows = rows[width..])
        {
            for (int i = lows.Length * Vector<byte>.Count; i < width; i++)
            {
                byte value = rows[i];
                least[i] = Math.Min(least[i], value);
                greatest[i] = Math.Max(greatest[i], value);
                sums[i] += value;
                squares[i] += (uint)(value * value);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(Span<Vector<uint>> sums, Vector<uint> first, Vector<uint> second)
    {
        sums[0] += first;
        sums[1] += second;
    }
}

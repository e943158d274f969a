using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Sums products of deviations for vectors of whole numbers from 0 to 255, such as pixels and counts, in exact integers.</summary>
/// <remarks>
/// The values are multiplied as they are, so that zeros can be skipped, and the sums are then moved to the rounded mean, still
/// exactly. What is left of the mean is taken off in doubles. That cannot cancel badly: whole numbers vary by at least as much as
/// their mean lies from the nearest one.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public static class ByteScatter
{
    private const int BlockRows = 512;

    /// <summary>Whether <see cref="Sum" /> is exact for some vectors and the mean that they deviate from.</summary>
    public static bool Suits(NumericColumn vectors, ReadOnlySpan<double> mean) => ByteRows.SquaresFitInts(vectors) && IsInRange(mean);

    /// <summary>Fills the lower triangle, row after row, for the listed positions of the vectors and their mean.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Sum(NumericColumn vectors, double[] mean, int[] positions, Span<double> triangle, Cpu cpu)
    {
        int width = positions.Length;
        var sums = new int[vectors.Width];
        bool hasManyZeros = vectors.HasManyZeros();
        using var square = new Rented<int>(width * width);
        using var pairs = new Rented<int>(BlockRows / 2 * width);
        square.Span.Clear();
        for (int first = 0; first < vectors.RowCount; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, vectors.RowCount - first);
            Span<int> block = pairs.Span[..((rows + 1) / 2 * width)];
            PairUp(vectors.Slice(first, rows), positions, block, sums);
            MatrixProduct.AddLowerGramOfPairs(block, width, hasManyZeros, square.Span, cpu);
        }

        Center(
            square.Span, Array.ConvertAll(positions, i => sums[i]), vectors.RowCount, Array.ConvertAll(positions, i => mean[i]), triangle);
    }

    // Other partitions may hold other values, and so draw the mean out of range.
    private static bool IsInRange(ReadOnlySpan<double> mean)
    {
        foreach (double value in mean)
        {
            if (value is not (>= 0 and <= byte.MaxValue))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Packs every two rows into one row of <see cref="ShortPairs" />, and adds them to the sums.</summary>
    [MethodImpl(Simd.Hot)]
    private static void PairUp(NumericColumn vectors, int[] positions, Span<int> pairs, Span<int> sums)
    {
        int width = vectors.Width;
        using var buffer = new Rented<byte>(2 * width);
        using var packed = new Rented<int>(width);
        for (int row = 0; row < vectors.RowCount; row += 2)
        {
            ReadOnlySpan<byte> lower = row + 1 < vectors.RowCount ? vectors.ViewBytes(row + 1, buffer.Span[width..]) : new byte[width];
            Pack(vectors.ViewBytes(row, buffer.Span), lower, packed.Span, sums);
            MatrixLayout.Pick<int>(packed.Span, positions, pairs[(row / 2 * positions.Length)..]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(ReadOnlySpan<byte> upper, ReadOnlySpan<byte> lower, Span<int> pairs, Span<int> sums)
    {
        ReadOnlySpan<Vector<byte>> uppers = MemoryMarshal.Cast<byte, Vector<byte>>(upper);
        ReadOnlySpan<Vector<byte>> lowers = MemoryMarshal.Cast<byte, Vector<byte>>(lower)[..uppers.Length];
        Span<Vector<uint>> packed = MemoryMarshal.Cast<int, Vector<uint>>(pairs);
        Span<Vector<uint>> totals = MemoryMarshal.Cast<int, Vector<uint>>(sums);
        for (int i = 0; i < uppers.Length; i++)
        {
            Pack(Vector.WidenLower(uppers[i]), Vector.WidenLower(lowers[i]), packed.Slice(4 * i, 2), totals.Slice(4 * i, 2));
            Pack(Vector.WidenUpper(uppers[i]), Vector.WidenUpper(lowers[i]), packed.Slice((4 * i) + 2, 2), totals.Slice((4 * i) + 2, 2));
        }

        for (int i = uppers.Length * Vector<byte>.Count; i < pairs.Length; i++)
        {
            pairs[i] = (upper[i] << 16) | lower[i];
            sums[i] += upper[i] + lower[i];
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(Vector<ushort> upper, Vector<ushort> lower, Span<Vector<uint>> pairs, Span<Vector<uint>> sums)
    {
        pairs[0] = (Vector.WidenLower(upper) << 16) | Vector.WidenLower(lower);
        pairs[1] = (Vector.WidenUpper(upper) << 16) | Vector.WidenUpper(lower);
        sums[0] += Vector.WidenLower(upper + lower);
        sums[1] += Vector.WidenUpper(upper + lower);
    }

    // For sums s about one origin, the products G about another that lies d further are G - d s' - s d' + n d d'.
    [MethodImpl(Simd.Hot)]
    private static void Center(ReadOnlySpan<int> square, int[] sums, int rows, ReadOnlySpan<double> mean, Span<double> triangle)
    {
        int width = mean.Length;
        var origin = new int[width];
        var rest = new double[width];
        var half = new double[width];
        ReadOnlySpan<Vector<int>> origins = MemoryMarshal.Cast<int, Vector<int>>(origin);
        ReadOnlySpan<Vector<int>> totals = MemoryMarshal.Cast<int, Vector<int>>(sums);
        ReadOnlySpan<Vector<double>> rests = MemoryMarshal.Cast<double, Vector<double>>(rest);
        ReadOnlySpan<Vector<double>> halves = MemoryMarshal.Cast<double, Vector<double>>(half);
        for (int i = 0; i < width; i++)
        {
            int o = (int)Math.Round(mean[i]);
            int moved = sums[i] - (rows * o);
            double r = mean[i] - o;
            double h = moved - (0.5 * rows * r);
            origin[i] = o;
            rest[i] = r;
            half[i] = h;
            ReadOnlySpan<int> products = square.Slice(i * width, i + 1);
            Span<double> row = triangle.Slice(i * (i + 1) / 2, i + 1);
            ReadOnlySpan<Vector<int>> narrow = MemoryMarshal.Cast<int, Vector<int>>(products);
            Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(row);
            for (int j = 0; j < narrow.Length; j++)
            {
                Vector<int> exact = narrow[j] - (o * totals[j]) - (moved * origins[j]);
                wide[2 * j] = Vector.ConvertToDouble(Vector.WidenLower(exact)) - (r * halves[2 * j]) - (h * rests[2 * j]);
                wide[(2 * j) + 1] = Vector.ConvertToDouble(Vector.WidenUpper(exact)) - (r * halves[(2 * j) + 1]) - (h * rests[(2 * j) + 1]);
            }

            for (int j = narrow.Length * Vector<int>.Count; j <= i; j++)
            {
                row[j] = products[j] - (o * sums[j]) - (moved * origin[j]) - (r * half[j]) - (h * rest[j]);
            }
        }
    }
}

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
        var sums = new int[width];
        bool hasManyZeros = vectors.HasManyZeros();
        using var square = new Rented<int>(width * width);
        using var pairs = new Rented<int>(BlockRows / 2 * width);
        square.Span.Clear();
        for (int first = 0; first < vectors.RowCount; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, vectors.RowCount - first);
            Span<int> block = pairs.Span[..((rows + 3) / 4 * 2 * width)];
            PairUp(vectors.Slice(first, rows), positions, block, sums);
            MatrixProduct.AddLowerGramOfPairs(block, width, hasManyZeros, square.Span, cpu);
        }

        Center(square.Span, sums, vectors.RowCount, Array.ConvertAll(positions, i => mean[i]), triangle);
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

    /// <summary>Packs every four rows into two rows of <see cref="ShortPairs" />, and adds them to the sums.</summary>
    /// <remarks>Positions are picked one by one, so that is done while an int holds all four.</remarks>
    [MethodImpl(Simd.Hot)]
    private static void PairUp(NumericColumn vectors, int[] positions, Span<int> pairs, Span<int> sums)
    {
        int width = vectors.Width;
        using var buffer = new Rented<byte>(4 * width);
        using var fours = new Rented<int>(width);
        for (int row = 0; row < vectors.RowCount; row += 4)
        {
            Span<int> both = pairs.Slice(row / 2 * sums.Length, 2 * sums.Length);
            Interleave(vectors.ViewBytes(row, buffer.Span), fours.Span);
            MatrixLayout.Pick<int>(fours.Span, positions, both);
            Split(both[..sums.Length], both[sums.Length..], sums);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static unsafe void Interleave(ReadOnlySpan<byte> rows, Span<int> fours)
    {
        int width = fours.Length;
        fixed (byte* a = rows[..(4 * width)])
        fixed (int* to = fours)
        {
            int i = 0;
            for (; i <= width - Vector<byte>.Count; i += Vector<byte>.Count)
            {
                Vector.Widen(Vector.Load(a + i), out Vector<ushort> a0, out Vector<ushort> a1);
                Vector.Widen(Vector.Load(a + width + i), out Vector<ushort> b0, out Vector<ushort> b1);
                Vector.Widen(Vector.Load(a + (2 * width) + i), out Vector<ushort> c0, out Vector<ushort> c1);
                Vector.Widen(Vector.Load(a + (3 * width) + i), out Vector<ushort> d0, out Vector<ushort> d1);
                Interleave(a0 | (b0 << 8), c0 | (d0 << 8), (uint*)to + i);
                Interleave(a1 | (b1 << 8), c1 | (d1 << 8), (uint*)to + i + Vector<ushort>.Count);
            }

            for (; i < width; i++)
            {
                to[i] = a[i] | (a[width + i] << 8) | (a[(2 * width) + i] << 16) | (a[(3 * width) + i] << 24);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe void Interleave(Vector<ushort> low, Vector<ushort> high, uint* to)
    {
        (Vector.WidenLower(low) | (Vector.WidenLower(high) << 16)).Store(to);
        (Vector.WidenUpper(low) | (Vector.WidenUpper(high) << 16)).Store(to + Vector<uint>.Count);
    }

    /// <summary>Leaves the even bytes of each int where they are, and moves the odd ones to a second row.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Split(Span<int> even, Span<int> odd, Span<int> sums)
    {
        const int EvenBytes = 0x00FF00FF;
        Span<Vector<int>> evens = MemoryMarshal.Cast<int, Vector<int>>(even);
        Span<Vector<int>> odds = MemoryMarshal.Cast<int, Vector<int>>(odd)[..evens.Length];
        Span<Vector<int>> totals = MemoryMarshal.Cast<int, Vector<int>>(sums)[..evens.Length];
        for (int i = 0; i < evens.Length; i++)
        {
            odds[i] = (evens[i] >> 8) & new Vector<int>(EvenBytes);
            evens[i] &= new Vector<int>(EvenBytes);
            Vector<int> both = evens[i] + odds[i];
            totals[i] += (both >> 16) + (both & new Vector<int>(ushort.MaxValue));
        }

        for (int i = evens.Length * Vector<int>.Count; i < even.Length; i++)
        {
            odd[i] = (even[i] >> 8) & EvenBytes;
            even[i] &= EvenBytes;
            int both = even[i] + odd[i];
            sums[i] += (both >> 16) + (both & ushort.MaxValue);
        }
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

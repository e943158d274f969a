using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Sums products of deviations for vectors of whole numbers from 0 to 255, such as pixels and counts, in exact integers.</summary>
/// <remarks>
/// Deviations are taken from the rounded mean, and what is left of the mean is taken off at the end. That cannot cancel badly:
/// whole numbers vary by at least as much as their mean lies from the nearest one.
/// </remarks>
internal static class ByteScatter
{
    private const int BlockRows = 512;

    // 255 squared, this many times, still fits an int.
    private const int MaxRows = 1 << 15;

    public static bool Suits(NumericColumn vectors, ReadOnlySpan<double> mean) =>
        vectors.RowCount <= MaxRows && vectors.NarrowestStorage() == Storage.Bytes && IsInRange(mean);

    /// <summary>Fills the lower triangle, row after row.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Sum(NumericColumn vectors, ReadOnlySpan<double> mean, Span<double> triangle, Cpu cpu)
    {
        int width = mean.Length;
        (int[] origin, int[] sums) = (new int[width], new int[width]);
        for (int i = 0; i < width; i++)
        {
            origin[i] = (int)Math.Round(mean[i]);
        }

        using var square = new Rented<int>(width * width);
        using var pairs = new Rented<int>(BlockRows / 2 * width);
        square.Span.Clear();
        for (int first = 0; first < vectors.RowCount; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, vectors.RowCount - first);
            Span<int> block = pairs.Span[..((rows + 1) / 2 * width)];
            PairUp(vectors.Slice(first, rows), origin, block, sums);
            MatrixProduct.AddLowerGramOfPairs(block, width, square.Span, cpu);
        }

        // With d for the rest of the mean and s for the sums, the scatter is G - d s' - s d' + n d d' = G - d h' - h d'.
        (double[] rest, double[] half) = (new double[width], new double[width]);
        for (int i = 0; i < width; i++)
        {
            rest[i] = mean[i] - origin[i];
            half[i] = sums[i] - (0.5 * vectors.RowCount * rest[i]);
            Span<double> row = triangle.Slice(i * (i + 1) / 2, i + 1);
            Widen(square.Span.Slice(i * width, i + 1), row);
            VectorOps.AddScaled(row, half.AsSpan(0, i + 1), -rest[i]);
            VectorOps.AddScaled(row, rest.AsSpan(0, i + 1), -half[i]);
        }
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

    /// <summary>Packs the deviations of every two rows into one row of <see cref="ShortPairs" />, and adds them to the sums.</summary>
    [MethodImpl(Simd.Hot)]
    private static void PairUp(NumericColumn vectors, ReadOnlySpan<int> origin, Span<int> pairs, Span<int> sums)
    {
        int width = origin.Length;
        using var buffer = new Rented<float>(2 * width);
        for (int row = 0; row < vectors.RowCount; row += 2)
        {
            int rows = Math.Min(2, vectors.RowCount - row);
            vectors.Read(row, buffer.Span[..(rows * width)]);
            for (int i = rows * width; i < 2 * width; i++)
            {
                buffer.Span[i] = origin[i - width];
            }

            Pack(buffer.Span[..width], buffer.Span[width..], origin, pairs.Slice(row / 2 * width, width), sums);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(
        ReadOnlySpan<float> upper, ReadOnlySpan<float> lower, ReadOnlySpan<int> origin, Span<int> pairs, Span<int> sums)
    {
        Span<Vector<int>> packed = MemoryMarshal.Cast<int, Vector<int>>(pairs);
        Span<Vector<int>> totals = MemoryMarshal.Cast<int, Vector<int>>(sums)[..packed.Length];
        ReadOnlySpan<Vector<int>> origins = MemoryMarshal.Cast<int, Vector<int>>(origin)[..packed.Length];
        ReadOnlySpan<Vector<float>> uppers = MemoryMarshal.Cast<float, Vector<float>>(upper)[..packed.Length];
        ReadOnlySpan<Vector<float>> lowers = MemoryMarshal.Cast<float, Vector<float>>(lower)[..packed.Length];
        for (int i = 0; i < packed.Length; i++)
        {
            Vector<int> a = Vector.ConvertToInt32Native(uppers[i]) - origins[i], b = Vector.ConvertToInt32Native(lowers[i]) - origins[i];
            packed[i] = (a << 16) | (b & new Vector<int>(ushort.MaxValue));
            totals[i] += a + b;
        }

        for (int i = packed.Length * Vector<int>.Count; i < pairs.Length; i++)
        {
            (int a, int b) = ((int)upper[i] - origin[i], (int)lower[i] - origin[i]);
            pairs[i] = (a << 16) | (b & ushort.MaxValue);
            sums[i] += a + b;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Widen(ReadOnlySpan<int> source, Span<double> destination)
    {
        ReadOnlySpan<Vector<int>> narrow = MemoryMarshal.Cast<int, Vector<int>>(source);
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int i = 0; i < narrow.Length; i++)
        {
            wide[2 * i] = Vector.ConvertToDouble(Vector.WidenLower(narrow[i]));
            wide[(2 * i) + 1] = Vector.ConvertToDouble(Vector.WidenUpper(narrow[i]));
        }

        for (int i = narrow.Length * Vector<int>.Count; i < source.Length; i++)
        {
            destination[i] = source[i];
        }
    }
}

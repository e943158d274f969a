using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>How a point is written for the tiles: as floats, or packed in shorts, which take half the memory and half the steps.</summary>
/// <remarks>
/// A packed point is stretched to length N and rounded. It is written as <see cref="ShortPairs" />, the tail alone in the first,
/// and ends with the scale that undoes the stretch. Rounding moves it by e ≤ 0.51 √(d + 1), so twice the product of two points of
/// sizes Q and R errs by at most (4e / N + 2e² / N²) √(Q R), which is less than <see cref="RelativeError" /> (Q + R).
/// </remarks>
/// <param name="Dimensions">The number of coordinates.</param>
/// <param name="IsPacked">Whether shorts are used. They suit only the squared measure.</param>
internal readonly record struct PointCode(int Dimensions, bool IsPacked)
{
    private const double PackedLength = 32_000;

    // A smaller point is written as the origin, which errs by less than the space's absolute error.
    private const double LeastSize = 1e-60;

    /// <summary>How many floats a point takes.</summary>
    public int Length => 1 + Lines(Dimensions) + (IsPacked ? 1 : 0);

    /// <summary>What packing adds to the error of a measure.</summary>
    public double RelativeError => IsPacked ? 1.1 * Math.Sqrt(Dimensions + 1) / PackedLength : 0;

    /// <summary>How many floats some leading coordinates take.</summary>
    [MethodImpl(Simd.Inline)]
    public int Lines(int coordinates) => IsPacked ? (coordinates + 1) / 2 : coordinates;

    /// <summary>Writes a point times a factor, with its floats <paramref name="stride" /> apart.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(ReadOnlySpan<float> point, double size, float factor, Span<float> destination, int stride)
    {
        if (!IsPacked)
        {
            for (int i = 0; i < point.Length; i++)
            {
                destination[i * stride] = factor * point[i];
            }

            return;
        }

        double scale = size >= LeastSize ? Math.Sqrt(size) / PackedLength : 0;
        float stretch = scale > 0 ? (float)(1 / scale) : 0;
        destination[0] = Pair(point[0] * stretch, 0);
        int at = stride;
        for (int i = 1; i < point.Length; i += 2, at += stride)
        {
            destination[at] = Pair(point[i] * stretch, i + 1 < point.Length ? point[i + 1] * stretch : 0);
        }

        destination[at] = (float)(factor * scale);
    }

    [MethodImpl(Simd.Inline)]
    private static float Pair(float a, float b) => BitConverter.Int32BitsToSingle((Round(a) << 16) | (Round(b) & ushort.MaxValue));

    // Added to 1.5 * 2^23, a small number lands rounded in the low bits.
    [MethodImpl(Simd.Inline)]
    private static int Round(float value) => BitConverter.SingleToInt32Bits(value + (3 << 22));
}

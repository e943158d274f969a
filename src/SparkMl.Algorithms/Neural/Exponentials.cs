using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Exponentials and logarithms of vectors for training, good to a few units of the last place.</summary>
/// <remarks>
/// The framework's go through doubles, or start unoptimised. Scoring keeps to them, since saved models rely on their bits.
/// </remarks>
internal static class Exponentials
{
    // Products of smaller floats would turn denormal.
    private const float LeastInFloats = -40;
    private const double LeastInDoubles = -700;

    private const int FloatMantissa = 23;
    private const int DoubleMantissa = 52;

    // Adding one of these leaves a whole number in the low bits.
    private const float FloatRounder = 3 << (FloatMantissa - 1);
    private const double DoubleRounder = 3L << (DoubleMantissa - 1);

    // ln 2, and the same in two parts, of which the first has so few bits that its multiples are exact.
    private const double Log2 = 0.6931471805599453;
    private const double CoarseLog2 = 0.693359375;
    private const double RestOfLog2 = -2.1219444005469058e-4;

    private const int FloatRootOfHalf = 0x3F3504F3;
    private const long DoubleRootOfHalf = 0x3FE6A09E667F3BCD;

    /// <summary>e to the power of values that are not above 0. It is 0 for those far below, and for NaN.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<T> Decay<T>(Vector<T> x) =>
        typeof(T) == typeof(float) ? Decay(x.As<T, float>()).As<float, T>() : Decay(x.As<T, double>()).As<double, T>();

    /// <summary>ln(1 + x) with all the digits of a small x, given 1 / (1 + x). The sum must not be far below 1.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector<T> LogOnePlus<T>(Vector<T> x, Vector<T> inverse)
    {
        Vector<T> sum = Vector<T>.One + x;
        Vector<T> log = typeof(T) == typeof(float) ? Log(sum.As<T, float>()).As<float, T>() : Log(sum.As<T, double>()).As<double, T>();
        return log + ((x - (sum - Vector<T>.One)) * inverse);
    }

    // With x = n ln 2 + r, Taylor's series gives e^r, and n joins its exponent.
    [MethodImpl(Simd.Inline)]
    private static Vector<float> Decay(Vector<float> x)
    {
        Vector<float> shifted = Vector.MultiplyAddEstimate(x, Vector.Create((float)(1 / Log2)), Vector.Create(FloatRounder));
        Vector<float> n = shifted - Vector.Create(FloatRounder);
        Vector<float> r = Vector.MultiplyAddEstimate(n, Vector.Create((float)-CoarseLog2), x);
        r = Vector.MultiplyAddEstimate(n, Vector.Create((float)-RestOfLog2), r);
        Vector<float> square = r * r;
        Vector<float> sum = Vector.MultiplyAddEstimate(square, Line(1f / 720, 1f / 5040, r), Line(1f / 24, 1f / 120, r));
        sum = Vector.MultiplyAddEstimate(square, sum, Line(1f / 2, 1f / 6, r));
        sum = Vector<float>.One + Vector.MultiplyAddEstimate(square, sum, r);
        Vector<int> power = Vector.AsVectorInt32(sum) + (Vector.AsVectorInt32(shifted) << FloatMantissa);
        return Vector.AsVectorSingle(power & Vector.GreaterThanOrEqual(x, Vector.Create(LeastInFloats)));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<double> Decay(Vector<double> x)
    {
        Vector<double> shifted = Vector.MultiplyAddEstimate(x, Vector.Create(1 / Log2), Vector.Create(DoubleRounder));
        Vector<double> n = shifted - Vector.Create(DoubleRounder);
        Vector<double> r = Vector.MultiplyAddEstimate(n, Vector.Create(-CoarseLog2), x);
        r = Vector.MultiplyAddEstimate(n, Vector.Create(-RestOfLog2), r);
        Vector<double> square = r * r;
        Vector<double> sum = Line(1.0 / 479001600, 1.0 / 6227020800, r);
        sum = Vector.MultiplyAddEstimate(square, sum, Line(1.0 / 3628800, 1.0 / 39916800, r));
        sum = Vector.MultiplyAddEstimate(square, sum, Line(1.0 / 40320, 1.0 / 362880, r));
        sum = Vector.MultiplyAddEstimate(square, sum, Line(1.0 / 720, 1.0 / 5040, r));
        sum = Vector.MultiplyAddEstimate(square, sum, Line(1.0 / 24, 1.0 / 120, r));
        sum = Vector.MultiplyAddEstimate(square, sum, Line(1.0 / 2, 1.0 / 6, r));
        sum = Vector<double>.One + Vector.MultiplyAddEstimate(square, sum, r);
        Vector<long> power = Vector.AsVectorInt64(sum) + (Vector.AsVectorInt64(shifted) << DoubleMantissa);
        return Vector.AsVectorDouble(power & Vector.GreaterThanOrEqual(x, Vector.Create(LeastInDoubles)));
    }

    // With x = 2^n m and m near 1, ln m is 2 artanh s, where s = (m - 1) / (m + 1).
    [MethodImpl(Simd.Inline)]
    private static Vector<float> Log(Vector<float> x)
    {
        Vector<int> n = (Vector.AsVectorInt32(x) - Vector.Create(FloatRootOfHalf)) >> FloatMantissa;
        Vector<float> m = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (n << FloatMantissa));
        Vector<float> s = (m - Vector<float>.One) / (m + Vector<float>.One);
        Vector<float> square = s * s;
        Vector<float> sum = Vector.MultiplyAddEstimate(square * square, Line(2f / 7, 2f / 9, square), Line(2f / 3, 2f / 5, square));
        sum = Vector.MultiplyAddEstimate(square * s, sum, s + s);
        return Vector.MultiplyAddEstimate(Vector.ConvertToSingle(n), Vector.Create((float)Log2), sum);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<double> Log(Vector<double> x)
    {
        Vector<long> n = (Vector.AsVectorInt64(x) - Vector.Create(DoubleRootOfHalf)) >>> DoubleMantissa;
        Vector<double> m = Vector.AsVectorDouble(Vector.AsVectorInt64(x) - (n << DoubleMantissa));
        Vector<double> s = (m - Vector<double>.One) / (m + Vector<double>.One);
        Vector<double> square = s * s;
        Vector<double> fourth = square * square;
        Vector<double> sum = Vector.MultiplyAddEstimate(fourth, Line(2.0 / 19, 2.0 / 21, square), Line(2.0 / 15, 2.0 / 17, square));
        sum = Vector.MultiplyAddEstimate(fourth, sum, Line(2.0 / 11, 2.0 / 13, square));
        sum = Vector.MultiplyAddEstimate(fourth, sum, Line(2.0 / 7, 2.0 / 9, square));
        sum = Vector.MultiplyAddEstimate(fourth, sum, Line(2.0 / 3, 2.0 / 5, square));
        sum = Vector.MultiplyAddEstimate(square * s, sum, s + s);
        Vector<double> rounder = Vector.Create(DoubleRounder);
        return Vector.MultiplyAddEstimate(Vector.AsVectorDouble(Vector.AsVectorInt64(rounder) + n) - rounder, Vector.Create(Log2), sum);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> Line(float offset, float slope, Vector<float> x) =>
        Vector.MultiplyAddEstimate(x, Vector.Create(slope), Vector.Create(offset));

    [MethodImpl(Simd.Inline)]
    private static Vector<double> Line(double offset, double slope, Vector<double> x) =>
        Vector.MultiplyAddEstimate(x, Vector.Create(slope), Vector.Create(offset));
}

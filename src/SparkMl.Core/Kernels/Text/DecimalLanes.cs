using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Rounds four decimals to their nearest doubles. Each is digits over a power of ten that is exactly a double.</summary>
/// <remarks>A fused multiply-add tells how far a double lies from the digits: if it is the nearest, and if it prints as them.</remarks>
internal readonly struct DecimalLanes
{
    /// <summary>Anything nearer to a tie than this and <see cref="OverHalf" /> is left undecided.</summary>
    public const double UnderHalf = 0.499999;
    public const double OverHalf = 0.500001;

    // Fewer digits than these are exactly a double, and come back from any double that they are rounded to.
    private const double LeastLong = 1e15;
    private const double BeyondLongest = 1e19;

    /// <summary>Takes 24 digits in each lane, as three runs of eight bytes from 0 to 9.</summary>
    [MethodImpl(Simd.Inline)]
    public DecimalLanes(Vector256<ulong> first, Vector256<ulong> second, Vector256<ulong> third, Vector256<double> power)
    {
        var shift = Vector256.Create(1e8);
        Vector256<double> leading = Vector256.FusedMultiplyAdd(Join(first), shift, Join(second));
        Vector256<double> trailing = Join(third);
        Vector256<double> high = Vector256.FusedMultiplyAdd(leading, shift, trailing);
        Vector256<double> quotient = high / power;
        Vector256<double> isShort = Vector256.LessThan(high, Vector256.Create(LeastLong));
        Size = quotient;
        IsSure = isShort;
        IsShortest = isShort;
        if (isShort.ExtractMostSignificantBits() == (1 << Vector256<double>.Count) - 1)
        {
            return;
        }

        // The digits are exactly high + low. The excess and the gaps are in units of the last one.
        Vector256<double> low = Vector256.FusedMultiplyAdd(leading, shift, -high) + trailing;
        Vector256<double> size = quotient - ((Vector256.FusedMultiplyAdd(quotient, power, -high) - low) / power);
        Vector256<double> excess = Vector256.FusedMultiplyAdd(size, power, -high) - low;
        Vector256<double> gapBelow = (size - (size.AsInt64() - Vector256<long>.One).AsDouble()) * power;
        Vector256<double> gapAbove = ((size.AsInt64() + Vector256<long>.One).AsDouble() - size) * power;
        Vector256<double> unit = Vector256.MinNative(gapBelow, Vector256<double>.One);

        // Just below a power of ten, a printer has room for one more digit.
        Vector256<double> zero = Vector256<double>.Zero;
        Vector256<double> mayLoseDigit = Vector256.Equals(trailing, zero) & Vector256.LessThan(excess, zero);
        Vector256<double> isNear = Vector256.LessThan(Vector256.Abs(excess), UnderHalf * unit);
        Vector256<double> aboveShorter = ToDouble(third >>> 56) + excess;
        Vector256<double> toShorter = Vector256.MinNative(aboveShorter, Vector256.Create(10.0) - aboveShorter);
        Size = Vector256.ConditionalSelect(isShort, quotient, size);
        IsSure |= isNear & ~mayLoseDigit & Vector256.LessThan(high, Vector256.Create(BeyondLongest));
        IsShortest |= Vector256.GreaterThan(toShorter, OverHalf * gapAbove) & Vector256.Equals(gapBelow, gapAbove);
    }

    public Vector256<double> Size { get; }

    /// <summary>Where the size is surely the nearest double, and has the same digits when it is printed to as many places.</summary>
    public Vector256<double> IsSure { get; }

    /// <summary>Where surely no fewer digits would lead to it, unless the last is 0.</summary>
    public Vector256<double> IsShortest { get; }

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> Join(Vector256<ulong> digits)
    {
        // Each product adds the first half of a lane, times a power of ten, to its second half.
        Vector256<ushort> pairs = (digits.AsUInt16() * (ushort)((10 << 8) + 1)) >>> 8;
        Vector256<uint> fours = (pairs.AsUInt32() * ((100u << 16) + 1)) >>> 16;
        return ToDouble((fours * Vector256.Create(10_000UL).AsUInt32()).AsUInt64() + (fours.AsUInt64() >>> 32));
    }

    // AVX2 converts no 64-bit integers, but a small one can be laid into the last bits of 2^52.
    [MethodImpl(Simd.Inline)]
    private static Vector256<double> ToDouble(Vector256<ulong> small)
    {
        var offset = Vector256.Create((double)(1L << 52));
        return (small.AsDouble() | offset) - offset;
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A sum of terms of any size that are not negative, without rounding, so that their order cannot matter.</summary>
/// <remarks>It is one long number in digits of 32 bits. Digits wait for their carries, so it takes up to 2^30 terms.</remarks>
internal sealed class ExactSum
{
    public const int Digits = 68;

    private const int DigitBits = 32;
    private const int FractionBits = 52;
    private const int LowestExponent = -1074;

    private readonly long[] _digits = new long[Digits];

    /// <summary>The value of digits that one or more sums were added to.</summary>
    public static double ValueOf(ReadOnlySpan<double> digits)
    {
        (double value, long carry) = (0, 0);
        for (int i = 0; i < digits.Length; i++)
        {
            carry += (long)digits[i];
            value += Math.ScaleB((uint)carry, LowestExponent + (i * DigitBits));
            carry >>= DigitBits;
        }

        return value;
    }

    [MethodImpl(Simd.Inline)]
    public void Add(double term)
    {
        long bits = BitConverter.DoubleToInt64Bits(term) & long.MaxValue;

        // Taking off all of the exponent but 1 leaves the leading bit, which only the smallest numbers lack.
        int place = Math.Max(0, (int)(bits >> FractionBits) - 1);
        long whole = bits - ((long)place << FractionBits);
        (int digit, int shift) = (place / DigitBits, place % DigitBits);
        long upper = whole >> (DigitBits - shift);
        long[] digits = _digits;
        digits[digit] += (uint)(whole << shift);
        digits[digit + 1] += (uint)upper;
        digits[digit + 2] += upper >> DigitBits;
    }

    /// <summary>Adds its digits to others, which stay exact for two million such sums.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(Span<double> digits)
    {
        long carry = 0;
        for (int i = 0; i < Digits; i++)
        {
            carry += _digits[i];
            digits[i] += (uint)carry;
            carry >>= DigitBits;
        }
    }
}

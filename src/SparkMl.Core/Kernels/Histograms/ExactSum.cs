using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>A sum of terms of any size that are not negative, without rounding, so that their order cannot matter.</summary>
/// <remarks>It is one long number in digits of 32 bits. Digits wait for their carries, so it takes 2^30 terms between merges.</remarks>
[Experimental(Experiments.LowLevel)]
public sealed class ExactSum
{
    private const int Digits = 68;
    private const int DigitBits = 32;
    private const int FractionBits = 52;
    private const int LowestExponent = -1074;

    private readonly long[] _digits = new long[Digits];

    /// <summary>Reads the sums that <see cref="Save" /> wrote.</summary>
    public static ExactSum[] Read(StateReader state, string name, int count)
    {
        long[] digits = state.GetArray<long>(name, (long)count * Digits);
        var sums = new ExactSum[count];
        for (int i = 0; i < count; i++)
        {
            sums[i] = new ExactSum();
            digits.AsSpan(i * Digits, Digits).CopyTo(sums[i]._digits);
        }

        return sums;
    }

    /// <summary>Writes some sums as one array.</summary>
    public static void Save(StateWriter state, string name, ReadOnlySpan<ExactSum> sums)
    {
        var digits = new long[sums.Length * Digits];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i]._digits.CopyTo(digits, i * Digits);
        }

        state.AddArray<long>(name, digits);
    }

    /// <summary>Adds a term.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(double term)
    {
        long bits = BitConverter.DoubleToInt64Bits(term) & long.MaxValue;

        // Taking off all of the exponent but 1 leaves the leading bit, which only the smallest numbers lack.
        int place = Math.Max(0, (int)(bits >> FractionBits) - 1);
        long whole = bits - ((long)place << FractionBits);
        int digit = place / DigitBits;
        int shift = place % DigitBits;
        long upper = whole >> (DigitBits - shift);
        long[] digits = _digits;
        digits[digit] += (uint)(whole << shift);
        digits[digit + 1] += (uint)upper;
        digits[digit + 2] += upper >> DigitBits;
    }

    /// <summary>Adds the terms of another sum.</summary>
    [MethodImpl(Simd.Hot)]
    public void Merge(ExactSum other)
    {
        long carry = 0;
        for (int i = 0; i < Digits; i++)
        {
            carry += _digits[i] + other._digits[i];
            _digits[i] = (uint)carry;
            carry >>= DigitBits;
        }
    }

    /// <summary>The sum, rounded.</summary>
    public double ToDouble()
    {
        double value = 0;
        long carry = 0;
        for (int i = 0; i < Digits; i++)
        {
            carry += _digits[i];
            value += Math.ScaleB((uint)carry, LowestExponent + (i * DigitBits));
            carry >>= DigitBits;
        }

        return value;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    // So many terms with so many bits each have an exact sum in a double.
    private const int TermsPerPass = 1 << 11;
    private const int BitsPerPass = 42;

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

    /// <summary>Adds many terms, none of them NaN, faster than one by one. It overwrites them.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddAll(Span<double> terms)
    {
        while (!terms.IsEmpty)
        {
            Span<double> some = terms[..Math.Min(terms.Length, TermsPerPass)];
            int inVectors = some.Length & -Vector<double>.Count;
            double greatest = VectorOps.GreatestSize(some[..inVectors]);
            while (greatest is > 1e-280 and < 1e280)
            {
                greatest = TakeLeadingBits(MemoryMarshal.Cast<double, Vector<double>>(some), greatest);
            }

            foreach (double term in some[(greatest == 0 ? inVectors : 0)..])
            {
                Add(term);
            }

            terms = terms[some.Length..];
        }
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

    /// <returns>The greatest of what is left of the terms.</returns>
    [MethodImpl(Simd.Hot)]
    private double TakeLeadingBits(Span<Vector<double>> terms, double greatest)
    {
        double step = Math.ScaleB(1.0, Math.ILogB(greatest) + 1 - BitsPerPass);
        var steps = new Vector<double>(step);
        var perStep = new Vector<double>(1 / step);
        Vector<double> sums = default;
        Vector<double> rests = default;
        foreach (ref Vector<double> term in terms)
        {
            Vector<double> leading = Vector.Floor(term * perStep) * steps;
            Vector<double> rest = term - leading;
            term = rest;
            sums += leading;
            rests = Vector.MaxNative(rests, rest);
        }

        Add(Vector.Sum(sums));
        double greatestRest = 0;
        for (int i = 0; i < Vector<double>.Count; i++)
        {
            greatestRest = Math.Max(greatestRest, rests[i]);
        }

        return greatestRest;
    }
}

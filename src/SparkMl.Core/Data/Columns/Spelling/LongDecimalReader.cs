using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Reads decimals of up to 19 digits, also with a plus, leading zeros or an exponent.</summary>
/// <remarks>A fused multiply-add tells how far a double lies from the digits: if it is the nearest, and if it prints as them.</remarks>
internal static class LongDecimalReader
{
    private const int MostSignificantDigits = 19;
    private const int MostExponentDigits = 3;

    /// <inheritdoc cref="DecimalReader.TryRead" />
    [MethodImpl(Simd.Hot)]
    public static bool TryRead(ReadOnlySpan<char> text, char mark, out double value, out NumberStyle style)
    {
        value = 0;
        style = default;
        var number = new Mantissa(text, mark);
        ReadOnlySpan<char> suffix = text[number.Length..];
        if (number.DigitCount is 0 or > NumberStyle.MostDigits || !TryReadExponent(suffix, out int exponent))
        {
            return false;
        }

        bool overflows = number.DigitCount > MostSignificantDigits && SignificantDigits(text[..number.Length]) > MostSignificantDigits;
        if (overflows || !TryRound(number.Digits, number.Decimals - exponent, out double size, out Fit fit))
        {
            return false;
        }

        value = text[0] == '-' ? -size : size;
        bool isShortest = fit == Fit.Shortest && number.IsTrim;
        if (suffix.IsEmpty && fit != Fit.Loose)
        {
            style = number.Style.UsualIf(isShortest && size is >= DecimalReader.LeastPlain and < DecimalReader.BeyondPlain);
        }
        else if (fit != Fit.Loose && IsScientific(number, suffix, exponent, size))
        {
            bool hasSign = suffix[1] is '+' or '-';
            style = number.Style.WithExponent(suffix[0], suffix.Length - (hasSign ? 2 : 1), hasSign)
                .UsualIf(isShortest && size < DecimalReader.LeastPlain && suffix is (['E', '-', _, _] or ['E', '-', not '0', _, _]));
        }

        return true;
    }

    private static bool TryReadExponent(ReadOnlySpan<char> suffix, out int exponent)
    {
        exponent = 0;
        if (suffix is not ['e' or 'E', _, ..])
        {
            return suffix.IsEmpty;
        }

        int start = suffix[1] is '+' or '-' ? 2 : 1;
        ulong digits = 0;
        int end = DecimalReader.ReadDigits(suffix, start, ref digits);
        exponent = suffix[1] == '-' ? -(int)digits : (int)digits;
        return end == suffix.Length && end - start is > 0 and <= MostExponentDigits;
    }

    private static int SignificantDigits(ReadOnlySpan<char> mantissa)
    {
        int count = 0;
        foreach (char c in mantissa)
        {
            count += c is >= '1' and <= '9' || (c == '0' && count > 0) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Whether the exponent is the one that a printer would choose for the number.</summary>
    private static bool IsScientific(Mantissa number, ReadOnlySpan<char> suffix, int exponent, double size)
    {
        if (number.WholeDigits != 1 || number is { HasMark: true, Decimals: 0 } || (exponent == 0 && suffix[1] == '-'))
        {
            return false;
        }

        if (number.StartsWithZero)
        {
            return size == 0 && exponent == 0;
        }

        // Just below a power of ten, a printer has room for one more digit.
        int scale = number.Decimals - exponent;
        bool isLongPower = number.DigitCount > DecimalReader.MostExactDigits && number.Digits == (ulong)PowerOfTen.Exact[number.Decimals];
        return !isLongPower || new PowerOfTen(scale).Excess(size, number.Digits) >= 0;
    }

    /// <summary>Finds the double that is nearest to some digits over a power of ten.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool TryRound(ulong digits, int scale, out double size, out Fit fit)
    {
        size = 0;
        fit = Fit.Close;
        if (digits == 0 || scale > PowerOfTen.Largest)
        {
            return digits == 0;
        }

        if (scale < 0)
        {
            size = digits * PowerOfTen.Exact[Math.Min(-scale, PowerOfTen.LargestExact)];
            return digits < DecimalReader.BeyondPlain && -scale <= PowerOfTen.LargestExact;
        }

        var power = new PowerOfTen(scale);
        double guess = digits / power.Value;
        size = guess - (power.Excess(guess, digits) / power.Value);

        // All three are in units of the last digit.
        double excess = power.Excess(size, digits);
        double gapBelow = (size - Math.BitDecrement(size)) * power.Value;
        double gapAbove = (Math.BitIncrement(size) - size) * power.Value;

        double aboveShorter = (digits % 10) + excess;
        bool needsLastDigit = Math.Min(aboveShorter, 10 - aboveShorter) > DecimalLanes.OverHalf * gapAbove && gapBelow == gapAbove;
        fit = Math.Abs(excess) >= DecimalLanes.UnderHalf ? Fit.Loose : needsLastDigit ? Fit.Shortest : Fit.Close;
        return Math.Abs(excess) < DecimalLanes.UnderHalf * gapBelow;
    }

    /// <summary>How well some digits describe the double that is nearest to them.</summary>
    private enum Fit
    {
        /// <summary>Printed to as many places, it has other digits.</summary>
        Loose,

        /// <summary>Printed to as many places, it has these.</summary>
        Close,

        /// <summary>And surely no fewer digits would lead to it.</summary>
        Shortest,
    }

    /// <summary>The sign, digits and decimal mark at the start of a text.</summary>
    private readonly struct Mantissa
    {
        [MethodImpl(Simd.Inline)]
        public Mantissa(ReadOnlySpan<char> text, char mark)
        {
            int start = text is ['-' or '+', ..] ? 1 : 0;
            ulong digits = 0;
            int markAt = DecimalReader.ReadDigits(text, start, ref digits);
            HasMark = markAt < text.Length && text[markAt] == mark;
            Length = HasMark ? DecimalReader.ReadDigits(text, markAt + 1, ref digits) : markAt;
            Digits = digits;
            WholeDigits = markAt - start;
            Decimals = HasMark ? Length - markAt - 1 : 0;
            StartsWithZero = WholeDigits > 0 && text[start] == '0';

            int fewestWholeDigits = StartsWithZero ? WholeDigits : Math.Min(WholeDigits, 1);
            bool hasPlus = text.StartsWith('+');
            Style = NumberStyle.Fixed(fewestWholeDigits, Decimals, HasMark, hasPlus);
            IsTrim = !hasPlus && fewestWholeDigits == 1 && (!HasMark || text[Length - 1] > '0');
        }

        /// <summary>How much of the text it takes.</summary>
        public int Length { get; }

        /// <summary>All digits as one whole number, which wraps around if there are too many.</summary>
        public ulong Digits { get; }

        public int WholeDigits { get; }

        public int Decimals { get; }

        public bool HasMark { get; }

        public bool StartsWithZero { get; }

        public NumberStyle Style { get; }

        /// <summary>Whether it has no plus, and no zero or mark that we would leave out or add.</summary>
        public bool IsTrim { get; }

        public int DigitCount => WholeDigits + Decimals;
    }
}

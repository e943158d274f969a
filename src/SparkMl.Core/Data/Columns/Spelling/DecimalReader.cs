using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Reads a decimal to the nearest double, and finds its style in the same pass.</summary>
internal static class DecimalReader
{
    /// <summary>The most digits that always make a whole number that is exactly a double.</summary>
    public const int MostExactDigits = 15;

    /// <summary>The least size that we write without an exponent.</summary>
    public const double LeastPlain = 1e-4;

    /// <summary>From here on, we may write a number with an exponent.</summary>
    public const double BeyondPlain = 1e15;

    /// <summary>False for text that is no number, and for the rare numbers that need a general parser.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryRead(ReadOnlySpan<char> text, char mark, out double value, out NumberStyle style)
    {
        // Nearly all cells are short, and have no plus, padding or exponent. Their signs are random, and so take no branch.
        int start = text.StartsWith('-') ? 1 : 0;
        ulong digits = 0;
        int markAt = ReadDigits(text, start, ref digits);
        if (markAt == start || text.Length - start > MostExactDigits || ((markAt - start > 1) & (text[start] == '0')))
        {
            return TryReadOther(text, mark, out value, out style);
        }

        if (markAt == text.Length)
        {
            value = double.CopySign((long)digits, -start);
            style = NumberStyle.Fixed(1, 0, hasMark: false, hasPlus: false).UsualIf((digits != 0) | (start == 0));
            return true;
        }

        if (text[markAt] != mark || ReadDigits(text, markAt + 1, ref digits) < text.Length)
        {
            return TryReadOther(text, mark, out value, out style);
        }

        // The digits and their power of ten are both exact as doubles, so one division rounds correctly.
        int decimals = text.Length - markAt - 1;
        double size = (long)digits / PowerOfTen.Exact[decimals];
        value = double.CopySign(size, -start);
        style = NumberStyle.Fixed(1, decimals, hasMark: true, hasPlus: false).UsualIf((text[^1] > '0') & (size >= LeastPlain));
        return true;
    }

    /// <summary>Appends the digits from a position on to a whole number, and returns where they end.</summary>
    [MethodImpl(Simd.Inline)]
    public static int ReadDigits(ReadOnlySpan<char> text, int at, ref ulong digits)
    {
        for (; (uint)at < (uint)text.Length && char.IsAsciiDigit(text[at]); at++)
        {
            digits = (digits * 10) + (uint)(text[at] - '0');
        }

        return at;
    }

    // Words are turned away here, so that a table of short numbers never has the other reader compiled.
    [MethodImpl(Simd.Hot)]
    private static bool TryReadOther(ReadOnlySpan<char> text, char mark, out double value, out NumberStyle style)
    {
        value = 0;
        style = default;
        return text is [>= '+' and <= '9', ..] && LongDecimalReader.TryRead(text, mark, out value, out style);
    }
}

using System.Globalization;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>How a number was typed, such as with two decimals or five digits. With the number, it gives the text again.</summary>
/// <param name="Bits">The whole style, so that it is compared and saved as one value. It is 0 for text that no style gives.</param>
internal readonly record struct NumberStyle(int Bits)
{
    /// <summary>The most digits on either side of the decimal mark.</summary>
    public const int MostDigits = 40;

    /// <summary>The room that the text of any number needs.</summary>
    public const int LongestText = (2 * MostDigits) + 2;

    public const int DecimalsShift = 8;

    private const int ExponentShift = 16;
    private const int Known = 1 << 24;
    private const int Usual = 1 << 25;
    private const int Plus = 1 << 26;
    private const int Mark = 1 << 27;
    private const int CapitalE = 1 << 28;
    private const int ExponentPlus = 1 << 29;

    public bool IsKnown => Has(Known);

    /// <summary>Whether the text is surely what we would write for its number anyway.</summary>
    public bool IsUsual => Has(Usual);

    /// <summary>The style without regard to one number, for which it may happen to be the usual.</summary>
    public int Shape => Bits & ~Usual;

    private int WholeDigits => (byte)Bits;

    private int Decimals => (byte)(Bits >> DecimalsShift);

    private int ExponentDigits => (byte)(Bits >> ExponentShift);

    /// <summary>A style without an exponent.</summary>
    /// <param name="wholeDigits">The fewest digits before the mark.</param>
    /// <param name="decimals">The digits after it.</param>
    /// <param name="hasMark">Whether there is a mark, as there may be without decimals.</param>
    /// <param name="hasPlus">Whether a positive number has a sign.</param>
    [MethodImpl(Simd.Inline)]
    public static NumberStyle Fixed(int wholeDigits, int decimals, bool hasMark, bool hasPlus) =>
        new(Known | wholeDigits | (decimals << DecimalsShift) | (hasMark ? Mark : 0) | (hasPlus ? Plus : 0));

    /// <summary>This style for the part before an exponent, which has one digit before its mark.</summary>
    [MethodImpl(Simd.Inline)]
    public NumberStyle WithExponent(char letter, int digits, bool hasPlus) =>
        new(Bits | (digits << ExponentShift) | (letter == 'E' ? CapitalE : 0) | (hasPlus ? ExponentPlus : 0));

    [MethodImpl(Simd.Inline)]
    public NumberStyle UsualIf(bool isUsual) => new(Bits | (Unsafe.BitCast<bool, byte>(isUsual) * Usual));

    /// <summary>Writes a number that was read in this style, with a decimal point. Returns the length.</summary>
    public int Write(double number, Span<byte> text)
    {
        int length = 0;
        if (double.IsNegative(number) || Has(Plus))
        {
            text[0] = double.IsNegative(number) ? (byte)'-' : (byte)'+';
            length++;
        }

        number = Math.Abs(number);
        return length + (ExponentDigits > 0 ? WriteScientific(number, text[length..]) : WriteFixed(number, text[length..]));
    }

    private static int WriteDigits(ulong digits, int fewest, Span<byte> text)
    {
        int length = 0;
        for (; digits > 0 || length < fewest; length++)
        {
            text[length] = (byte)('0' + (digits % 10));
            digits /= 10;
        }

        text[..length].Reverse();
        return length;
    }

    [MethodImpl(Simd.Inline)]
    private bool Has(int flag) => (Bits & flag) != 0;

    private int WriteFixed(double number, Span<byte> text)
    {
        int length = WriteDigits(new PowerOfTen(Decimals).Scale(number), WholeDigits + Decimals, text);
        if (!Has(Mark))
        {
            return length;
        }

        int mark = length - Decimals;
        text[mark..length].CopyTo(text[(mark + 1)..]);
        text[mark] = (byte)'.';
        return length + 1;
    }

    private int WriteScientific(double number, Span<byte> text)
    {
        ReadOnlySpan<char> format = ['e', (char)('0' + (Decimals / 10)), (char)('0' + (Decimals % 10))];
        number.TryFormat(text, out int written, format, CultureInfo.InvariantCulture);
        int letter = text.IndexOf((byte)'e');
        int exponent = int.Parse(text[(letter + 1)..written], CultureInfo.InvariantCulture);
        text[letter] = Has(CapitalE) ? (byte)'E' : (byte)'e';

        // The sign is in place already.
        int start = exponent < 0 || Has(ExponentPlus) ? letter + 2 : letter + 1;
        return start + WriteDigits((ulong)Math.Abs(exponent), ExponentDigits, text[start..]);
    }
}

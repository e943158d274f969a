using System.Globalization;

namespace SparkMl.Expressions;

/// <summary>Numbers and booleans as Spark's casts read and write them.</summary>
internal static class NumberTexts
{
    private static readonly string[] TrueWords = ["t", "true", "y", "yes", "1"];
    private static readonly string[] FalseWords = ["f", "false", "n", "no", "0"];

    /// <summary>1, 0, or NaN for any other word.</summary>
    public static double ReadBoolean(string text)
    {
        ReadOnlySpan<char> word = TextScanner.Trim(text);
        return IsAmong(word, TrueWords) ? 1 : IsAmong(word, FalseWords) ? 0 : double.NaN;
    }

    /// <summary>NaN if it is no number.</summary>
    public static double ReadNumber(string text)
    {
        var scanner = new TextScanner(TextScanner.Trim(text));
        int sign = scanner.TakeSign();
        ReadOnlySpan<char> digits = scanner.Rest;
        if (scanner.Take("infinity") || scanner.Take("inf"))
        {
            return scanner.Rest.IsEmpty ? sign * double.PositiveInfinity : double.NaN;
        }

        digits = digits is [.. ReadOnlySpan<char> bare, 'd' or 'D' or 'f' or 'F'] ? bare : digits;
        const NumberStyles Unsigned = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        bool startsWell = digits is [(>= '0' and <= '9') or '.', ..];
        return startsWell && double.TryParse(digits, Unsigned, CultureInfo.InvariantCulture, out double value) ? sign * value : double.NaN;
    }

    /// <summary>Cuts off any decimals. Null if it is no number, has an exponent, or is too large.</summary>
    public static long? ReadInteger(string text)
    {
        ReadOnlySpan<char> all = TextScanner.Trim(text);
        var scanner = new TextScanner(all);
        scanner.TakeSign();
        bool hasDigits = !scanner.TakeDigits().IsEmpty;
        ReadOnlySpan<char> whole = all[..^scanner.Rest.Length];
        bool hasPoint = scanner.Take('.');
        scanner.TakeDigits();
        if (!scanner.Rest.IsEmpty || !hasDigits)
        {
            return scanner.Rest.IsEmpty && hasPoint ? 0 : null;
        }

        return long.TryParse(whole, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value) ? value : null;
    }

    /// <summary>As Java writes a double: always with a point, and with an exponent below 0.001 and from 10,000,000 on.</summary>
    public static string Spell(double number)
    {
        if (double.IsInfinity(number))
        {
            return number > 0 ? "Infinity" : "-Infinity";
        }

        if (Math.Abs(number) is 0 or (>= 1e-3 and < 1e7))
        {
            return number.ToString(CultureInfo.InvariantCulture) + (double.IsInteger(number) ? ".0" : "");
        }

        (long whole, int exponent) = ShortestDigits(number);
        string digits = whole.ToString(CultureInfo.InvariantCulture);
        string decimals = digits[1..].TrimEnd('0').PadRight(1, '0');
        string sign = number < 0 ? "-" : "";
        return string.Create(CultureInfo.InvariantCulture, $"{sign}{digits[0]}.{decimals}E{exponent + digits.Length - 1}");
    }

    /// <summary>The same, but a whole number of up to 2^53 as an integer.</summary>
    public static string SpellPlainly(double number) => double.IsInteger(number) && Math.Abs(number) <= 1L << 53
        ? ((long)number).ToString(CultureInfo.InvariantCulture)
        : Spell(number);

    /// <summary>The fewest digits that read back as a finite number's magnitude, which is <c>Digits</c> times 10 to the exponent.</summary>
    public static (long Digits, int Exponent) ShortestDigits(double number)
    {
        Span<char> text = stackalloc char[32];
        Math.Abs(number).TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        text = text[..length];
        int mark = text.IndexOf('E');
        int exponent = mark < 0 ? 0 : int.Parse(text[(mark + 1)..], CultureInfo.InvariantCulture);
        text = mark < 0 ? text : text[..mark];
        long digits = 0;
        foreach (char digit in text)
        {
            digits = digit == '.' ? digits : (10 * digits) + digit - '0';
        }

        int point = text.IndexOf('.');
        return (digits, exponent - (point < 0 ? 0 : text.Length - point - 1));
    }

    private static bool IsAmong(ReadOnlySpan<char> text, string[] words)
    {
        foreach (string word in words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>Reads numbers exactly as <see cref="double.Parse(string)" /> does in the invariant culture, only faster.</summary>
[Experimental(Experiments.LowLevel)]
public static class NumberText
{
    /// <summary>2^53. Above it, not every whole number is a double.</summary>
    public const long LargestExactWhole = WholeType.LargestExact;

    private static readonly NumberFormatInfo CommaFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>Reads a number with the given decimal mark and no digit grouping.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value) => TryParse(text, mark, out value, out _);

    /// <summary>Whether the text of a number is all digits, and so large that a double may round it.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool IsHugeWhole(ReadOnlySpan<char> text, double value) => Math.Abs(value) >= LargestExactWhole && ExceedsExact(text);

    /// <summary>Whether text is one of the usual markers of a missing value, such as <c>NA</c>, or is empty.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool IsMissing(ReadOnlySpan<char> text) => MissingWords.IsUsual(text);

    /// <summary>A warning if the only points among cells could as well group thousands, as they do where semicolons are usual.</summary>
    /// <param name="cells">Cells from the first rows.</param>
    /// <param name="separator">What separates them.</param>
    /// <param name="options">A decimal mark that is given leaves no doubt.</param>
    public static string? DoubtPoints(IEnumerable<string> cells, char separator, ReadOptions options)
    {
        bool commasAreUsual = separator == ';' || (separator != ',' && options.Expected?.Conventions?.DecimalComma == true);
        if (!commasAreUsual || options.DecimalComma is not null)
        {
            return null;
        }

        string[] pointed = [.. cells.Where(cell => cell.Contains('.') && TryParse(cell, '.', out _))];
        return pointed.Length > 0 && Array.TrueForAll(pointed, cell => MayBeThousands(cell, '.'))
            ? $"the point in {Display.Quote(pointed[0])} is read as a decimal mark. If it groups thousands, take the points out."
            : null;
    }

    [MethodImpl(Simd.Inline)]
    internal static bool TryParse(ReadOnlySpan<char> text, char mark, out double value, out NumberStyle style) =>
        DecimalReader.TryRead(text, mark, out value, out style) || TryParseRare(text, mark, out value);

    internal static bool MayBeThousands(ReadOnlySpan<char> cell, char mark) =>
        cell.TrimStart('-') is [not '0', .., var fourthLast, _, _, _] and { Length: <= 7 } && fourthLast == mark;

    private static bool ExceedsExact(ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> digits = text.Trim().TrimStart("+-");
        return !digits.ContainsAnyExceptInRange('0', '9')
            && !(long.TryParse(digits, CultureInfo.InvariantCulture, out long whole) && whole <= LargestExactWhole);
    }

    private static bool TryParseRare(ReadOnlySpan<char> text, char mark, out double value) =>
        double.TryParse(text, NumberStyles.Float, mark == ',' ? CommaFormat : NumberFormatInfo.InvariantInfo, out value)
        || TryParseInfinity(text, out value)
        || TryParseTypographic(text, mark, out value);

    // Typesetters, and Swedish or Finnish settings, write a minus sign that is no hyphen. Web pages pad cells with no-break spaces.
    private static bool TryParseTypographic(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        return text switch
        {
            ['\u2212', _, ..] => TryParse(string.Concat("-", text[1..]), mark, out value),
            ['\u00a0', ..] or [.., '\u00a0'] => TryParse(text.Trim(), mark, out value),
            _ => false,
        };
    }

    // As C, Python and R write it.
    private static bool TryParseInfinity(ReadOnlySpan<char> text, out double value)
    {
        value = text is ['-', ..] ? double.NegativeInfinity : double.PositiveInfinity;
        return (text is ['-' or '+', ..] ? text[1..] : text) is "inf" or "Inf" or "INF";
    }
}

namespace SparkMl.Expressions;

/// <summary>Searches, cuts and joins text as Spark's functions do.</summary>
internal static class Texts
{
    /// <summary>The most characters that a function may make, since nested ones can multiply a length.</summary>
    public const int MaxLength = 10_000_000;

    private const StringComparison Exactly = StringComparison.Ordinal;

    public static void CheckLength(long length)
    {
        if (length > MaxLength)
        {
            throw new BadDataException($"An expression would make a text of more than {Display.Count(MaxLength)} characters.");
        }
    }

    public static string Join(string first, string between, string last)
    {
        CheckLength((long)first.Length + between.Length + last.Length);
        return string.Concat(first, between, last);
    }

    /// <summary>The position of a part, from 1, or else 0.</summary>
    public static long Find(string text, string part) =>
        text.IndexOf(part, Exactly) is >= 0 and int at ? CodePoints.Count(text.AsSpan(0, at)) + 1 : 0;

    public static string Replace(string text, string part, string replacement)
    {
        if (part.Length == 0)
        {
            return text;
        }

        CheckLength(text.Length + ((long)text.AsSpan().Count(part.AsSpan()) * (replacement.Length - part.Length)));
        return text.Replace(part, replacement, Exactly);
    }

    /// <summary>Fills a text up to a length, or cuts it to that.</summary>
    public static string Pad(string text, long length, string filler, bool isAtStart)
    {
        long lacking = length - CodePoints.Count(text);
        if (lacking <= 0 || filler.Length == 0)
        {
            return CodePoints.Substring(text, 1, length);
        }

        CheckLength(length);
        string enough = string.Concat(Enumerable.Repeat(filler, (int)(lacking / CodePoints.Count(filler)) + 1));
        string padding = CodePoints.Substring(enough, 1, lacking);
        return isAtStart ? padding + text : text + padding;
    }

    /// <summary>One of the parts between separators, from 1, or from the end if negative. There is no part 0.</summary>
    public static string? Part(string text, string separator, long number)
    {
        string[] parts = text.Split(separator);
        return number == 0 ? null : parts.ElementAtOrDefault((int)(number > 0 ? number - 1 : parts.Length + number)) ?? "";
    }

    /// <summary>All before a separator's nth occurrence, or if n is negative, all after the nth from the end.</summary>
    public static string UpToSeparator(string text, string separator, long number)
    {
        if (separator.Length == 0 || number == 0)
        {
            return "";
        }

        // Occurrences may overlap.
        int at = number > 0 ? -1 : text.Length - separator.Length + 1;
        for (long i = 0; i < Math.Abs(number); i++)
        {
            at = number > 0 ? text.IndexOf(separator, at + 1, Exactly) : text.AsSpan(0, at + separator.Length - 1).LastIndexOf(separator);
            if (at < 0)
            {
                return text;
            }
        }

        return number > 0 ? text[..at] : text[(at + separator.Length)..];
    }
}

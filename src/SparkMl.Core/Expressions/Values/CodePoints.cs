namespace SparkMl.Expressions;

/// <summary>Counts and orders text by code points, as Spark's UTF-8 does, where .NET has two units for some.</summary>
internal static class CodePoints
{
    public static int Count(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAnyInRange('\ud800', '\udbff'))
        {
            return text.Length;
        }

        int count = 0;
        for (int at = 0; at < text.Length; at += Width(text, at))
        {
            count++;
        }

        return count;
    }

    /// <summary>How many units the code point at a position has.</summary>
    public static int Width(ReadOnlySpan<char> text, int at) =>
        at + 1 < text.Length && char.IsSurrogatePair(text[at], text[at + 1]) ? 2 : 1;

    public static int Compare(string one, string other)
    {
        int same = one.AsSpan().CommonPrefixLength(other);
        return same == one.Length || same == other.Length ? one.Length - other.Length : Rank(one[same]) - Rank(other[same]);
    }

    /// <summary>SQL's substring, which counts from 1, or from the end if the start is negative.</summary>
    public static string Substring(string text, long start, long length)
    {
        long first = start < 0 ? Count(text) + start : Math.Max(0, start - 1);
        int from = Offset(text, first);
        return text[from..Math.Max(from, Offset(text, first + length))];
    }

    private static int Offset(string text, long count)
    {
        int at = 0;
        for (long i = 0; i < count && at < text.Length; i++)
        {
            at += Width(text, at);
        }

        return at;
    }

    private static int Rank(char unit) => char.IsSurrogate(unit) ? unit + char.MaxValue : unit;
}

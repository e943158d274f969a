using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>How a file writes a quote inside a quoted cell.</summary>
internal enum QuoteEscape
{
    /// <summary>The first rows do not tell. Quotes are doubled, unless a cell makes sense only with backslashes.</summary>
    Unknown,

    Doubled,

    /// <summary>As Spark writes by default.</summary>
    Backslash,
}

/// <summary>Finds the ends of quoted cells, in either way of escaping.</summary>
internal static class CsvQuotes
{
    public const byte Quote = (byte)'"';
    public const byte Backslash = (byte)'\\';

    public static QuoteEscape GuessEscape(ReadOnlySpan<byte> text, char separator)
    {
        QuoteEscape escape = QuoteEscape.Unknown;
        for (int at = 0; text[at..].IndexOf(Quote) is >= 0 and int found; at++)
        {
            at += found;
            int run = text[at..].IndexOfAnyExcept(Quote) is >= 0 and int other ? other : text.Length - at;
            bool endsCell = IsBorder(text, at + run, separator);
            if (at > 0 && text[at - 1] == Backslash)
            {
                // One quote at the end may close a path, and two in the middle are a doubled one.
                escape = run == (endsCell ? 2 : 1) ? QuoteEscape.Backslash : escape;
            }
            else if (run > 1 && !(run == 2 && endsCell && IsBorder(text, at - 1, separator)))
            {
                return QuoteEscape.Doubled;
            }

            at += run - 1;
        }

        return escape;
    }

    /// <summary>The partner of an opening quote, passing over doubled ones, or -1.</summary>
    [MethodImpl(Simd.Inline)]
    public static int FindPartner(ReadOnlySpan<byte> text, int open)
    {
        for (int position = open + 1; text[position..].IndexOf(Quote) is >= 0 and int found; position += 2)
        {
            position += found;
            if (position + 1 == text.Length || text[position + 1] != Quote)
            {
                return position;
            }
        }

        return -1;
    }

    /// <summary>The partner of an opening quote, passing over doubled ones and whatever follows a backslash, or -1.</summary>
    public static int FindUnescapedPartner(ReadOnlySpan<byte> text, int open)
    {
        for (int position = open + 1; position < text.Length && text[position..].IndexOfAny(Quote, Backslash) is >= 0 and int found;)
        {
            position += found;
            if (text[position] == Quote && (position + 1 == text.Length || text[position + 1] != Quote))
            {
                return position;
            }

            position += 2;
        }

        return -1;
    }

    /// <summary>Turns <c>\"</c> into a doubled quote, and the second half of <c>\\</c> into a zero byte, which is dropped later.</summary>
    public static void Unescape(Span<byte> inner)
    {
        for (int i = 0; i + 1 < inner.Length; i++)
        {
            if (inner[i] == Backslash && inner[i + 1] == Quote)
            {
                inner[i] = Quote;
            }
            else if (inner[i] == Backslash && inner[i + 1] == Backslash)
            {
                inner[i + 1] = 0;
            }
        }
    }

    private static bool IsBorder(ReadOnlySpan<byte> text, int at, char separator) =>
        (uint)at >= (uint)text.Length || text[at] == separator || text[at] is Lines.Feed or Lines.Return;
}

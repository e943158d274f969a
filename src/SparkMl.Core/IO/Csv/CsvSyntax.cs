using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>Where rows and quoted cells end, for one separator. Sep splits the rows into cells.</summary>
/// <remarks>
/// A quote has meaning only if it opens a cell and its partner closes that cell. Sep heeds every quote, so the others, as in
/// <c>5" nail</c>, are hidden from it as zero bytes, which no text file holds.
/// </remarks>
internal sealed class CsvSyntax(char separator) : IRowSyntax
{
    private const byte Quote = (byte)'"';

    public char Separator => separator;

    public static char CheckSeparator(char separator) =>
        separator is '\t' or (>= ' ' and <= '~' and not ('"' or '.' or '+' or '-')) && !char.IsAsciiLetterOrDigit(separator)
            ? separator
            : throw new ParameterException(
                $"{Display.Quote(separator.ToString())} cannot separate cells. Use a tab, a space or ASCII punctuation but not \" . + -");

    /// <summary>A cell's content, without the padding and quotes around it.</summary>
    [MethodImpl(Simd.Hot)]
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> cell, bool hasQuotes)
    {
        if (cell is [' ' or '\t', ..] or [.., ' ' or '\t'])
        {
            cell = cell.Trim(" \t");
        }

        if (!hasQuotes)
        {
            return cell;
        }

        if (cell is ['"', .. var inner, '"'])
        {
            return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner;
        }

        return cell.Contains('\0') ? cell.ToString().Replace('\0', '"') : cell;
    }

    /// <summary>Whether a row holds nothing but separators and padding.</summary>
    public bool IsBlank(ReadOnlySpan<char> row) => !row.ContainsAnyExcept(separator, ' ', '\t');

    public RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal) => Measure(text, isFinal, []);

    /// <summary>Starts splitting whole rows. It overwrites their stray quotes.</summary>
    public SepReader Split(ArraySegment<byte> rows, Encoding encoding)
    {
        for (Span<byte> rest = rows.AsSpan().Contains(Quote) ? rows : []; !rest.IsEmpty;)
        {
            rest = rest[(Measure(rest, isFinal: true, rest) is { Length: > 0 } row ? row.Length : rest.Length)..];
        }

        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, DisableFastFloat = true };
        var bytes = new MemoryStream(rows.Array!, rows.Offset, rows.Count);
        return options.From(new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14));
    }

    [MethodImpl(Simd.Hot)]
    private RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal, Span<byte> hideStrayQuotesIn)
    {
        int position = 0;
        int innerLines = 0;
        int quotedSeparators = 0;
        while (true)
        {
            int found = text[position..].IndexOfAny(Lines.Feed, Lines.Return, Quote);
            position = found < 0 ? text.Length : position + found;
            if (found < 0 || text[position] != Quote)
            {
                bool isBlank = !text[..position].ContainsAnyExcept((byte)separator, (byte)' ', (byte)'\t');
                return new RowExtent(Lines.Next(text, position, isFinal), innerLines + 1, isBlank);
            }

            if (OpensCell(text, position))
            {
                int close = FindClosingQuote(text, position);
                ReadOnlySpan<byte> inner = close < 0 ? [] : text[position..close];
                bool spansLines = inner.ContainsAny(Lines.Feed, Lines.Return);
                if (close >= 0 && ClosesCell(text, close))
                {
                    innerLines += spansLines ? Lines.Count(inner) : 0;
                    quotedSeparators += inner.Count((byte)separator);
                    position = close + 1;
                    continue;
                }

                // A partner in the middle of a later line belongs to another cell; on this line, it is text such as "Big" Joe.
                if (close < 0 || spansLines)
                {
                    int column = text[..position].Count((byte)separator) - quotedSeparators + 1;
                    return new RowExtent(close, innerLines, OpenQuoteColumn: column);
                }
            }

            if (!hideStrayQuotesIn.IsEmpty)
            {
                hideStrayQuotesIn[position] = 0;
            }

            position++;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int FindClosingQuote(ReadOnlySpan<byte> text, int open)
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

    [MethodImpl(Simd.Inline)]
    private bool OpensCell(ReadOnlySpan<byte> text, int quote)
    {
        int before = quote - 1;
        while (before >= 0 && IsPadding(text[before]))
        {
            before--;
        }

        return before < 0 || text[before] == separator;
    }

    [MethodImpl(Simd.Inline)]
    private bool ClosesCell(ReadOnlySpan<byte> text, int quote)
    {
        int after = quote + 1;
        while (after < text.Length && IsPadding(text[after]))
        {
            after++;
        }

        return after == text.Length || text[after] == separator || text[after] is Lines.Feed or Lines.Return;
    }

    [MethodImpl(Simd.Inline)]
    private bool IsPadding(byte value) => value is (byte)' ' or (byte)'\t' && value != separator;
}

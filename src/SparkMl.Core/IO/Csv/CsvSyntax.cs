using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>Where rows and quoted cells end, for one separator.</summary>
/// <remarks>
/// A quote has meaning only if it opens a cell and its partner closes that cell. <see cref="CsvCells" /> heeds every quote, so the
/// others, as in <c>5" nail</c>, are hidden from it as zero bytes, which no text file holds.
/// </remarks>
internal sealed record CsvSyntax(char Separator) : ILineSyntax
{
    private const byte Quote = CsvQuotes.Quote;
    private const int MostQuotedBytes = 4 * ReadLimits.CellCharacters;

    /// <summary>Whether any run of spaces and tabs is one separator.</summary>
    public bool IsAligned { get; init; }

    public QuoteEscape Escape { get; init; }

    /// <summary>How many tabs most lines have, if tabs separate cells.</summary>
    public int TabsPerLine { get; init; }

    /// <summary>Whether a row of separators alone is a row of missing values, rather than blank.</summary>
    public bool KeepsEmptyRows { get; init; }

    /// <summary>The lines of the header, which count as blank where they occur again.</summary>
    public byte[][] HeaderLines { get; init; } = [];

    /// <summary>The syntax that some first lines show, given their separator.</summary>
    public static CsvSyntax Of(ReadOnlySpan<byte> text, char separator) => new(separator)
    {
        Escape = CsvQuotes.GuessEscape(text, separator),
        TabsPerLine = separator == '\t' ? CommonestTabCount(text) : 0,
    };

    public static char CheckSeparator(char separator) =>
        separator is '\t' or (>= ' ' and <= '~' and not ('"' or '.' or '+' or '-')) && !char.IsAsciiLetterOrDigit(separator)
            ? separator
            : throw new ParameterException(
                $"{Display.Quote(separator.ToString())} cannot separate cells. Use a tab, a space or ASCII punctuation but not \" . + -");

    /// <summary>A cell's content, without the padding and quotes around it.</summary>
    [MethodImpl(Simd.Inline)]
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
            return inner.ContainsAny('"', '\0') ? Unescaped(inner) : inner;
        }

        return cell.Contains('\0') ? WithStrayQuotes(cell) : cell;
    }

    /// <summary>Whether a row holds nothing but separators and padding.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsEmpty(ReadOnlySpan<byte> row) =>
        row.IsEmpty || ((row[0] <= ' ' || row[0] == Separator) && !row.ContainsAnyExcept((byte)Separator, (byte)' ', (byte)'\t'));

    /// <summary>Whether a row is passed over.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsBlank(ReadOnlySpan<byte> row) => IsEmpty(row) && !(KeepsEmptyRows && row.Contains((byte)Separator));

    public RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal) => Measure(text, isFinal, []);

    public (int Length, int Rows) MeasureRun(ReadOnlySpan<byte> text) => MeasureRun(text, int.MaxValue);

    /// <summary>Measures lines while each is a row, with no quotes but those around its cells and doubled ones within.</summary>
    [MethodImpl(Simd.Hot)]
    public (int Length, int Rows) MeasureRun(ReadOnlySpan<byte> text, int mostRows)
    {
        text = text[..Math.Min(text.Length, ReadLimits.RowBytes)];
        var quotes = new QuoteCheck((byte)Separator);
        int length = 0;
        int rows = 0;
        for (int at = 0; at < text.Length; at += ByteBlock.Length)
        {
            var block = new ByteBlock(text, at);
            ulong lineEnds = block.Find(Lines.Feed) | block.Find(Lines.Return);
            ulong doubts = quotes.FindDoubts(block, lineEnds, mayOpen: at == 0 || MayPrecedeQuote(text[at - 1]));
            for (lineEnds &= (doubts - 1) & ~doubts; lineEnds != 0; lineEnds &= lineEnds - 1)
            {
                int end = at + BitOperations.TrailingZeroCount(lineEnds);
                if (end < length)
                {
                    // It is the LF of a CR LF.
                    continue;
                }

                int next = Lines.Next(text, end, isFinal: false);
                if (next < 0 || rows == mostRows || IsBlank(text[length..end]) || MayRepeatHeader(text[length..end]))
                {
                    return (length, rows);
                }

                length = next;
                rows++;
            }

            if (doubts != 0)
            {
                break;
            }
        }

        return (length, rows);
    }

    /// <summary>Readies whole rows for <see cref="CsvCells" />. It overwrites their stray quotes, escapes and repeated headers.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="plainLength">How many of their first bytes are known to hold none of those.</param>
    public ArraySegment<byte> Normalize(ArraySegment<byte> rows, int plainLength = 0)
    {
        for (Span<byte> rest = rows.AsSpan(plainLength); !rest.IsEmpty;)
        {
            rest = rest[MeasureRun(rest).Length..];
            int length = Measure(rest, isFinal: true, rewritten: rest).Length;
            rest = length > 0 ? rest[length..] : [];
        }

        return IsAligned ? WithSingleSpaces(rows) : rows;
    }

    private static int CommonestTabCount(ReadOnlySpan<byte> text)
    {
        List<int> tabs = [];
        foreach (Range line in text.SplitAny("\r\n"u8))
        {
            tabs.Add(text[line].Count((byte)'\t'));
        }

        return tabs.FindAll(count => count > 0).GroupBy(count => count).MaxBy(same => same.Count())?.Key ?? 0;
    }

    private static string Unescaped(ReadOnlySpan<char> inner) =>
        inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).Replace("\0", "", StringComparison.Ordinal);

    private static string WithStrayQuotes(ReadOnlySpan<char> cell) => cell.ToString().Replace('\0', '"');

    private static ArraySegment<byte> WithSingleSpaces(ReadOnlySpan<byte> rows)
    {
        var copy = new byte[rows.Length];
        int length = 0;
        bool isQuoted = false;
        bool owesSpace = false;
        foreach (byte value in rows)
        {
            if (!isQuoted && value is (byte)' ' or (byte)'\t')
            {
                owesSpace = length > 0 && copy[length - 1] is not (Lines.Feed or Lines.Return);
                continue;
            }

            if (owesSpace && value is not (Lines.Feed or Lines.Return))
            {
                copy[length] = (byte)' ';
                length++;
            }

            owesSpace = false;
            isQuoted ^= value == Quote;
            copy[length] = value;
            length++;
        }

        return new ArraySegment<byte>(copy, 0, length);
    }

    [MethodImpl(Simd.Hot)]
    private RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal, Span<byte> rewritten)
    {
        if (RepeatedHeaderLength(text) is > 0 and int length)
        {
            rewritten[..Math.Min(length, rewritten.Length)].Fill(Separator == '\t' ? (byte)' ' : (byte)'\t');
            return new RowExtent(Lines.Next(text, length, isFinal), IsBlank: true, IsRepeatedHeader: true);
        }

        ReadOnlySpan<byte> stops = [Quote, CsvQuotes.Backslash, Lines.Feed, Lines.Return, (byte)Separator];
        int position = 0;
        int innerLines = 0;
        int quotedSeparators = 0;
        while (true)
        {
            int found = text[position..].IndexOfAny(Lines.Feed, Lines.Return, Quote);
            position = found < 0 ? text.Length : position + found;
            if (found < 0 || text[position] != Quote)
            {
                return new RowExtent(Lines.Next(text, position, isFinal), innerLines + 1, IsBlank(text[..position]));
            }

            if (OpensCell(text, position))
            {
                // Most quoted cells hold nothing that needs a second look.
                int stop = position + 1 + text[(position + 1)..].IndexOfAny(stops);
                if (stop > position && text[stop] == Quote && ClosesCell(text, stop))
                {
                    position = stop + 1;
                    continue;
                }

                int close = FindClosingQuote(text, position, isFinal, out bool hasBackslashes);
                ReadOnlySpan<byte> inner = close < 0 ? [] : text[position..close];
                bool spansLines = inner.ContainsAny(Lines.Feed, Lines.Return);
                bool isCell = close >= 0 && ClosesCell(text, close);
                if (Separator == '\t' && (close < 0 || spansLines))
                {
                    bool seesEnough = close < 0
                        ? text.Length - position >= MostQuotedBytes
                        : text[close..].ContainsAny(Lines.Feed, Lines.Return);
                    if (!isFinal && !seesEnough)
                    {
                        return new RowExtent(-1);
                    }

                    isCell = isCell && !(inner.Contains((byte)'\t') && AreWholeRows(text[..(close + Lines.First(text[close..]).Length)]));
                }
                else if (!isCell && (close < 0 || spansLines))
                {
                    // A partner in the middle of a later line belongs to another cell; on this line, it is text such as "Big" Joe.
                    int column = text[..position].Count((byte)Separator) - quotedSeparators + 1;
                    return new RowExtent(close, innerLines, OpenQuoteColumn: column);
                }

                if (isCell)
                {
                    innerLines += spansLines ? Lines.Count(inner) : 0;
                    quotedSeparators += inner.Count((byte)Separator);
                    if (hasBackslashes && !rewritten.IsEmpty)
                    {
                        CsvQuotes.Unescape(rewritten[position..close]);
                    }

                    position = close + 1;
                    continue;
                }
            }

            if (!rewritten.IsEmpty)
            {
                rewritten[position] = 0;
            }

            position++;
        }
    }

    // Tab-separated text is mostly written without quoting, so two quotes are no pair if each line they span is a whole row.
    private bool AreWholeRows(ReadOnlySpan<byte> lines)
    {
        foreach (Range line in lines.SplitAny("\r\n"u8))
        {
            if (!lines[line].IsEmpty && lines[line].Count((byte)'\t') != TabsPerLine)
            {
                return false;
            }
        }

        return TabsPerLine > 0;
    }

    [MethodImpl(Simd.Inline)]
    private int RepeatedHeaderLength(ReadOnlySpan<byte> text)
    {
        // Files that were joined each bring their byte-order mark.
        int start = text.StartsWith("\ufeff"u8) ? 3 : 0;
        foreach (byte[] line in HeaderLines)
        {
            if (text[start..].StartsWith(line) && text[(start + line.Length)..] is [] or [Lines.Feed or Lines.Return, ..])
            {
                return start + line.Length;
            }
        }

        return 0;
    }

    [MethodImpl(Simd.Inline)]
    private bool MayRepeatHeader(ReadOnlySpan<byte> line)
    {
        foreach (byte[] header in HeaderLines)
        {
            if (line.Length >= header.Length && line.EndsWith(header))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Simd.Inline)]
    private int FindClosingQuote(ReadOnlySpan<byte> text, int open, bool isFinal, out bool hasBackslashes)
    {
        int doubled = CsvQuotes.FindPartner(text, open);
        hasBackslashes = false;
        if (Escape == QuoteEscape.Doubled || !text[open..(doubled < 0 ? text.Length : doubled)].Contains(CsvQuotes.Backslash))
        {
            return doubled;
        }

        if (Escape == QuoteEscape.Unknown)
        {
            text = text[..(open + Lines.First(text[open..]).Length)];
            if (doubled >= 0 && doubled < text.Length && ClosesCell(text, doubled))
            {
                return doubled;
            }
        }

        int escaped = CsvQuotes.FindUnescapedPartner(text, open);
        if (escaped < 0 && !isFinal && Escape == QuoteEscape.Backslash && text.Length - open < MostQuotedBytes)
        {
            return -1;
        }

        hasBackslashes = escaped >= 0 && ClosesCell(text, escaped);
        return hasBackslashes ? escaped : doubled;
    }

    [MethodImpl(Simd.Inline)]
    private bool OpensCell(ReadOnlySpan<byte> text, int quote)
    {
        int before = quote - 1;
        while (before >= 0 && IsPadding(text[before]))
        {
            before--;
        }

        return before < 0 || IsSeparator(text[before]);
    }

    [MethodImpl(Simd.Inline)]
    private bool ClosesCell(ReadOnlySpan<byte> text, int quote)
    {
        int after = quote + 1;
        while (after < text.Length && IsPadding(text[after]))
        {
            after++;
        }

        return after == text.Length || IsSeparator(text[after]) || text[after] is Lines.Feed or Lines.Return;
    }

    [MethodImpl(Simd.Inline)]
    private bool MayPrecedeQuote(byte value) => (value == Separator) | (value == Quote) | (value == Lines.Feed) | (value == Lines.Return);

    [MethodImpl(Simd.Inline)]
    private bool IsSeparator(byte value) => value == Separator || (IsAligned && value == '\t');

    [MethodImpl(Simd.Inline)]
    private bool IsPadding(byte value) => value is (byte)' ' or (byte)'\t' && !IsSeparator(value);
}

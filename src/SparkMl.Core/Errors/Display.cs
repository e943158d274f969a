using System.Globalization;
using System.Text;

namespace SparkMl.Authoring;

/// <summary>Puts numbers and users' text into messages and previews, the same way in every culture.</summary>
public static class Display
{
    private const int LongestQuote = 80;
    private const int LongestList = 8;

    /// <summary>A number with as many digits as read back exactly.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>A whole number with its thousands marked, as in <c>12,000</c>.</summary>
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A count and its noun, as in <c>1 row</c> and <c>2 rows</c>.</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A name or value in single quotes, made <see cref="Printable" />.</summary>
    public static string Quote(string text) => $"'{Printable(text, LongestQuote)}'";

    /// <summary>The first few names in quotes, and how many more there are.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(LongestList).Select(Quote));
        return all.Length > LongestList ? $"{shown} and {Count(all.Length - LongestList)} more" : shown;
    }

    /// <summary>Equally long rows as lines of printable cells, in columns that are aligned on the left.</summary>
    public static string Table(string[][] rows)
    {
        string[][] cells = Array.ConvertAll(rows, row => Array.ConvertAll(row, cell => Printable(cell)));
        int[] widths = [.. Enumerable.Range(0, cells[0].Length).Select(column => cells.Max(row => Width(row[column])))];
        string Line(string[] row) => string.Join("  ", row.Select((cell, column) => cell + Padding(cell, widths[column]))).TrimEnd();
        return string.Join('\n', cells.Select(Line));
    }

    /// <summary>Escapes whatever a terminal would obey instead of showing, and cuts long text.</summary>
    public static string Printable(string text, int maxLength = int.MaxValue)
    {
        var printable = new StringBuilder();
        foreach (char c in text)
        {
            if (printable.Length >= maxLength && !char.IsLowSurrogate(c))
            {
                return printable.Append("...").ToString();
            }

            if (Escape(c) is { } escape)
            {
                printable.Append(escape);
            }
            else
            {
                printable.Append(c);
            }
        }

        return printable.ToString();
    }

    /// <summary>How many columns of a terminal a printable text takes: two for a wide character, and none for an accent.</summary>
    public static int Width(string text) => TextWidth.Of(text);

    /// <summary>The spaces that fill a text up to a width.</summary>
    internal static string Padding(string text, int width) => new(' ', width - Width(text));

    private static string? Escape(char c) => c switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        _ when char.IsControl(c) || ReordersText(c) => $"\\u{(int)c:x4}",
        _ => null,
    };

    private static bool ReordersText(char c) => c is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}

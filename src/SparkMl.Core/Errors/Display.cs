using System.Globalization;
using System.Text;

namespace SparkMl;

/// <summary>Puts numbers and users' text into messages and previews, the same way in every culture.</summary>
internal static class Display
{
    private const int LongestQuote = 80;
    private const int LongestList = 8;

    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Quote(string text) => $"'{Printable(text, LongestQuote)}'";

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(LongestList).Select(Quote));
        return all.Length > LongestList ? $"{shown} and {Count(all.Length - LongestList)} more" : shown;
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

            bool reordersText = c is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
            _ = c switch
            {
                '\n' => printable.Append("\\n"),
                '\r' => printable.Append("\\r"),
                '\t' => printable.Append("\\t"),
                _ when char.IsControl(c) || reordersText => printable.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}"),
                _ => printable.Append(c),
            };
        }

        return printable.ToString();
    }
}

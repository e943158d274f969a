using System.Globalization;

namespace SparkMl.Metrics;

/// <summary>Lays out plain text in columns: the first flush left, the others flush right.</summary>
internal static class TextTable
{
    private const string Gap = "  ";

    /// <summary>Formats rows that all have the same number of cells.</summary>
    public static string Format(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Max(row => TextWidth.Of(row[column])))];
        return string.Join(Environment.NewLine, rows.Select(row => string.Join(Gap, row.Select(Pad))));

        string Pad(string cell, int column)
        {
            string padding = new(' ', widths[column] - TextWidth.Of(cell));
            return column == 0 ? cell + padding : padding + cell;
        }
    }

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A whole weight as a count, any other to about six digits.</summary>
    public static string Weight(double weight)
    {
        bool isWhole = double.IsInteger(weight) || weight >= 1e5;
        return weight.ToString(isWhole && weight < 1e15 ? "N0" : "G6", CultureInfo.InvariantCulture);
    }

    public static string Score(double score, string format) =>
        double.IsNaN(score) ? "undefined" : score.ToString(format, CultureInfo.InvariantCulture);
}

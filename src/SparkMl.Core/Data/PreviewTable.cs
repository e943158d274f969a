using System.Globalization;
using System.Text;

namespace SparkMl;

/// <summary>Lays out the first rows of a partition for people to read.</summary>
internal static class PreviewTable
{
    private const int MaxColumns = 12;
    private const int MaxVectorValues = 4;
    private const int MaxTextLength = 30;

    public static string Format(Partition rows, int maxRows = 20)
    {
        int rowCount = Math.Min(rows.RowCount, maxRows);
        string[][] columns = [.. Enumerable.Range(0, Math.Min(rows.Schema.Count, MaxColumns)).Select(i => Cells(rows, i, rowCount))];
        int[] widths = [.. columns.Select(cells => cells.Max(cell => cell.Length))];

        var table = new StringBuilder();
        for (int line = 0; line <= rowCount; line++)
        {
            IEnumerable<string> cells = columns.Select((column, i) =>
                rows.Schema[i].Kind == ColumnKind.Number ? column[line].PadLeft(widths[i]) : column[line].PadRight(widths[i]));
            table.Append(string.Join("  ", cells).TrimEnd()).Append('\n');
            if (line == 0)
            {
                table.AppendJoin("  ", widths.Select(width => new string('-', width))).Append('\n');
            }
        }

        if (rows.RowCount > rowCount)
        {
            table.Append("... more rows follow\n");
        }

        if (rows.Schema.Count > columns.Length)
        {
            table.Append("... and ").Append(Display.Count(rows.Schema.Count - columns.Length, "more column")).Append('\n');
        }

        return table.ToString();
    }

    private static string[] Cells(Partition rows, int column, int rowCount) =>
    [
        Display.Printable(rows.Schema[column].Name, MaxTextLength),
        .. Enumerable.Range(0, rowCount).Select(row => rows.Schema[column].Kind switch
        {
            ColumnKind.Text => Display.Printable(rows.Texts(column)[row] ?? "null", MaxTextLength),
            ColumnKind.Number => Rounded(rows.Numbers(column)[row]),
            _ => Vector(rows.Numbers(column), row),
        }),
    ];

    private static string Vector(NumericColumn vectors, int row)
    {
        IEnumerable<string> values = Enumerable.Range(0, Math.Min(vectors.Width, MaxVectorValues)).Select(i => Rounded(vectors[row, i]));
        return $"[{string.Join(", ", values)}{(vectors.Width > MaxVectorValues ? $", ... {vectors.Width} values" : "")}]";
    }

    private static string Rounded(double value) =>
        double.IsInteger(value) ? Display.Number(value) : value.ToString("G6", CultureInfo.InvariantCulture);
}

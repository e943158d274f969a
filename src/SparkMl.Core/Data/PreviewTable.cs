using System.Globalization;
using System.Text;

namespace SparkMl;

/// <summary>Lays out the first rows of a partition for people to read.</summary>
internal static class PreviewTable
{
    public const int MaxTextLength = 30;

    private const int MaxColumns = 12;

    public static string Format(Partition rows, int maxRows = 20)
    {
        int rowCount = Math.Min(rows.RowCount, maxRows);
        Partition shown = rows.Slice(0, rowCount);
        string[][] columns = [.. Enumerable.Range(0, Math.Min(rows.Schema.Count, MaxColumns)).Select(i => Cells(shown, i))];
        int[] widths = [.. columns.Select(cells => cells.Max(Display.Width))];

        var table = new StringBuilder();
        for (int line = 0; line <= rowCount; line++)
        {
            IEnumerable<string> cells = columns.Select((column, i) => rows.Schema[i].Kind == ColumnKind.Number
                ? Display.Padding(column[line], widths[i]) + column[line]
                : column[line] + Display.Padding(column[line], widths[i]));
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

    /// <summary>One row on one line, with the names of its columns.</summary>
    public static string FormatRow(Partition rows, int row)
    {
        Partition shown = rows.Slice(row, 1);
        return FirstOf(rows.Schema, column => string.Join(": ", Cells(shown, column)));
    }

    /// <summary>A list with an item for each of the first few columns.</summary>
    public static string FirstOf(Schema schema, Func<int, string> describe)
    {
        string shown = string.Join(", ", Enumerable.Range(0, Math.Min(schema.Count, MaxColumns)).Select(describe));
        return schema.Count > MaxColumns ? $"{shown}, and {Display.Count(schema.Count - MaxColumns, "more column")}" : shown;
    }

    /// <summary>A number with six digits, or all of a whole one.</summary>
    public static string Rounded(double value) =>
        double.IsInteger(value) ? Display.Number(value) : value.ToString("G6", CultureInfo.InvariantCulture);

    private static string[] Cells(Partition rows, int column) =>
    [
        Display.Printable(rows.Schema[column].Name, MaxTextLength),
        .. Enumerable.Range(0, rows.RowCount).Select(row => Cell(rows, column, row)),
    ];

    private static string Cell(Partition rows, int column, int row)
    {
        ColumnType type = rows.Schema[column].Type;
        if (type is WholeType { HasNotation: true } whole && rows.Stored[column] is WholeColumn counts)
        {
            return counts[row] is { } count ? whole.Spell(count) : "null";
        }

        return rows.Columns[column] is NumericColumn numbers
            ? type.Preview(numbers, row)
            : Display.Printable(rows.Texts(column)[row] ?? "null", type.PreviewLength);
    }
}

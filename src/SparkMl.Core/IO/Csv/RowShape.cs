namespace SparkMl.IO;

/// <summary>Which cells of a row have a column. A header may lack a name for the first, or for empty ones at the end.</summary>
/// <param name="Width">The cells of each row, without spare ones.</param>
/// <param name="HasRowName">Whether the first cell names the row, as R writes it.</param>
/// <param name="HasSpareCells">Whether rows may end in further separators, as spreadsheets leave them.</param>
internal readonly record struct RowShape(int Width, bool HasRowName = false, bool HasSpareCells = false)
{
    private const int MostTitleRows = 10;

    public int FirstCell => HasRowName ? 1 : 0;

    /// <summary>Finds a header that is narrower or wider than its rows for a harmless reason, and evens the sample out.</summary>
    public static RowShape? EvenOut(CsvSample sample, ReadOptions options)
    {
        if (options.Header == false)
        {
            return null;
        }

        for (int header = 0; header < Math.Min(MostTitleRows, sample.Rows.Count - 1); header++)
        {
            if ((WithSpareCells(sample, header) ?? WithRowNames(sample, header, options.Expected)) is { } shape)
            {
                sample.Trim(shape.HasRowName ? header + 1 : header, shape);
                return shape;
            }

            if (sample.Rows[header].Cells.Length == sample.Width && CsvTitles.Filled(sample.Rows[header].Cells) > sample.Width / 2)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>The cells that have a column. A row of another shape is left as it is.</summary>
    public string[] Trim(string[] cells)
    {
        bool fits = HasSpareCells ? cells.Length >= Width && CsvTitles.Filled(cells) <= Width : cells.Length == Width;
        return fits ? cells[FirstCell..Width] : cells;
    }

    private static RowShape? WithSpareCells(CsvSample sample, int header)
    {
        string[] names = sample.Rows[header].Cells;
        int width = CsvTitles.Filled(names);
        List<string[]> rows = [.. sample.Rows.Skip(header + 1).Select(row => row.Cells).Where(cells => cells.Length >= width)];
        if (width < 2 || !Array.Exists(names, HeaderJudge.IsWord) || rows.Exists(cells => CsvTitles.Filled(cells) > width))
        {
            return null;
        }

        // Where the last column has gaps, an empty cell too many may have been pushed there by a separator within text.
        List<string[]> exact = rows.FindAll(cells => cells.Length == width);
        bool areSpare = names.Length > width
            ? exact.Count > 0
            : exact.Count < rows.Count && (2 * exact.Count < rows.Count || exact.TrueForAll(cells => cells[^1].Length > 0));
        return areSpare ? new RowShape(width, HasSpareCells: true) : null;
    }

    private static RowShape? WithRowNames(CsvSample sample, int header, Schema? expected)
    {
        string[] names = sample.Rows[header].Cells;
        string[] first = sample.Rows[header + 1].Cells;
        if (names.Length < 2 || first.Length != names.Length + 1 || first.Length != sample.Width || sample.FollowsGap(header + 1)
            || names[0].StartsWith('#') || !Array.Exists(names, HeaderJudge.IsWord) || HeaderJudge.HoldsExpectedNames(first, expected))
        {
            return null;
        }

        // R names rows by distinct words, or by numbers, which it quotes or counts from 1.
        List<string[]> rows = [first, .. sample.Below(header + 1)];
        bool areNamed = sample.Text(header + 1) is [CsvQuotes.Quote, ..] || rows.TrueForAll(row => HeaderJudge.IsWord(row[0]))
            || rows.Index().All(row => HeaderJudge.AsNumber(row.Item[0]) == row.Index + 1);
        bool areDistinct = rows.DistinctBy(row => row[0]).Count() == rows.Count;
        return areNamed && areDistinct && HeaderJudge.Judge(first, rows[1..], expected: null) == HeaderVerdict.Data
            ? new RowShape(first.Length, HasRowName: true)
            : null;
    }
}

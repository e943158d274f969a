namespace SparkMl.IO;

/// <summary>Which cells of a row have a column. A header may lack a name for the first or the last.</summary>
/// <param name="Width">The cells of each row.</param>
/// <param name="HasRowName">Whether the first cell names the row, as R writes it.</param>
/// <param name="HasSpareCell">Whether each row ends in a separator, and so in an empty cell.</param>
internal readonly record struct RowShape(int Width, bool HasRowName = false, bool HasSpareCell = false)
{
    public int FirstCell => HasRowName ? 1 : 0;

    /// <summary>The cells that have a column. A row of another width is left as it is.</summary>
    public string[] Trim(string[] cells) => cells.Length == Width ? cells[FirstCell..(HasSpareCell ? ^1 : ^0)] : cells;

    /// <summary>Finds a header that is one cell short of its rows, or has one empty cell too many, and evens the sample out.</summary>
    public static RowShape? EvenOut(CsvSample sample, ReadOptions options)
    {
        int width = sample.Width;
        int first = sample.Rows.FindIndex(row => row.Cells.Length == width);
        if (first < 1 || options.Header == false || sample.FollowsGap(first))
        {
            return null;
        }

        string[] header = sample.Rows[first - 1].Cells;
        List<string[]> rows = [sample.Rows[first].Cells, .. sample.Below(first)];
        if (header.Length == width + 1 && header[^1].Length == 0 && Array.TrueForAll(header[..^1], HeaderJudge.IsWord))
        {
            sample.Trim(first - 1, first, new RowShape(width + 1, HasSpareCell: true));
            return null;
        }

        HeaderVerdict verdict = HeaderJudge.Judge(rows[0], rows[1..], expected: null);
        if (header.Length != width - 1 || header[0].StartsWith('#') || !Array.Exists(header, HeaderJudge.IsWord)
            || verdict == HeaderVerdict.Header || HeaderJudge.HoldsExpectedNames(rows[0], options.Expected))
        {
            return null;
        }

        bool hasSpareCell = rows.TrueForAll(row => row[^1].Length == 0);
        if (!hasSpareCell && !(width > 2 && verdict == HeaderVerdict.Data && StartWithNames(rows, sample.Text(first))))
        {
            return null;
        }

        var shape = new RowShape(width, HasRowName: !hasSpareCell, hasSpareCell);
        sample.Trim(first, sample.Rows.Count, shape);
        return shape;
    }

    // R names rows by distinct words, or by numbers, which it quotes or counts from 1.
    private static bool StartWithNames(List<string[]> rows, ReadOnlySpan<byte> firstRow) =>
        rows.DistinctBy(row => row[0]).Count() == rows.Count
        && (firstRow is [CsvQuotes.Quote, ..] || rows.TrueForAll(row => HeaderJudge.IsWord(row[0]))
            || rows.Index().All(row => HeaderJudge.AsNumber(row.Item[0]) == row.Index + 1));
}

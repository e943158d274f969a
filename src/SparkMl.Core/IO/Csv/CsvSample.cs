namespace SparkMl.IO;

/// <summary>A row of a sample, and the bytes where it starts and ends.</summary>
internal sealed record SampleRow(string[] Cells, int Start, int End);

/// <summary>The first rows of a file, split by one separator. Blank rows are left out.</summary>
internal sealed class CsvSample
{
    private const int MostRows = 200;
    private const int EnoughRows = 32;
    private const int EnoughCells = 10_000;

    private readonly byte[] _bytes;

    public CsvSample(TextSample text, char separator, bool isAligned = false)
        : this(text, CsvSyntax.Of(text.Bytes, separator) with { IsAligned = isAligned })
    {
    }

    public CsvSample(TextSample text, CsvSyntax syntax)
    {
        Syntax = syntax;
        _bytes = text.Bytes;
        List<SampleRow> extents = [];
        int end = 0;
        for (int cells = 0; end < text.Bytes.Length && extents.Count < (cells < EnoughCells ? MostRows : EnoughRows);)
        {
            RowExtent row = Syntax.Measure(text.Bytes.AsSpan(end), isFinal: true);
            if (row.OpenQuoteColumn > 0 || row.Length > ReadLimits.RowBytes)
            {
                IsCutShort = true;
                break;
            }

            if (!row.IsBlank)
            {
                extents.Add(new SampleRow([], end, end + row.Length));
                cells += text.Bytes.AsSpan(end, row.Length).Count((byte)syntax.Separator);
            }

            end += row.Length;
        }

        using var batch = new CsvCells(Syntax.Normalize(text.Bytes.AsSpan(0, end).ToArray()), Syntax, text.Encoding, hasQuotes: true);
        while (batch.MoveNext(extents.Count - Rows.Count))
        {
            for (int row = 0; row < batch.RowCount; row++)
            {
                Rows.Add(extents[Rows.Count] with { Cells = Contents(batch, row) });
            }
        }

        FindWidth();
    }

    public CsvSyntax Syntax { get; }

    public List<SampleRow> Rows { get; } = [];

    /// <summary>Whether the sample stops at a row that is too long, or whose quote it does not see closed.</summary>
    public bool IsCutShort { get; }

    /// <summary>The commonest number of cells among the rows with several, or 1 if there are none.</summary>
    public int Width { get; private set; } = 1;

    /// <summary>The share of rows that have several cells, and <see cref="Width" /> of them.</summary>
    public double Regularity { get; private set; }

    public bool HasQuotes => _bytes.AsSpan().IndexOf((byte)'"') >= 0;

    /// <summary>The rows after a given one that are as wide as it.</summary>
    public List<string[]> Below(int row) =>
        Rows[(row + 1)..].ConvertAll(below => below.Cells).FindAll(cells => cells.Length == Rows[row].Cells.Length);

    /// <summary>Whether a blank row lies between a row and the one before it.</summary>
    public bool FollowsGap(int row) => row < Rows.Count && Rows[row - 1].End < Rows[row].Start;

    /// <summary>A row as it is written, without its line end.</summary>
    public ReadOnlySpan<byte> Text(int row) => _bytes.AsSpan(Rows[row].Start..Rows[row].End).TrimEnd("\r\n"u8);

    /// <summary>Takes the cells that have no column off the rows from a given one on.</summary>
    public void Trim(int start, RowShape shape)
    {
        for (int row = start; row < Rows.Count; row++)
        {
            Rows[row] = Rows[row] with { Cells = shape.Trim(Rows[row].Cells) };
        }

        FindWidth();
    }

    // One cell beyond the limit is enough to refuse the row.
    private static string[] Contents(CsvCells batch, int row)
    {
        var cells = new string[Math.Min(batch.Widths[row], ReadLimits.Columns + 1)];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = CsvSyntax.Content(batch.Decode(row, i).TrimStart('\ufeff'), hasQuotes: true).ToString();
        }

        return cells;
    }

    private void FindWidth()
    {
        Dictionary<int, int> counts = [];
        int most = 0;
        Width = 1;

        // Between spaces, a comment has as many cells as words.
        List<SampleRow> rows = [.. Rows.SkipWhile(row => Syntax.Separator == ' ' && row.Cells[0].StartsWith('#'))];
        foreach (SampleRow row in rows)
        {
            int width = row.Cells.Length;
            int count = counts.GetValueOrDefault(width) + 1;
            counts[width] = count;
            if (width > 1 && (count > most || (count == most && width > Width)))
            {
                most = count;
                Width = width;
                Regularity = (double)count / rows.Count;
            }
        }
    }
}

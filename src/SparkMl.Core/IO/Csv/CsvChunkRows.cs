namespace SparkMl.IO;

/// <summary>The rows of one chunk while it is parsed, and the errors that name them.</summary>
internal sealed class CsvChunkRows(CsvLayout layout, TextChunk chunk, ArraySegment<byte> bytes)
{
    private const string SecondTable = "Leave out the lines from here on with --skip-footer N (ReadOptions.SkipFooter).";

    // Only messages need these, so they are found on demand.
    private readonly List<RowPlace> _located = [];

    // Normalizing hides the stray ones.
    private readonly bool _hasQuotes = bytes.AsSpan().Contains(CsvQuotes.Quote);
    private ArraySegment<byte>? _normalized;

    public CsvPart Part { get; } = layout.PartOf(chunk.File);

    public int Count => chunk.RowCount;

    public CsvCells Split()
    {
        _normalized ??= Part.Syntax.Normalize(bytes, chunk.PlainLength);
        return new CsvCells(_normalized.Value, Part.Syntax, chunk.Encoding, _hasQuotes);
    }

    /// <summary>Goes to the next batch among so many first rows. False once they have all been seen.</summary>
    public bool MoveNext(CsvCells cells, int count)
    {
        int left = count - cells.FirstRow - cells.RowCount;
        if (left > 0 && !cells.MoveNext(left))
        {
            throw chunk.File.Changed();
        }

        return left > 0;
    }

    public string Place(int row) => chunk.File.Place(Locate(row).Line);

    /// <summary>Throws if a row in which words turn up among numbers is the title or header of another table.</summary>
    public void RefuseSecondTable(int row)
    {
        if (layout.NumberColumns.Length == 0 || Locate(row).Line == Part.FirstRowLine)
        {
            return;
        }

        string[] cells = Part.Shape.Trim(Cells(row));
        if (cells.Length != Part.Columns.Length || Array.Exists(cells, HeaderJudge.IsNumber))
        {
            return;
        }

        IEnumerable<int> all = Enumerable.Range(0, cells.Length);
        int[] worded = [.. all.Where(i => layout.NumberColumns.Contains(Part.Columns[i]) && IsName(cells[i]))];
        bool isSetApart = Locate(row).FollowsGap && (row == 0 || !Locate(row - 1).FollowsGap);
        bool repeatsNames = cells.All(cell => layout.Names.Contains(cell, StringComparer.OrdinalIgnoreCase));
        bool namesQuantities = worded.Where(i => layout.HoldsQuantities(Part.Columns[i])).DistinctBy(i => cells[i]).Count() > 1;
        bool hasCategory = all.Any(i => layout.IsCategory(Part.Columns[i], cells[i]));
        if (worded.Length > 0 && (repeatsNames || ((isSetApart || namesQuantities) && !hasCategory)))
        {
            throw chunk.File.Bad(Locate(row).Line, $"a second table seems to start at {Display.List(cells)}. {SecondTable}");
        }
    }

    public BadDataException WrongWidth(int row, int cells)
    {
        string problem = layout.WrongWidth(chunk.File, cells, out string column);
        if (Locate(row).FollowsGap && Cells(row) is var first && Array.Exists(first, HeaderJudge.IsWord))
        {
            problem += $" A second table seems to start at {Display.List(first)}. {SecondTable}";
        }
        else if (chunk.Text.IsInDoubt)
        {
            problem += $" The encoding was guessed, and may be the cause. {TextFile.Remedy}";
        }

        return chunk.File.Bad(Locate(row).Line, column, problem);
    }

    public BadDataException BadCell(int row, int column, ReadOnlySpan<char> cell)
    {
        RefuseSecondTable(row);
        return chunk.File.Bad(
            Locate(row).Line,
            Display.Quote(layout.Names[column]),
            cell.Length > ReadLimits.CellCharacters
                ? $"the cell is longer than the limit of {Display.Count(ReadLimits.CellCharacters, "character")}."
                : $"{Display.Quote(cell.ToString())} is not a number.");
    }

    private bool IsName(string cell) =>
        HeaderJudge.IsWord(cell) && !layout.Markers.IsGiven(cell) && !layout.Markers.MayBeMissingNumber(cell)
        && !AmountNotation.IsAmount(cell);

    private string[] Cells(int row)
    {
        var text = new TextSample([.. bytes.AsSpan(Locate(row).Start, Locate(row).Length)], chunk.Encoding);
        return new CsvSample(text, Part.Syntax with { KeepsEmptyRows = false }).Rows is [var only, ..] ? only.Cells : [];
    }

    private RowPlace Locate(int row)
    {
        while (_located.Count <= row)
        {
            int start = _located is [.., var last] ? last.Start + last.Length : 0;
            long line = _located is [.., var above] ? above.Line + Lines.Count(bytes.AsSpan(above.Start, above.Length)) : chunk.FirstLine;
            bool followsGap = false;
            RowExtent extent = Part.Syntax.Measure(bytes.AsSpan(start), isFinal: true);
            while (extent is { IsBlank: true, Length: > 0 })
            {
                start += extent.Length;
                line += extent.Lines;
                followsGap = true;
                extent = Part.Syntax.Measure(bytes.AsSpan(start), isFinal: true);
            }

            _located.Add(new RowPlace(line, start, Math.Max(0, extent.Length), followsGap));
        }

        return _located[row];
    }

    private sealed record RowPlace(long Line, int Start, int Length, bool FollowsGap);
}

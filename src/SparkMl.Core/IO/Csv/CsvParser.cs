using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>The columns of one chunk, what each holds beside numbers, and roughly the bytes that they take.</summary>
internal sealed record CsvChunk(Column[] Columns, CellTally[] Tallies, Survey?[]? Surveys, long Bytes);

/// <summary>Parses chunks into columns, on any thread.</summary>
/// <param name="layout">The separator, the decimal mark and the names.</param>
/// <param name="kinds">Each column's kind, or null where each chunk decides by its own cells.</param>
/// <param name="surveys">What looks for finer types, unless they are known.</param>
internal sealed class CsvParser(CsvLayout layout, ColumnKind?[] kinds, CsvSurveys? surveys = null)
{
    private const int CacheLine = 64;

    /// <summary>The kind in which a field's cells are collected: whatever has a notation stays text, which its type reads.</summary>
    public static ColumnKind? KindOf(Field? field) => field is { HasNotation: true } ? ColumnKind.Text : field?.Kind;

    /// <summary>Checks and tallies the cells, without the memory that columns would take.</summary>
    public CsvChunk Check(TextChunk chunk, ArraySegment<byte> bytes)
    {
        var builders = new ColumnBuilder[kinds.Length];
        for (int i = 0; i < builders.Length; i++)
        {
            builders[i] = new ColumnBuilder(default, kinds[i], layout, i);
        }

        var rows = new CsvChunkRows(layout, chunk, bytes);
        ReadRows(rows, builders);
        return Finish(rows, builders, [], 0);
    }

    public CsvChunk Parse(TextChunk chunk, ArraySegment<byte> bytes)
    {
        // One large array spares the collector from copying many small ones, and the extra line spreads a row over the cache.
        int stride = chunk.RowCount + CacheLine;
        byte[] room = GC.AllocateUninitializedArray<byte>(stride * kinds.Length);
        var builders = new ColumnBuilder[kinds.Length];
        for (int i = 0; i < builders.Length; i++)
        {
            builders[i] = new ColumnBuilder(new ArraySegment<byte>(room, i * stride, chunk.RowCount), kinds[i], layout, i);
        }

        var rows = new CsvChunkRows(layout, chunk, bytes);
        ReadRows(rows, builders);
        ReadRowsBeforeText(rows, builders);

        // A few columns of bytes would keep all of the room alive, unseen by the cache budget.
        bool leavesRoom = 2 * Array.FindAll(builders, builder => builder.HoldsBytes).Length < builders.Length;
        var columns = new Column[builders.Length];
        long size = leavesRoom ? 0 : room.Length;
        for (int i = 0; i < columns.Length; i++)
        {
            (columns[i], long columnSize) = builders[i].Build(leavesRoom);
            size += columnSize;
        }

        return Finish(rows, builders, columns, size);
    }

    private CsvChunk Finish(CsvChunkRows rows, ColumnBuilder[] builders, Column[] columns, long size)
    {
        CellTally[] tallies = Tallies(rows, builders);
        return new CsvChunk(columns, tallies, surveys?.Take(rows, tallies), size);
    }

    private static CellTally[] Tallies(CsvChunkRows rows, ColumnBuilder[] builders)
    {
        CellTally[] tallies = Array.ConvertAll(builders, builder => builder.Tally);
        int checkedRow = -1;
        foreach (CellTally tally in tallies)
        {
            if (tally.FirstPlaceholder is { } placeholder)
            {
                tally.FirstPlaceholder = placeholder with { Place = rows.Place(placeholder.Row) };
            }

            if (tally.FirstAmount is { } amount)
            {
                tally.FirstAmount = amount with { Place = rows.Place(amount.Row) };
            }

            if (tally.FirstWord is { } word)
            {
                tally.FirstWord = word with { Place = rows.Place(word.Row) };
                if (word.Row != checkedRow)
                {
                    rows.RefuseSecondTable(word.Row);
                    checkedRow = word.Row;
                }
            }
        }

        return tallies;
    }

    [MethodImpl(Simd.Hot)]
    private static void ReadRows(CsvChunkRows rows, ColumnBuilder[] builders)
    {
        CsvPart part = rows.Part;
        ColumnBuilder[] ofCell = Array.ConvertAll(part.Columns, column => builders[column]);
        using CsvCells cells = rows.Split();
        while (rows.MoveNext(cells, rows.Count))
        {
            for (int start = 0, end; start < cells.RowCount; start = end + 1)
            {
                end = FindMisfit(cells, start, part.Shape);
                ReadFullRows(rows, cells, start, end, ofCell);
                if (end < cells.RowCount)
                {
                    ReadEmptyRow(rows, cells, end, ofCell);
                }
            }
        }

        foreach ((int column, string value) in part.Keys)
        {
            for (int index = 0; index < rows.Count; index++)
            {
                if (!builders[column].TrySet(index, value))
                {
                    throw rows.BadCell(index, column, value);
                }
            }
        }
    }

    /// <summary>The next row of a batch that has too few cells or too many, or else the batch's end.</summary>
    [MethodImpl(Simd.Hot)]
    private static int FindMisfit(CsvCells cells, int row, RowShape shape)
    {
        ReadOnlySpan<int> widths = cells.Widths;
        while (row < widths.Length && (widths[row] == shape.Width || EndsInSpareCells(cells, row, shape)))
        {
            row++;
        }

        return row;
    }

    [MethodImpl(Simd.Hot)]
    private static void ReadFullRows(CsvChunkRows rows, CsvCells cells, int start, int end, ColumnBuilder[] builders)
    {
        // The mistake to report is the first in the file, so later columns are read only as far as the row above one.
        int first = rows.Part.Shape.FirstCell;
        int bad = -1;
        for (int i = 0; i < builders.Length; i++)
        {
            int reached = builders[i].Take(cells, first + i, start, end);
            if (reached < end)
            {
                bad = i;
                end = reached;
            }
        }

        if (bad >= 0)
        {
            throw rows.BadCell(cells.FirstRow + end, rows.Part.Columns[bad], cells.Content(end, first + bad));
        }
    }

    private static bool EndsInSpareCells(CsvCells cells, int row, RowShape shape)
    {
        bool areSpare = shape.HasSpareCells && cells.Widths[row] > shape.Width;
        for (int cell = shape.Width; areSpare && cell < cells.Widths[row]; cell++)
        {
            areSpare = cells.Content(row, cell).IsEmpty;
        }

        return areSpare;
    }

    private static void ReadEmptyRow(CsvChunkRows rows, CsvCells cells, int row, ColumnBuilder[] builders)
    {
        int index = cells.FirstRow + row;
        if (!rows.Part.Syntax.IsEmpty(cells.Row(row)))
        {
            throw rows.WrongWidth(index, cells.Widths[row]);
        }

        foreach (ColumnBuilder builder in builders)
        {
            builder.TrySet(index, "");
        }
    }

    private static void ReadRowsBeforeText(CsvChunkRows rows, ColumnBuilder[] builders)
    {
        CsvPart part = rows.Part;
        List<int> cells = [];
        int count = 0;
        for (int cell = 0; cell < part.Columns.Length; cell++)
        {
            if (builders[part.Columns[cell]].RowsBeforeText is > 0 and int before)
            {
                cells.Add(cell);
                count = Math.Max(count, before);
            }
        }

        if (count == 0)
        {
            return;
        }

        using CsvCells batch = rows.Split();
        while (rows.MoveNext(batch, count))
        {
            for (int row = 0; row < batch.RowCount; row++)
            {
                if (batch.Widths[row] < part.Shape.Width)
                {
                    continue;
                }

                foreach (int cell in cells)
                {
                    ColumnBuilder builder = builders[part.Columns[cell]];
                    if (batch.FirstRow + row < builder.RowsBeforeText)
                    {
                        builder.SetText(batch.FirstRow + row, batch.Content(row, part.Shape.FirstCell + cell));
                    }
                }
            }
        }
    }
}

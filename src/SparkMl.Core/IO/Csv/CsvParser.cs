using System.Runtime.CompilerServices;
using nietras.SeparatedValues;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>
/// The columns of one chunk, why each that turned to text did so or has unexpected text, and roughly the bytes that they take.
/// </summary>
internal sealed record CsvChunk(Column[] Columns, string?[] Remarks, long Bytes);

/// <summary>Parses chunks into columns, on any thread.</summary>
/// <param name="layout">The separator, the decimal mark and the names.</param>
/// <param name="kinds">Each column's kind, or null where each chunk decides by its own cells.</param>
internal sealed class CsvParser(CsvLayout layout, ColumnKind?[] kinds)
{
    private const int CacheLine = 64;

    /// <summary>Checks the cells and finds the remarks, without the memory that columns would take.</summary>
    public CsvChunk Check(TextChunk chunk, ArraySegment<byte> bytes)
    {
        ColumnBuilder[] builders = [.. kinds.Select((kind, i) => new ColumnBuilder(default, kind) { Known = layout.Known[i] })];
        using SepReader reader = layout.Syntax.Split(bytes, chunk.Encoding);
        ReadRows(chunk, bytes, reader, builders, hasQuotes: bytes.AsSpan().Contains((byte)'"'));
        return new CsvChunk([], Remarks(builders, chunk, bytes), 0);
    }

    public CsvChunk Parse(TextChunk chunk, ArraySegment<byte> bytes)
    {
        // One large array spares the collector from copying many small ones, and the extra line spreads a row over the cache.
        int stride = chunk.RowCount + CacheLine;
        var room = new byte[stride * kinds.Length];
        var builders = new ColumnBuilder[kinds.Length];
        for (int i = 0; i < builders.Length; i++)
        {
            builders[i] =
                new ColumnBuilder(new ArraySegment<byte>(room, i * stride, chunk.RowCount), kinds[i]) { Known = layout.Known[i] };
        }

        bool hasQuotes = bytes.AsSpan().Contains((byte)'"');
        using (SepReader reader = layout.Syntax.Split(bytes, chunk.Encoding))
        {
            ReadRows(chunk, bytes, reader, builders, hasQuotes);
        }

        int rowsBeforeText = builders.Max(builder => builder.RowsBeforeText);
        if (rowsBeforeText > 0)
        {
            using SepReader reader = layout.Syntax.Split(bytes, chunk.Encoding);
            ReadRowsBeforeText(rowsBeforeText, reader, builders, hasQuotes);
        }

        var columns = new Column[builders.Length];
        long size = room.Length;
        for (int i = 0; i < columns.Length; i++)
        {
            (columns[i], long columnSize) = builders[i].Build();
            size += columnSize;
        }

        return new CsvChunk(columns, Remarks(builders, chunk, bytes), size);
    }

    private static string Remark(Word word, string place) => $"In {place}, {Display.Quote(word.Text)} is " +
        (word.IsHugeWhole ? "a whole number beyond 2^53, which is kept as text so that it is not rounded." : "not a number.");

    private string?[] Remarks(ColumnBuilder[] builders, TextChunk chunk, ArraySegment<byte> bytes)
    {
        long[] lines = LinesUpTo(builders.Max(builder => (builder.FirstWord ?? builder.FirstStranger)?.Row ?? 0), chunk, bytes);
        return Array.ConvertAll(builders, builder =>
            builder.FirstWord is { } word ? Remark(word, chunk.File.Place(lines[word.Row]))
            : builder.FirstStranger is { } other ? $"In {chunk.File.Place(lines[other.Row])}, {Display.Quote(other.Text)} is the first."
            : null);
    }

    [MethodImpl(Simd.Hot)]
    private void ReadRows(TextChunk chunk, ArraySegment<byte> bytes, SepReader reader, ColumnBuilder[] builders, bool hasQuotes)
    {
        for (int index = 0; index < chunk.RowCount; index++)
        {
            SepReader.Row row = MoveToNextRow(reader) ? reader.Current : throw chunk.File.Changed();
            if (row.ColCount != builders.Length)
            {
                throw layout.WrongWidth(chunk.File, LinesUpTo(index, chunk, bytes)[index], row.ColCount);
            }

            for (int column = 0; column < builders.Length; column++)
            {
                ReadOnlySpan<char> cell = row[column].Span;
                if (!builders[column].TrySetByte(index, cell))
                {
                    cell = CsvSyntax.Content(cell, hasQuotes);
                    if (cell.Length > ReadLimits.CellCharacters || !builders[column].TrySet(index, cell, layout.Numbers))
                    {
                        throw BadCell(chunk.File, LinesUpTo(index, chunk, bytes)[index], column, cell);
                    }
                }
            }
        }
    }

    private void ReadRowsBeforeText(int rowCount, SepReader reader, ColumnBuilder[] builders, bool hasQuotes)
    {
        int[] columns = [.. Enumerable.Range(0, builders.Length).Where(column => builders[column].RowsBeforeText > 0)];
        for (int index = 0; index < rowCount && MoveToNextRow(reader); index++)
        {
            foreach (int column in columns)
            {
                builders[column].SetText(index, CsvSyntax.Content(reader.Current[column].Span, hasQuotes));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private bool MoveToNextRow(SepReader reader)
    {
        while (reader.MoveNext())
        {
            if (!layout.Syntax.IsBlank(reader.Current.Span))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The line on which each row starts. Only messages need it, so it is not tracked while parsing.</summary>
    private long[] LinesUpTo(int lastRow, TextChunk chunk, ReadOnlySpan<byte> bytes)
    {
        var lines = new long[lastRow + 1];
        long line = chunk.FirstLine;
        for (int index = 0; index <= lastRow;)
        {
            RowExtent row = layout.Syntax.Measure(bytes, isFinal: true);
            lines[index] = line;
            index += row.IsBlank ? 0 : 1;
            line += row.Lines;
            bytes = bytes[row.Length..];
        }

        return lines;
    }

    private BadDataException BadCell(InputFile file, long line, int column, ReadOnlySpan<char> cell) => file.Bad(
        line,
        Display.Quote(layout.Names[column]),
        cell.Length > ReadLimits.CellCharacters
            ? $"the cell is longer than the limit of {Display.Count(ReadLimits.CellCharacters, "character")}."
            : $"{Display.Quote(cell.ToString())} is not a number.");
}

using System.Runtime.CompilerServices;
using nietras.SeparatedValues;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>The columns of one chunk, the first word in each that turned to text, and roughly the bytes that they take.</summary>
internal sealed record CsvChunk(Column[] Columns, Word?[] Words, long Bytes);

/// <summary>Parses chunks into columns, on any thread.</summary>
/// <param name="layout">The separator, the decimal mark and the names.</param>
/// <param name="kinds">Each column's kind, or null where each chunk decides by its own cells.</param>
internal sealed class CsvParser(CsvLayout layout, ColumnKind?[] kinds)
{
    public CsvChunk Parse(TextChunk chunk, ArraySegment<byte> bytes)
    {
        ColumnBuilder[] builders = Array.ConvertAll(kinds, kind => new ColumnBuilder(chunk.RowCount, kind));
        bool hasQuotes = bytes.AsSpan().Contains((byte)'"');
        using (SepReader reader = layout.Syntax.Split(bytes, chunk.Encoding))
        {
            ReadRows(chunk, reader, builders, hasQuotes);
        }

        if (Array.Exists(builders, builder => builder.RowsBeforeText > 0))
        {
            using SepReader reader = layout.Syntax.Split(bytes, chunk.Encoding);
            ReadRowsBeforeText(reader, builders, hasQuotes);
        }

        var columns = new Column[builders.Length];
        long size = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            (columns[i], long columnSize) = builders[i].Build();
            size += columnSize;
        }

        return new CsvChunk(columns, Array.ConvertAll(builders, builder => builder.FirstWord), size);
    }

    [MethodImpl(Simd.Hot)]
    private void ReadRows(TextChunk chunk, SepReader reader, ColumnBuilder[] builders, bool hasQuotes)
    {
        for (int index = 0; index < chunk.RowCount; index++)
        {
            SepReader.Row row = MoveToNextRow(reader) ? reader.Current : throw chunk.File.Changed();
            long line = chunk.FirstLine + row.LineNumberFrom - 1;
            if (row.ColCount != builders.Length)
            {
                throw layout.WrongWidth(chunk.File, line, row.ColCount);
            }

            for (int column = 0; column < builders.Length; column++)
            {
                ReadOnlySpan<char> cell = row[column].Span;
                if (!builders[column].TrySetByte(index, cell))
                {
                    cell = CsvSyntax.Content(cell, hasQuotes);
                    if (cell.Length > ReadLimits.CellCharacters || !builders[column].TrySet(index, cell, layout.Numbers, line))
                    {
                        throw BadCell(chunk.File, line, column, cell);
                    }
                }
            }
        }
    }

    private void ReadRowsBeforeText(SepReader reader, ColumnBuilder[] builders, bool hasQuotes)
    {
        int[] columns = [.. Enumerable.Range(0, builders.Length).Where(column => builders[column].RowsBeforeText > 0)];
        int rowCount = builders.Max(builder => builder.RowsBeforeText);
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

    private BadDataException BadCell(InputFile file, long line, int column, ReadOnlySpan<char> cell) => file.Bad(
        line,
        Display.Quote(layout.Names[column]),
        cell.Length > ReadLimits.CellCharacters
            ? $"the cell is longer than the limit of {Display.Count(ReadLimits.CellCharacters, "character")}."
            : $"{Display.Quote(cell.ToString())} is not a number.");
}

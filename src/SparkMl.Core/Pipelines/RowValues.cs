using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Where one column's value lies in <see cref="RowValues" />.</summary>
internal readonly record struct Cell(Field Field, int Start, int Width, bool IsText);

/// <summary>Hands out cells, one after the other.</summary>
internal sealed class RowLayout
{
    public int NumberCount { get; private set; }

    public int TextCount { get; private set; }

    public Cell[] Add(Schema fields) => [.. fields.Select(Add)];

    private Cell Add(Field field)
    {
        if (field.Kind == ColumnKind.Text)
        {
            var text = new Cell(field, TextCount, 1, IsText: true);
            TextCount++;
            return text;
        }

        var numbers = new Cell(field, NumberCount, field.Width, IsText: false);
        NumberCount = checked(NumberCount + field.Width);
        return numbers;
    }
}

/// <summary>The values of one row, all missing at first.</summary>
internal sealed class RowValues(RowLayout layout)
{
    private readonly string?[] _texts = new string?[layout.TextCount];

    public double[] AllNumbers { get; } = [.. Enumerable.Repeat(double.NaN, layout.NumberCount)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Numbers(scoped in Cell cell) => cell.IsText
        ? throw Misread(cell, "numbers")
        : AllNumbers.AsSpan(cell.Start, cell.Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref string? Text(scoped in Cell cell) => ref _texts[cell.IsText ? cell.Start : throw Misread(cell, "text")];

    public void Clear(Cell[] cells)
    {
        foreach (Cell cell in cells)
        {
            if (cell.IsText)
            {
                Text(cell) = null;
            }
            else
            {
                Numbers(cell).Fill(double.NaN);
            }
        }
    }

    /// <summary>A copy of some cells, as the one row of a partition with their fields.</summary>
    public Partition ToPartition(Schema fields, Cell[] cells) => new(fields, cells.Select(cell =>
        cell.IsText ? new TextColumn(new[] { Text(cell) }) : (Column)NumericColumn.Of(Numbers(cell).ToArray(), cell.Width)));

    private static SchemaException Misread(in Cell cell, string asked) =>
        new($"Column {Display.Quote(cell.Field.Name)} holds {cell.Field.Contents}, not {asked}.");
}

namespace SparkMl;

/// <summary>A column of text, with null for a missing value.</summary>
/// <param name="values">One value per row. The column keeps this memory, so do not change it afterwards.</param>
public sealed class TextColumn(ReadOnlyMemory<string?> values) : Column(values.Length)
{
    /// <summary>One value per row.</summary>
    public ReadOnlySpan<string?> Values => values.Span;

    // Readers share repeated strings, so a sample's distinct ones stand for the rest.
    internal override long Bytes => (8L * RowCount)
        + (Values[..Math.Min(RowCount, 256)].ToArray().Distinct().Sum(text => 24L + (2 * text?.Length ?? 0)) * Math.Max(1, RowCount / 256));

    /// <summary>A row's value.</summary>
    public string? this[int row] => values.Span[row];

    /// <inheritdoc />
    public override TextColumn Take(ReadOnlySpan<int> rows)
    {
        var taken = new string?[rows.Length];
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = this[rows[i]];
        }

        return new TextColumn(taken);
    }

    /// <inheritdoc />
    public override TextColumn Slice(int firstRow, int rowCount) => new(values.Slice(firstRow, rowCount));

    /// <inheritdoc />
    public override bool IsMissing(int row) => this[row] is null;

    /// <summary>A text column as it is, or a number column spelled out.</summary>
    internal static TextColumn From(Column column) =>
        column as TextColumn ?? new(Array.ConvertAll(((NumericColumn)column).ToArray(), Spell));

    // Adding zero turns -0 into 0.
    internal static string? Spell(double number) => double.IsNaN(number) ? null : Display.Number(number + 0.0);
}

namespace SparkMl;

/// <summary>The values of one column in one partition. Immutable.</summary>
public abstract class Column
{
    private protected Column(int rowCount) => RowCount = rowCount;

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>About how much memory its values take.</summary>
    internal abstract long Bytes { get; }

    /// <summary>Copies the given rows, in the given order.</summary>
    public abstract Column Take(ReadOnlySpan<int> rows);

    /// <summary>A run of rows, sharing this column's memory.</summary>
    public abstract Column Slice(int firstRow, int rowCount);

    /// <summary>Whether a row's value, or any value of its vector, is missing.</summary>
    public abstract bool IsMissing(int row);

    internal static Column Empty(Field field) =>
        field.Kind == ColumnKind.Text ? new TextColumn(Array.Empty<string>()) : NumericColumn.Of(Array.Empty<byte>(), field.Width);

    internal static Column Concat(IReadOnlyList<Column> parts) => parts[0] switch
    {
        _ when parts.Count == 1 => parts[0],
        TextColumn => new TextColumn(parts.SelectMany(part => ((TextColumn)part).Values.ToArray()).ToArray()),
        _ => new StackedColumn([.. parts.Cast<NumericColumn>()]),
    };

    internal bool Fits(Field field) =>
        this is NumericColumn numbers ? field.Kind != ColumnKind.Text && numbers.Width == field.Width : field.Kind == ColumnKind.Text;
}

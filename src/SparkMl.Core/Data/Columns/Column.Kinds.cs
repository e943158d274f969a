namespace SparkMl;

public abstract partial class Column
{
    /// <summary>A column without rows, of a field's kind and width.</summary>
    public static Column Empty(Field field) =>
        field.Kind == ColumnKind.Text ? new TextColumn(Array.Empty<string>()) : NumericColumn.Of(Array.Empty<byte>(), field.Width);

    /// <summary>The rows of one or more columns of one kind and width, one after the other. Numbers are not copied.</summary>
    public static Column Concat(IReadOnlyList<Column> parts)
    {
        ArgumentOutOfRangeException.ThrowIfZero(parts.Count);
        if (parts.Count == 1)
        {
            return parts[0];
        }

        if (parts.Any(part => WidthOf(part) != WidthOf(parts[0])))
        {
            throw new ArgumentException("The columns differ in kind or width.", nameof(parts));
        }

        return parts[0] is TextColumn
            ? new TextColumn(parts.SelectMany(part => ((TextColumn)part).Values.ToArray()).ToArray())
            : new StackedColumn([.. parts.Cast<NumericColumn>()]);

        static int WidthOf(Column column) => column is NumericColumn numbers ? numbers.Width : 0;
    }

    internal bool Fits(Field field) =>
        this is NumericColumn numbers ? field.Kind != ColumnKind.Text && numbers.Width == field.Width : field.Kind == ColumnKind.Text;
}

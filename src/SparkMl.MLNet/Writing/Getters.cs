namespace SparkMl.MLNet;

/// <summary>What all rows and cursors do about their getters. The errors have the types that ML.NET's own have.</summary>
internal static class Getters
{
    public static bool[] Mark(DataViewSchema schema, IEnumerable<DataViewSchema.Column>? active)
    {
        var marks = new bool[schema.Count];
        foreach (DataViewSchema.Column column in active ?? [])
        {
            marks[column.Index] = true;
        }

        return marks;
    }

    public static void RequireActive(this DataViewRow row, DataViewSchema.Column column)
    {
        if (!row.IsColumnActive(column))
        {
            throw new ArgumentOutOfRangeException(nameof(column), $"Column {Display.Quote(column.Name)} is not active.");
        }
    }

    public static ValueGetter<T> Cast<T>(Delegate getter, DataViewSchema.Column column) => getter as ValueGetter<T>
        ?? throw new InvalidOperationException($"Column {Display.Quote(column.Name)} holds {column.Type}, not {typeof(T).Name}.");

    public static InvalidOperationException NoRow() => new("The cursor is not on a row.");
}

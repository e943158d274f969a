namespace SparkMl.MLNet;

/// <summary>A column that we add to a data view.</summary>
/// <param name="Name">Its name there.</param>
/// <param name="Type">Its type there.</param>
/// <param name="CreateGetter">Makes the <see cref="ValueGetter{TValue}" /> of that type.</param>
/// <param name="Annotations">What ML.NET is told about it.</param>
internal sealed record OutColumn(
    string Name, DataViewType Type, Func<IRowCells, Delegate> CreateGetter, DataViewSchema.Annotations? Annotations = null)
{
    /// <summary>A schema with columns added at its end. They hide those that have their names.</summary>
    public static DataViewSchema Append(IEnumerable<DataViewSchema.Column> schema, IEnumerable<OutColumn> added)
    {
        var builder = new DataViewSchema.Builder();
        builder.AddColumns(schema);
        foreach (OutColumn column in added)
        {
            builder.AddColumn(column.Name, column.Type, column.Annotations);
        }

        return builder.ToSchema();
    }
}

namespace SparkMl.MLNet;

/// <summary>The visible columns of a data view, as a frame has them.</summary>
internal sealed class ViewLayout
{
    private readonly List<ViewColumn> _columns = [];
    private readonly List<string> _leftOut = [];

    public ViewLayout(DataViewSchema schema)
    {
        foreach (DataViewSchema.Column column in schema.Where(column => !column.IsHidden))
        {
            if (ViewTypes.Read(column) is { } readable)
            {
                _columns.Add(readable);
            }
            else
            {
                string reason = column.Type is VectorDataViewType { IsKnownSize: false }
                    ? "its vectors have no fixed length"
                    : $"no frame can hold values of type {column.Type}";
                _leftOut.Add($"Column {Display.Quote(column.Name)} is left out, since {reason}.");
            }
        }

        Schema = SchemaOf(_columns);
    }

    public IReadOnlyList<ViewColumn> Columns => _columns;

    public Schema Schema { get; }

    public static Schema SchemaOf(IEnumerable<ViewColumn> columns) => new(columns.Select(column => column.Field));

    public ViewColumn? Find(string? name) => name is not null && Schema.Find(name) is not null ? _columns[Schema.IndexOf(name)] : null;

    public void WarnOfLeftOut(Job job) => _leftOut.ForEach(note => job.Warn?.Invoke(note));

    /// <summary>Runs a check of the columns. If it fails, the error tells of those left out, since it may be one of them.</summary>
    public T Checked<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (SchemaException error) when (_leftOut.Count > 0)
        {
            throw new SchemaException($"{error.Message} {string.Join(' ', _leftOut)}", error);
        }
    }
}

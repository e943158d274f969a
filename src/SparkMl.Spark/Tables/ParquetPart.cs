namespace SparkMl.Spark;

/// <summary>What the footer of one file of a table tells.</summary>
internal sealed class ParquetPart
{
    private readonly Dictionary<string, long[]> _bytes = [];

    public ParquetPart(InputFile stored)
    {
        File = stored;
        using ParquetFile file = Open();
        GroupSizes = file.GroupSizes;
        SparkSchema = file.SparkSchema;
        foreach (StoredColumn column in StoredColumn.All(file.Schema.Fields))
        {
            if (Columns.ContainsKey(column.Name) || Columns.Count == ReadLimits.Columns)
            {
                throw file.Bad(
                    $"column {Display.Quote(column.Name)} occurs twice, or is beyond the limit of {Display.Count(ReadLimits.Columns)}.");
            }

            Columns.Add(column.Name, column);
            _bytes[column.Name] =
                [.. GroupSizes.Select((_, group) => column.Leaves.Sum(leaf => (long)(int)file.Chunk(group, leaf).TotalCompressedSize))];
        }
    }

    public InputFile File { get; }

    public List<int> GroupSizes { get; }

    public string? SparkSchema { get; }

    public OrderedDictionary<string, StoredColumn> Columns { get; } = [];

    public long BytesOf(int group, string column) => _bytes.GetValueOrDefault(column)?[group] ?? 0;

    public ParquetFile Open() => new(File);

    /// <summary>Reads a row group's values, which may come from the name of a folder.</summary>
    public Column Read(ParquetFile file, int group, Field field, CancellationToken cancellation)
    {
        if (Columns.TryGetValue(field.Name, out StoredColumn? column))
        {
            return column.Read(file, group, field, cancellation);
        }

        string? value = File.Keys.FirstOrDefault(key => key.Key == field.Name)?.Value;
        if (field.Kind == ColumnKind.Text)
        {
            return new TextColumn(Enumerable.Repeat(value, GroupSizes[group]).ToArray());
        }

        double number = value is null ? double.NaN : Vocabulary.AsNumber(value)!.Value;
        return NumericColumn.Compact([.. Enumerable.Repeat(number, GroupSizes[group])]);
    }
}

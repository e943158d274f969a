using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>What the footer of one file of a table tells.</summary>
internal sealed class ParquetPart
{
    private readonly Dictionary<string, long[]> _bytes = [];

    public ParquetPart(PartPath place)
    {
        (Place, Stamp) = (place with { Path = Path.GetFullPath(place.Path) }, StampOf(place.Path));
        using var file = new ParquetFile(place.Path);
        (GroupSizes, SparkSchema) = (file.GroupSizes, file.SparkSchema);
        foreach (StoredColumn column in StoredColumn.All(file.Schema.Fields))
        {
            if (!Columns.TryAdd(column.Name, column) || Columns.Count > ReadLimits.Columns)
            {
                throw file.Bad(
                    $"column {Display.Quote(column.Name)} occurs twice, or is beyond the limit of {Display.Count(ReadLimits.Columns)}.");
            }

            _bytes[column.Name] =
                [.. GroupSizes.Select((_, group) => column.Leaves.Sum(leaf => (long)(int)file.Chunk(group, leaf).TotalCompressedSize))];
        }
    }

    public PartPath Place { get; }

    /// <summary>The file's size and time of change.</summary>
    public long[] Stamp { get; }

    public List<int> GroupSizes { get; }

    public string? SparkSchema { get; }

    public OrderedDictionary<string, StoredColumn> Columns { get; } = [];

    public long BytesOf(int group, string column) => _bytes.GetValueOrDefault(column)?[group] ?? 0;

    public ParquetFile Open() => StampOf(Place.Path).SequenceEqual(Stamp)
        ? new ParquetFile(Place.Path)
        : throw new BadDataException($"{Display.Printable(Place.Path)} changed while in use.");

    /// <summary>Reads a row group's values, which may come from the name of a folder.</summary>
    public Column Read(ParquetFile file, int group, Field field, CancellationToken cancellation)
    {
        if (Columns.TryGetValue(field.Name, out StoredColumn? column))
        {
            return column.Read(file, group, field, cancellation);
        }

        string? value = Array.Find(Place.Keys, key => key.Key == field.Name).Value;
        return field.Kind == ColumnKind.Text
            ? new TextColumn(Enumerable.Repeat(value, GroupSizes[group]).ToArray())
            : NumericColumn.Compact(
                [.. Enumerable.Repeat(value is null ? double.NaN : CategoryList.AsNumber(value)!.Value, GroupSizes[group])]);
    }

    private static long[] StampOf(string path)
    {
        var file = new FileInfo(RealPath.Of(path));
        return [file.Length, file.LastWriteTimeUtc.Ticks / TimeSpan.TicksPerMillisecond];
    }
}

namespace SparkMl.IO;

/// <summary>The rows of one chunk: at first each key's values as they came, and once settled the table's columns.</summary>
internal sealed class JsonChunk(int rowCount, OrderedDictionary<string, JsonCells> keys)
{
    /// <summary>What the rows show of each key, until it is settled.</summary>
    public IEnumerable<JsonTally> Tallies => keys.Values.Select(cells => cells.Tally);

    /// <summary>The columns, once it is settled.</summary>
    public Column[]? Columns { get; private set; }

    public long Bytes => Columns?.Sum(column => column.Bytes) ?? keys.Values.Sum(cells => cells.Bytes);

    /// <summary>Makes the columns, and lets go of the values.</summary>
    public Column[] Settle(Schema schema)
    {
        Columns = [.. schema.Select(field => (keys.GetValueOrDefault(field.Name) ?? new JsonCells(field.Name)).ToColumn(field, rowCount))];
        keys.Clear();
        keys.TrimExcess();
        return Columns;
    }
}

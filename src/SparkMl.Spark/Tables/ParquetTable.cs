namespace SparkMl.Spark;

/// <summary>The row groups of a table, and those of their columns that have been read and fit in the budget.</summary>
internal sealed class ParquetTable
{
    private const int MostPieces = 16;
    private const long LeastBytesPerPiece = 1 << 17;
    private const long BytesPerFooterChunk = 1 << 11;

    private readonly Input _input;
    private readonly Schema _schema;
    private readonly ReadRecipe? _recipe;
    private readonly KeptChunks<Column> _kept;
    private readonly List<RowGroup> _groups = [];
    private readonly Dictionary<string, string> _details;
    private readonly Schema _forms;
    private readonly long _valuesPerRow;

    public ParquetTable(Input input, ParquetPart[] parts, Schema schema)
    {
        _input = input;
        _schema = schema;
        _recipe = ReadRecipe.Of(ParquetFormat.FormatName, input, schema);
        _kept = new KeptChunks<Column>(input);
        _details = new() { ["format"] = ParquetFormat.FormatName, ["files"] = Display.Number(parts.Length) };
        foreach (ParquetPart part in parts)
        {
            for (int group = 0; group < part.GroupSizes.Length; group++)
            {
                if (part.GroupSizes[group] > 0)
                {
                    _groups.Add(new RowGroup(part, group, FirstKept: checked(_groups.Count * schema.Count)));
                }
            }
        }

        long rowCount = _groups.Sum(group => (long)group.Part.GroupSizes[group.Index]);
        _forms = new Schema(schema.Select(field => FormOf(field, parts)));
        _valuesPerRow = schema.Sum(field => ValuesPerRow(field, parts, rowCount));
    }

    /// <summary>Some columns, cut into the partitions that the same rows get in any format.</summary>
    public FrameSource Select(Schema columns) => new Selection(this, columns);

    // Integers are held as numbers, which is compact, only where the footers promise that none is rounded.
    private static Field FormOf(Field field, ParquetPart[] parts)
    {
        bool MayRound(ParquetPart part) =>
            part.Columns.ContainsKey(field.Name) && TableColumn.NotedRange(part, field.Name) != WholeRange.Doubles;
        return field.Type is IntegerType && Array.Exists(parts, MayRound) ? field.As(ColumnKind.Text) : field;
    }

    private static long ValuesPerRow(Field field, ParquetPart[] parts, long rowCount)
    {
        if (field.Width == 1)
        {
            return 1;
        }

        long stored = parts.SelectMany(part => part.ChunksOf(field.Name)).Sum(chunk => Math.Clamp(chunk.Values, 0, int.MaxValue));
        return FrameSource.ValuesPerRow(field.Width, stored, rowCount);
    }

    private Chunk ToChunk(RowGroup group, Schema columns)
    {
        long bytes = columns.Names.Sum(name => group.Part.BytesOf(group.Index, name));
        return new Chunk(group.Part.GroupSizes[group.Index], cancellation => Read(group, [.. columns], cancellation), bytes)
        {
            Kept = () => FindKept(group, columns),
            Pieces = ToPieces(group, columns, bytes),
        };
    }

    // A piece that Arrow reads opens the file for itself, so it must be large beside the footer.
    private Func<CancellationToken, Column[]>[] ToPieces(RowGroup group, Schema columns, long bytes)
    {
        long worthwhile = bytes / (LeastBytesPerPiece + (BytesPerFooterChunk * group.Part.OpeningCost(group.Index)));
        var pieces = new Func<CancellationToken, Column[]>[Math.Clamp(worthwhile, 1, Math.Clamp(columns.Count, 1, MostPieces))];
        for (int i = 0; i < pieces.Length; i++)
        {
            int first = i * columns.Count / pieces.Length;
            int count = ((i + 1) * columns.Count / pieces.Length) - first;
            pieces[i] = cancellation => Read(group, [.. columns.Skip(first).Take(count)], cancellation);
        }

        return pieces;
    }

    private int KeptIndex(RowGroup group, Field field) => group.FirstKept + _schema.IndexOf(field.Name);

    private Column[]? FindKept(RowGroup group, Schema columns)
    {
        var values = new Column[columns.Count];
        for (int i = 0; i < values.Length; i++)
        {
            if (_kept[KeptIndex(group, columns[i])] is not { } kept)
            {
                return null;
            }

            values[i] = kept;
        }

        return values;
    }

    private Column[] Read(RowGroup group, Field[] columns, CancellationToken cancellation)
    {
        Column?[] values = Array.ConvertAll(columns, field => _kept[KeptIndex(group, field)]);
        Field[] lacking = [.. columns.Where((_, i) => values[i] is null).Select(field => _forms[field.Name])];
        Column[] read = lacking.Length == 0 ? [] : group.Part.Read(group.Index, lacking, cancellation);
        for (int i = 0; i < read.Length; i++)
        {
            if (_kept.IsKeeping)
            {
                _kept.Offer(KeptIndex(group, lacking[i]), read[i], read[i].Bytes);
            }
        }

        var fresh = new Queue<Column>(read);
        return Array.ConvertAll(values, kept => kept ?? fresh.Dequeue());
    }

    /// <param name="Part">The file.</param>
    /// <param name="Index">The group's number in it.</param>
    /// <param name="FirstKept">The number under which its first column is kept. The others follow.</param>
    private sealed record RowGroup(ParquetPart Part, int Index, int FirstKept);

    private sealed class Selection(ParquetTable table, Schema selected) : ChunkedSource(
        table._input,
        selected,
        table._groups.ConvertAll(group => table.ToChunk(group, selected)),
        table._details,
        table._recipe?.Narrow([.. selected.Names]),
        valuesPerRow: table._valuesPerRow)
    {
        public override FrameSource Narrow(IReadOnlyList<string> columns) => table.Select(new(columns.Select(name => table._schema[name])));
    }
}

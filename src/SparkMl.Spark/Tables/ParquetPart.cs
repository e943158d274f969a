using Apache.Arrow;
using Array = System.Array;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace SparkMl.Spark;

/// <summary>One file of a table: what its footer tells, and the way to its columns.</summary>
internal sealed class ParquetPart
{
    private const long ValuesPerBatch = 1 << 20;
    private const int ColumnsPerBatch = 256;
    private const int BytesPerValue = 16;

    private readonly ColumnChunk[][] _chunks;
    private readonly LeafShape[] _leaves;
    private readonly byte[]? _footer;

    public ParquetPart(InputFile stored)
    {
        File = stored;
        using var file = new ParquetFile(stored);
        _footer = file.RemoteFooter;
        Notes = file.ReadNotes();
        foreach (StoredColumn column in StoredColumn.All(file, IsSparks))
        {
            if (Columns.Count == ReadLimits.Columns || !Columns.TryAdd(column.Name, column))
            {
                throw stored.Bad(
                    $"column {Display.Quote(column.Name)} occurs twice, or is beyond the limit of {Display.Count(ReadLimits.Columns)}.");
            }
        }

        long[][]? starts = file.FindStarts();
        _leaves = file.ReadLeaves();
        GroupSizes = new int[file.GroupCount];
        _chunks = new ColumnChunk[file.GroupCount][];
        for (int group = 0; group < file.GroupCount; group++)
        {
            GroupSizes[group] = file.RowsOf(group);
            _chunks[group] = file.ChunksOf(group, starts?.ElementAtOrDefault(group));
        }
    }

    public InputFile File { get; }

    public int[] GroupSizes { get; }

    /// <summary>What the writer noted beside the schema.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    public bool IsSparks => Notes.ContainsKey(ArrowBatches.SparkSchemaKey);

    public OrderedDictionary<string, StoredColumn> Columns { get; } = [];

    /// <summary>A column's chunk in each row group that has rows. For a vector, it is that of the values.</summary>
    public IEnumerable<ColumnChunk> ChunksOf(string column) =>
        _chunks.Where((_, group) => GroupSizes[group] > 0).Select(chunks => chunks[Columns[column].Leaves[^1]]);

    /// <summary>How many chunks of the footer are parsed to read a row group: all, unless it is likely to need no Arrow.</summary>
    public long OpeningCost(int group) =>
        Array.TrueForAll(_chunks[group], chunk => chunk.Start is not null) && Array.TrueForAll(_leaves, leaf => leaf.IsNumeric)
            ? 0
            : (long)_chunks.Length * _leaves.Length;

    public long BytesOf(int group, string column)
    {
        long bytes = 0;
        foreach (int leaf in Columns.GetValueOrDefault(column)?.Leaves ?? [])
        {
            bytes += Math.Clamp(_chunks[group][leaf].StoredBytes, 0, File.StoredLength);
        }

        return bytes;
    }

    /// <summary>Reads some columns of a row group. Their values may come from the names of folders.</summary>
    public Column[] Read(int group, Field[] fields, CancellationToken cancellation)
    {
        Field[] stored = Array.FindAll(fields, field => Columns.ContainsKey(field.Name));
        Dictionary<string, Column> read = ReadPlain(group, stored, cancellation);
        if (read.Count < stored.Length)
        {
            ReadWithArrow(group, Array.FindAll(stored, field => !read.ContainsKey(field.Name)), read, cancellation);
        }

        return Array.ConvertAll(fields, field => read.GetValueOrDefault(field.Name) ?? ArrowTyping.ReadKey(field, File, GroupSizes[group]));
    }

    /// <summary>Reads those of some stored columns that need no Arrow.</summary>
    public Dictionary<string, Column> ReadPlain(int group, Field[] fields, CancellationToken cancellation)
    {
        using var pages = new PageReader(File, cancellation);
        var plain = new PlainColumns(pages, _leaves, _chunks[group], GroupSizes[group]);
        Dictionary<string, Column> read = [];
        foreach (Field field in fields)
        {
            if (plain.TryRead(Columns[field.Name], field) is { } values)
            {
                read[field.Name] = values;
            }
        }

        return read;
    }

    /// <summary>Whether any array of a column passes a test. It reads no further than to the first that does.</summary>
    public bool Any(string name, Func<IArrowArray, bool> test, CancellationToken cancellation)
    {
        StoredColumn column = Columns[name];
        bool isFound = false;
        bool Look(RecordBatch batch)
        {
            isFound = test(column.Values.ArrayIn(batch));
            return !isFound;
        }

        for (int group = 0; group < GroupSizes.Length && !isFound; group++)
        {
            using ParquetFile file = Open(group, [column.Values.Field!]);
            file.Read(group, column.Leaves, Look, cancellation);
        }

        return isFound;
    }

    private static bool CountsNanoseconds(Field field) => field.Type is TimestampType { Unit: TimeUnit.Nanoseconds };

    private static ArrowColumn InUnit(ArrowColumn timestamps, ArrowUnit unit) =>
        timestamps with { Type = new ArrowTimestamp(unit, ((ArrowTimestamp)timestamps.Type).Timezone) };

    private void ReadWithArrow(int group, Field[] fields, Dictionary<string, Column> read, CancellationToken cancellation)
    {
        using ParquetFile file = Open(group, fields);
        foreach (Field[] run in Runs(group, fields))
        {
            List<Column>[] pieces = ReadRun(file, group, run, cancellation);
            for (int i = 0; i < run.Length; i++)
            {
                read[run[i].Name] = Column.Concat(pieces[i]);
            }
        }
    }

    /// <summary>About how many values of 16 bytes a column takes when a row group of it is decoded.</summary>
    private long SizeOf(int group, string column)
    {
        long size = 0;
        foreach (int leaf in Columns[column].Leaves)
        {
            ColumnChunk chunk = _chunks[group][leaf];
            size = Math.Max(size, Math.Max(chunk.Values, chunk.UnpackedBytes / BytesPerValue));
        }

        return size;
    }

    private ParquetFile Open(int group, Field[] fields)
    {
        List<int> dictionaries = [];
        long largest = ValuesPerBatch;
        ArrowUnit int96Unit = ArrowUnit.Microsecond;
        foreach (Field field in fields)
        {
            if (!Columns.TryGetValue(field.Name, out StoredColumn? column))
            {
                continue;
            }

            largest = Math.Max(largest, SizeOf(group, field.Name));
            int96Unit = column.IsInt96 && CountsNanoseconds(field) ? ArrowUnit.Nanosecond : int96Unit;
            if (column.Values.Path.Length == 1 && column.Values.IsString && _chunks[group][column.Leaves[0]].IsDictionary)
            {
                dictionaries.Add(column.Leaves[0]);
            }
        }

        int batchRows = (int)Math.Max(1, GroupSizes[group] * ValuesPerBatch / largest);
        var decoding = new Decoding { BatchRows = batchRows, DictionaryLeaves = [.. dictionaries], Int96Unit = int96Unit };
        return new ParquetFile(File, decoding, _footer);
    }

    // Arrow copies all of a file's notes for each reading, so small columns are read together.
    private IEnumerable<Field[]> Runs(int group, IEnumerable<Field> fields)
    {
        List<Field> run = [];
        long size = 0;
        foreach (Field field in fields)
        {
            run.Add(field);
            size += SizeOf(group, field.Name);
            if (size >= ValuesPerBatch || run.Count == ColumnsPerBatch)
            {
                yield return [.. run];
                run.Clear();
                size = 0;
            }
        }

        if (run.Count > 0)
        {
            yield return [.. run];
        }
    }

    private List<Column>[] ReadRun(ParquetFile file, int group, Field[] fields, CancellationToken cancellation)
    {
        List<Column>[] pieces = Array.ConvertAll(fields, _ => new List<Column>());
        long firstRow = GroupSizes.Take(group).Sum(size => (long)size);
        Column Read(RecordBatch batch, Field field)
        {
            StoredColumn column = Columns[field.Name];
            ArrowColumn values = column.IsInt96 ? InUnit(column.Values, file.Int96Unit) : column.Values;
            return values.Read(
                batch,
                field,
                (row, problem) => File.Bad($"row {Display.Count(firstRow + row + 1)}, column {Display.Quote(field.Name)}: {problem}"));
        }

        bool Take(RecordBatch batch)
        {
            for (int i = 0; i < fields.Length; i++)
            {
                pieces[i].Add(Read(batch, fields[i]));
            }

            firstRow += batch.Length;
            return true;
        }

        file.Read(group, [.. fields.SelectMany(field => Columns[field.Name].Leaves)], Take, cancellation);
        return pieces;
    }
}

using System.Collections.Concurrent;
using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl.Spark;

/// <summary>The parts of a table, and the columns of their row groups that have been read and fit in memory.</summary>
internal sealed class ParquetTable(string path, ParquetPart[] parts, Schema schema, long room)
{
    private readonly ConcurrentDictionary<(ParquetPart, int, string), Column> _kept = [];
    private long _room = room;

    public Schema Schema => schema;

    public ParquetPart[] Parts => parts;

    public Dictionary<string, string> Details => new() { ["format"] = "parquet", ["files"] = Display.Number(parts.Length) };

    public static ParquetTable Open(string path, ReadOptions options, Job job)
    {
        path = RealPath.ForOpening(path);
        ParquetPart[] parts = OpenParts(path, null, job.Cancellation);
        Schema schema = new TableTyping(parts, options.Expected, job.Cancellation).Find();
        if (parts[0].Columns.Values.Where(column => column.Kind is null).Select(column => column.Name).ToArray() is [_, ..] others)
        {
            job.Warn?.Invoke(
                $"{Display.Printable(path)}: {Display.List(others)} cannot be read, being no plain values or lists of numbers.");
        }

        MissingMarkers.WarnIfUnused(options, job, Display.Printable(path));
        long room = options.KeepInMemory && job.Engine is LocalEngine ? job.Engine.CacheBytes : 0;
        return schema.Count > 0
            ? new(Path.GetFullPath(path), parts, schema, room)
            : throw new BadDataException($"{Display.Printable(path)} has no column that can be read.");
    }

    public static ParquetPart[] OpenParts(string path, Action<string>? checkPath, CancellationToken cancellation)
    {
        ParquetPart[] parts = [.. PartFolder.List(path, checkPath).TakeWhile(_ => !cancellation.IsCancellationRequested).Select(
            part => new ParquetPart(part))];
        cancellation.ThrowIfCancellationRequested();
        return parts.Length > 0 ? parts : throw new BadDataException($"{Display.Printable(path)} holds no data.");
    }

    public ParquetRecipe RecipeFor(Schema columns) => new(path, schema, [.. columns.Names], [.. parts.SelectMany(part => part.Stamp)]);

    public Column[] Read(ParquetPart part, int group, Schema columns, CancellationToken cancellation)
    {
        ParquetFile? file = null;
        try
        {
            return [.. columns.Select(field => _kept.GetValueOrDefault((part, group, field.Name))
                ?? Keep((part, group, field.Name), part.Read(file ??= part.Open(), group, field, cancellation)))];
        }
        finally
        {
            file?.Dispose();
        }
    }

    private Column Keep((ParquetPart, int, string) place, Column column) =>
        _room > 0 && Interlocked.Add(ref _room, -column.Bytes) >= 0 ? _kept[place] = column : column;
}

/// <summary>Some columns of a table, cut into the partitions that the same rows get in any format.</summary>
internal sealed class ParquetSource(ParquetTable table, Schema columns)
    : ChunkedSource(columns, [.. Chunks(table, columns)], table.Details, table.RecipeFor(columns), table.Schema)
{
    public override FrameSource Narrow(IReadOnlyList<string> columns) =>
        new ParquetSource(table, new(columns.Select(name => table.Schema[name])));

    private static IEnumerable<Chunk> Chunks(ParquetTable table, Schema columns) => table.Parts
        .SelectMany(part => part.GroupSizes.Select((rows, group) =>
            new Chunk(
                rows,
                cancellation => table.Read(part, group, columns, cancellation),
                columns.Names.Sum(name => part.BytesOf(group, name)))))
        .Where(chunk => chunk.RowCount > 0);
}

/// <summary>Tells a worker which columns of which files to read.</summary>
internal sealed record ParquetRecipe(string Path, Schema Schema, string[] Columns, long[] Stamps) : ISourceRecipe
{
    public static ParquetRecipe Load(StateReader state) =>
        new(state.GetText("path"), state.GetSchema("schema"), state.GetTexts("columns"), state.GetArray<long>("stamps"));

    public void Save(StateWriter state) =>
        state.Add("path", Path).Add("schema", Schema).Add("columns", Columns).AddArray<long>("stamps", Stamps);

    public FrameSource Open(Action<string> checkPath)
    {
        ParquetPart[] parts = ParquetTable.OpenParts(Path, checkPath, default);
        return parts.SelectMany(part => part.Stamp).SequenceEqual(Stamps)
            ? new ParquetSource(new ParquetTable(Path, parts, Schema, room: 0), new(Columns.Select(name => Schema[name])))
            : throw new BadDataException(
                $"{Display.Printable(Path)} has another size or time of change here than where the job was started.");
    }
}

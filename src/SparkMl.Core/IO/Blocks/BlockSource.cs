namespace SparkMl.IO;

/// <summary>Gives a run of one column's rows.</summary>
internal delegate Column ColumnRun(string column, long firstRow, int rowCount);

/// <summary>Some columns of the rows in a <see cref="BlockStore" />.</summary>
internal sealed class BlockSource(Schema schema, int[] sizes, string format, ColumnRun read) : FrameSource
{
    public override Schema Schema => schema;

    public override IReadOnlyList<int> PartitionSizes => sizes;

    public override IReadOnlyDictionary<string, string> Details => new Dictionary<string, string> { ["format"] = format };

    public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation) =>
        [.. schema.Names.Select(name => read(name, (long)partition * sizes[0], sizes[partition]))];

    public override FrameSource Narrow(IReadOnlyList<string> columns) =>
        new BlockSource(new Schema(columns.Select(name => schema[name])), sizes, format, read);
}

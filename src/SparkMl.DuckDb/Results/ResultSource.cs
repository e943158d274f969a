namespace SparkMl.DuckDb;

/// <summary>Some columns of a result that has been read, cut as the rows of any other source are.</summary>
internal sealed class ResultSource(BlockStore blocks, ResultColumn[] readers, Schema all, long rowCount, Schema? selected = null)
    : FrameSource
{
    public override Schema Schema => selected ?? all;

    public override IReadOnlyList<int> PartitionSizes { get; } = StandardSizes(all, rowCount);

    public override IReadOnlyDictionary<string, string> Details { get; } = new Dictionary<string, string> { ["format"] = "sql" };

    public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation) =>
        [.. Schema.Names.Select(name => Read(all.IndexOf(name), partition))];

    public override FrameSource Narrow(IReadOnlyList<string> columns) =>
        new ResultSource(blocks, readers, all, rowCount, new Schema(columns.Select(name => all[name])));

    private Column Read(int position, int partition)
    {
        IEnumerable<Column> parts = blocks.Read(position, (long)partition * PartitionSizes[0], PartitionSizes[partition]);
        return Column.Concat([.. parts.Select(readers[position].Widen)]);
    }
}

using Apache.Arrow;

namespace SparkMl.Arrow;

/// <summary>A table of batches in memory. A partition that lies within one batch is a slice of its columns.</summary>
internal sealed class BatchSource : FrameSource
{
    private readonly ArrowLayout _layout;
    private readonly List<Column[]> _batches = [];
    private readonly List<long> _rowStarts = [0];

    public BatchSource(ArrowLayout layout, IEnumerable<RecordBatch> batches, CancellationToken cancellation)
    {
        _layout = layout;
        foreach (RecordBatch batch in batches.Where(batch => batch.Length > 0))
        {
            cancellation.ThrowIfCancellationRequested();
            _batches.Add(layout.Share(batch, rowsBefore: _rowStarts[^1]));
            _rowStarts.Add(_rowStarts[^1] + batch.Length);
        }
    }

    public override Schema Schema => _layout.Schema;

    public override IReadOnlyList<int> PartitionSizes => _layout.PartitionSizes;

    public override IReadOnlyDictionary<string, string> Details { get; } = new Dictionary<string, string> { ["format"] = "arrow" };

    public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation) =>
        RowRuns.Cut(_rowStarts, (long)partition * PartitionSizes[0], PartitionSizes[partition], batch => _batches[batch]);
}

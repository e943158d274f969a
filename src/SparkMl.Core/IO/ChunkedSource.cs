namespace SparkMl.IO;

/// <summary>A run of rows of one file, and the way to its columns, which are in memory or read again.</summary>
internal sealed record Chunk(int RowCount, Func<CancellationToken, Column[]> Load, long BytesToRead);

/// <summary>Cuts standard partitions out of chunks of any length. A chunk that is exactly a partition is not copied.</summary>
internal class ChunkedSource : FrameSource
{
    // Partitions that share a chunk are asked for together, so few chunks need remembering.
    private const int RememberedChunks = 3;

    private readonly List<Chunk> _chunks;
    private readonly long[] _firstRows;
    private readonly List<(int Index, Lazy<Column[]> Columns)> _recent = [];

    /// <summary>Joins chunks, none of which is empty. Some columns of a wider table are cut as the whole table is.</summary>
    public ChunkedSource(
        Schema schema, List<Chunk> chunks, IReadOnlyDictionary<string, string> details, ISourceRecipe? recipe = null, Schema? whole = null)
    {
        (Schema, _chunks, Details, Recipe) = (schema, chunks, details, recipe);
        _firstRows = Plan.Offsets(chunks.ConvertAll(chunk => chunk.RowCount));
        PartitionSizes = StandardSizes(whole ?? schema, _firstRows[^1]);
    }

    public override Schema Schema { get; }

    public override IReadOnlyList<int> PartitionSizes { get; }

    public override IReadOnlyDictionary<string, string> Details { get; }

    public override ISourceRecipe? Recipe { get; }

    public override long BytesToRead(int partition)
    {
        (long start, long bytes) = ((long)partition * PartitionSizes[0], 0);
        int found = Array.BinarySearch(_firstRows, start);
        for (int index = found >= 0
            ? found
            : ~found; index < _chunks.Count && _firstRows[index] < start + PartitionSizes[partition]; index++)
        {
            bytes += _chunks[index].BytesToRead;
        }

        return bytes;
    }

    public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation)
    {
        long start = (long)partition * PartitionSizes[0];
        long end = start + PartitionSizes[partition];
        int found = Array.BinarySearch(_firstRows, start);
        List<Column[]> pieces = [];
        for (int index = found >= 0 ? found : ~found - 1; _firstRows[index] < end; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = (int)Math.Max(0, start - _firstRows[index]);
            int count = (int)(Math.Min(end, _firstRows[index + 1]) - _firstRows[index]) - first;
            pieces.Add(count == _chunks[index].RowCount
                ? _chunks[index].Load(cancellation)
                : Array.ConvertAll(LoadShared(index), column => column.Slice(first, count)));
        }

        return pieces.Count == 1 ? pieces[0] : [.. Enumerable.Range(0, Schema.Count).Select(i => Join(pieces.ConvertAll(p => p[i])))];
    }

    private static Column Join(List<Column> pieces) => Column.Concat(pieces) is var joined
        && joined is NumericColumn { Storage: Storage.Sparse }
        ? joined.Take([.. Enumerable.Range(0, joined.RowCount)])
        : joined;

    private Column[] LoadShared(int index)
    {
        Lazy<Column[]> columns;
        lock (_recent)
        {
            // Other jobs may wait for this chunk too, so no one job's cancellation stops it.
            columns = _recent.Find(entry => entry.Index == index).Columns ?? new(() => _chunks[index].Load(CancellationToken.None));
            _recent.RemoveAll(entry => entry.Index == index);
            _recent.Add((index, columns));
            _recent.RemoveRange(0, Math.Max(0, _recent.Count - RememberedChunks));
        }

        try
        {
            return columns.Value;
        }
        catch
        {
            lock (_recent)
            {
                _recent.Remove((index, columns));
            }

            throw;
        }
    }
}

namespace SparkMl.MLNet;

/// <summary>Reads any partition of a data view, whose cursors only go forwards. A pass in order takes one cursor.</summary>
/// <param name="view">The rows.</param>
/// <param name="columns">The columns to read.</param>
/// <param name="sizes">The partitions' sizes.</param>
/// <param name="reach">How far out of order threads may ask. So many partitions are kept when the cursor passes them.</param>
internal sealed class PartitionReader(IDataView view, ViewColumn[] columns, IReadOnlyList<int> sizes, int reach)
{
    private static readonly TimeSpan LongestIdleTime = TimeSpan.FromSeconds(30);

    private readonly Lock _gate = new();
    private readonly Dictionary<int, Column[]> _passed = [];
    private DataViewRowCursor? _cursor;
    private int _next;
    private long _reads;

    public Column[] Read(int partition, CancellationToken cancellation)
    {
        lock (_gate)
        {
            if (_passed.Remove(partition, out Column[]? kept))
            {
                return kept;
            }

            try
            {
                Column[] rows = ReadUpTo(partition, cancellation);
                Park();
                return rows;
            }
            catch
            {
                Close();
                throw;
            }
        }
    }

    private Column[] ReadUpTo(int partition, CancellationToken cancellation)
    {
        if (partition < _next)
        {
            Close();
        }

        foreach (int stale in _passed.Keys.Where(kept => Math.Abs(kept - partition) > reach).ToArray())
        {
            _passed.Remove(stale);
        }

        _cursor ??= view.GetRowCursor(columns.Select(column => column.Source));
        while (_next < partition - reach)
        {
            ReadNext(_cursor, [], cancellation);
        }

        while (_next < partition)
        {
            int passed = _next;
            _passed[passed] = ReadNext(_cursor, columns, cancellation);
        }

        return ReadNext(_cursor, columns, cancellation);
    }

    private Column[] ReadNext(DataViewRowCursor cursor, ViewColumn[] wanted, CancellationToken cancellation)
    {
        int rowCount = sizes[_next];
        IColumnCollector[] collectors = Array.ConvertAll(wanted, column => column.Collect(cursor, rowCount));
        for (int row = 0; row < rowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!cursor.MoveNext())
            {
                throw Changed("fewer");
            }

            foreach (IColumnCollector collector in collectors)
            {
                collector.Add();
            }
        }

        _next++;
        return _next == sizes.Count && cursor.MoveNext()
            ? throw Changed("more")
            : Array.ConvertAll(collectors, collector => collector.Build());
    }

    // Nothing tells a source that a pass has stopped early, and a cursor may hold a file or a connection.
    private void Park()
    {
        _reads++;
        if (_next == sizes.Count)
        {
            Close();
            return;
        }

        long reads = _reads;
        Task.Delay(LongestIdleTime).ContinueWith(_ => CloseIfIdleSince(reads), TaskScheduler.Default);
    }

    private void CloseIfIdleSince(long reads)
    {
        lock (_gate)
        {
            if (reads == _reads)
            {
                _passed.Clear();
                Close();
            }
        }
    }

    private void Close()
    {
        DataViewRowCursor? cursor = _cursor;
        _cursor = null;
        _next = 0;
        cursor?.Dispose();
    }

    private BadDataException Changed(string comparison) => new(
        $"The data view had {Display.Count(sizes.Sum(size => (long)size), "row")}, but now has {comparison}. " +
        "It must give the same rows each time, as it does after mlContext.Data.Cache.");
}

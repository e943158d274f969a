using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.DuckDb;

/// <summary>Keeps a result's blocks of rows in memory, and those that get no room there in a temporary file.</summary>
/// <remarks>Blocks are added in any order, on any threads. Afterwards, any number may read.</remarks>
/// <param name="engine">All results that are alive may take half of its cache budget together.</param>
internal sealed class BlockStore(IEngine engine) : IDisposable
{
    private static long _heldByAll;

    private readonly long _limit = BudgetOf(engine) / 2;
    private readonly Lock _gate = new();
    private readonly List<long> _starts = [];
    private readonly List<Block> _blocks = [];
    private readonly List<IDisposable> _reservations = [];
    private readonly ScratchFile _file = new("the query's result");
    private long _held;

    // A frame is dropped without being told.
    ~BlockStore() => Interlocked.Add(ref _heldByAll, -_held);

    public void Add(long firstRow, Column[] columns)
    {
        Block block = TryHold(columns.Sum(column => column.Bytes))
            ? new Block(columns[0].RowCount, position => columns[position])
            : Spool(columns);
        lock (_gate)
        {
            int place = ~_starts.BinarySearch(firstRow);
            _starts.Insert(place, firstRow);
            _blocks.Insert(place, block);
        }
    }

    /// <summary>A run of one column's rows, in one part for each block that it touches.</summary>
    public IEnumerable<Column> Read(int position, long firstRow, int rowCount)
    {
        int found = _starts.BinarySearch(firstRow);
        long end = firstRow + rowCount;
        for (int i = found >= 0 ? found : ~found - 1; i < _blocks.Count && _starts[i] < end; i++)
        {
            int skipped = (int)Math.Max(0, firstRow - _starts[i]);
            int taken = (int)Math.Min(end - _starts[i], _blocks[i].RowCount) - skipped;
            Column whole = _blocks[i].ColumnAt(position);
            yield return taken == whole.RowCount ? whole : whole.Slice(skipped, taken);
        }
    }

    public void Dispose()
    {
        Interlocked.Add(ref _heldByAll, -Interlocked.Exchange(ref _held, 0));
        _reservations.ForEach(reservation => reservation.Dispose());
        _file.Dispose();
        GC.SuppressFinalize(this);
    }

    // An engine on workers tells this process's budget apart from theirs.
    private static long BudgetOf(IEngine engine) =>
        Math.Min(CacheBudget.ProcessMemory, engine.DriverCacheBytes < long.MaxValue ? engine.DriverCacheBytes : engine.CacheBytes);

    private bool TryHold(long bytes)
    {
        if (Interlocked.Add(ref _heldByAll, bytes) > _limit)
        {
            Interlocked.Add(ref _heldByAll, -bytes);
            return false;
        }

        lock (_gate)
        {
            // These rows cannot be made again, so those that can give way.
            _reservations.Add(CacheBudget.Reserve(bytes));
            _held += bytes;
            return true;
        }
    }

    private Block Spool(Column[] columns)
    {
        (long Start, int Length)[] places = Array.ConvertAll(columns, Write);
        return new Block(columns[0].RowCount, position => Load(places[position].Start, places[position].Length));
    }

    private (long Start, int Length) Write(Column column)
    {
        using var saved = new MemoryStream();
        Archive.WriteState(state => state.Add("values", column), saved);
        lock (_gate)
        {
            long start = _file.Length;
            _file.Append(saved.GetBuffer().AsSpan(0, (int)saved.Length));
            return (start, (int)saved.Length);
        }
    }

    private Column Load(long start, int length)
    {
        byte[] saved = GC.AllocateUninitializedArray<byte>(length);
        using Stream file = _file.OpenRead();
        file.Position = start;
        file.ReadExactly(saved);
        return Archive.ReadState(new MemoryStream(saved), Registry.Empty, state => state.GetColumn("values"), ResultReader.Name);
    }

    private sealed record Block(int RowCount, Func<int, Column> ColumnAt);
}

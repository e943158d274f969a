using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.DuckDb;

/// <summary>Keeps a result's blocks of rows in memory, and those that get no room there in a temporary file.</summary>
/// <remarks>Blocks are added in any order, on any threads. Afterwards, any number may read.</remarks>
internal sealed class BlockStore(IEngine engine) : IDisposable
{
    private readonly HeldMemory _memory = new(engine);
    private readonly Lock _gate = new();
    private readonly List<long> _starts = [];
    private readonly List<Block> _blocks = [];
    private readonly ScratchFile _file = new("the query's result");

    public void Add(long firstRow, Column[] columns)
    {
        Block block = _memory.TryHold(columns.Sum(column => column.Bytes))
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
        _memory.Dispose();
        _file.Dispose();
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

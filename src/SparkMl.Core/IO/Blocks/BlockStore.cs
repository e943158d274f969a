using SparkMl.Execution;
using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>Makes a frame of rows that come only once. Those that get no room in memory go to a temporary file.</summary>
/// <remarks>Blocks of any size are added in any order, on any threads. Afterwards, any number may read.</remarks>
/// <param name="engine">All stores that are alive may hold half of its cache budget together.</param>
/// <param name="name">What errors call the rows, within a sentence.</param>
public sealed class BlockStore(IEngine engine, string name) : IDisposable
{
    private readonly HeldMemory _memory = new(engine);
    private readonly Lock _gate = new();
    private readonly List<long> _starts = [];
    private readonly List<Block> _blocks = [];
    private readonly ScratchFile _file = new(name);

    /// <summary>Keeps the columns of one or more rows.</summary>
    /// <param name="firstRow">How many rows come before these.</param>
    /// <param name="columns">At least one, and all equally long. Do not change the array afterwards.</param>
    /// <exception cref="IOException">The folder for temporary files is full.</exception>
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

    /// <summary>A frame of all rows, cut as those of any other source are. It then needs the store, so do not dispose that.</summary>
    /// <param name="schema">A field for each column of the blocks, in their order.</param>
    /// <param name="format">What <see cref="Frame.SourceDetails" /> calls the source.</param>
    /// <param name="unify">Is given a column's position and some rows of one block, and gives them the form that suits all blocks.</param>
    public Frame ToFrame(Schema schema, string format, Func<int, Column, Column>? unify = null)
    {
        long rowCount = _blocks.Count == 0 ? 0 : _starts[^1] + _blocks[^1].RowCount;
        Column ReadRun(string column, long firstRow, int count)
        {
            int position = schema.IndexOf(column);
            return Column.Concat([.. Read(position, firstRow, count).Select(part => unify?.Invoke(position, part) ?? part)]);
        }

        int[] sizes = FrameSource.StandardSizes(schema.Sum(field => (long)field.Width), rowCount);
        return Frame.From(new BlockSource(schema, sizes, format, ReadRun));
    }

    /// <summary>Frees the memory and the disk. Otherwise that happens when the frame has been collected.</summary>
    public void Dispose()
    {
        _memory.Dispose();
        _file.Dispose();
    }

    /// <summary>A run of one column's rows, in one part for each block that it touches.</summary>
    private IEnumerable<Column> Read(int position, long firstRow, int rowCount)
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
        return Archive.ReadState(new MemoryStream(saved), Registry.Empty, state => state.GetColumn("values"), name);
    }

    private sealed record Block(int RowCount, Func<int, Column> ColumnAt);
}

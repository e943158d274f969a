using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>Up to 2,048 rows in DuckDB's memory, which is freed when all who share it have disposed it.</summary>
internal sealed class Chunk(DuckDBDataChunk handle) : IDisposable
{
    private int _holders = 1;

    public int RowCount { get; } = (int)DataChunks.DuckDBDataChunkGetSize(handle);

    /// <summary>A run of a column's rows, which is valid as long as the chunk.</summary>
    public DuckVector VectorAt(int column, int firstRow, int rowCount) =>
        new(DataChunks.DuckDBDataChunkGetVector(handle, column), firstRow, rowCount);

    public Chunk Share()
    {
        Interlocked.Increment(ref _holders);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _holders) == 0)
        {
            handle.Dispose();
        }
    }
}

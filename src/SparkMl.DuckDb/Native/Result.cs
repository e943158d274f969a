using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>A running statement. It is for one thread at a time.</summary>
/// <param name="rows">DuckDB's result.</param>
/// <param name="explain">Makes our error of DuckDB's.</param>
internal sealed class Result(DuckDBResult rows, Func<string, Exception> explain) : IDisposable
{
    private DuckDBResult _rows = rows;

    /// <summary>The next rows, or null after the last.</summary>
    public Chunk? Fetch()
    {
        DuckDBDataChunk chunk = Query.DuckDBFetchChunk(_rows);
        if (!chunk.IsInvalid)
        {
            return new Chunk(chunk);
        }

        chunk.Dispose();
        return Query.DuckDBResultError(ref _rows) is { Length: > 0 } error ? throw explain(error) : null;
    }

    public void Dispose() => _rows.Close();
}

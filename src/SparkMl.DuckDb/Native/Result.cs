using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>A running statement. It is for one thread at a time.</summary>
internal sealed class Result : IDisposable
{
    private readonly DuckDBPreparedStatement _statement;
    private readonly Func<string, Exception> _explain;
    private DuckDBResult _rows;

    /// <param name="statement">What to run, which is disposed with the result.</param>
    /// <param name="explain">Makes our error of DuckDB's.</param>
    public Result(DuckDBPreparedStatement statement, Func<string, Exception> explain)
    {
        _statement = statement;
        _explain = explain;
        if (PreparedStatements.DuckDBExecutePreparedStreaming(statement, out _rows) != DuckDBState.Success)
        {
            string error = Query.DuckDBResultError(ref _rows);
            Dispose();
            throw explain(error);
        }
    }

    /// <summary>The next rows, or null after the last.</summary>
    public Chunk? Fetch()
    {
        DuckDBDataChunk chunk = Query.DuckDBFetchChunk(_rows);
        if (!chunk.IsInvalid)
        {
            return new Chunk(chunk);
        }

        chunk.Dispose();
        return Query.DuckDBResultError(ref _rows) is { Length: > 0 } error ? throw _explain(error) : null;
    }

    public void Dispose()
    {
        _rows.Close();
        _statement.Dispose();
    }
}

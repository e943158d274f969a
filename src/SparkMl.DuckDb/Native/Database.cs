using System.Runtime.ExceptionServices;
using static System.FormattableString;
using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>An empty database in memory that serves one query, with a temporary folder of its own. It starts with one thread.</summary>
internal sealed class Database : IDisposable
{
    // A thread that runs ahead of the others should have room for a row group.
    private const int BufferMegabytesPerThread = 16;
    private const long LeastBytesPerThread = 64 << 20;

    private readonly long _memoryBytes;
    private readonly CancellationToken _cancellation;
    private readonly Stack<IDisposable> _owned = [];
    private readonly ScratchFolder _folder = new("sparkml-sql-");
    private volatile ExceptionDispatchInfo? _failure;

    public Database(long memoryBytes, CancellationToken cancellation)
    {
        _memoryBytes = memoryBytes;
        _cancellation = cancellation;
        try
        {
            Connection = Connect();
            _owned.Push(new Interrupter(Connection, cancellation));
            Execute("SET errors_as_json = true; SET TimeZone = 'UTC'; SET Calendar = 'gregorian'; SELECT setseed(0)");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DuckDBNativeConnection Connection { get; }

    /// <summary>Uses up to so many threads from now on, as far as each gets enough memory.</summary>
    public void UseThreads(int most)
    {
        long threads = Math.Min(most, _memoryBytes / LeastBytesPerThread);
        if (threads > 1)
        {
            Execute(Invariant($"SET threads = {threads}; SET streaming_buffer_size = '{threads * BufferMegabytesPerThread}MB'"));
        }
    }

    /// <summary>How many statements a text holds, or 0 if it cannot be parsed.</summary>
    public int CountStatements(string sql)
    {
        int count = ExtractStatements.DuckDBExtractStatements(Connection, sql, out DuckDBExtractedStatements statements);
        statements.Dispose();
        return count;
    }

    /// <summary>Parses and plans one statement.</summary>
    public DuckDBPreparedStatement Prepare(Statement statement)
    {
        if (PreparedStatements.DuckDBPrepare(Connection, statement.Sql, out DuckDBPreparedStatement prepared) == DuckDBState.Success)
        {
            return prepared;
        }

        using (prepared)
        {
            throw Explain(PreparedStatements.DuckDBPrepareError(prepared), statement);
        }
    }

    /// <summary>Starts a statement, whose rows are made as they are fetched.</summary>
    public Result Run(Statement statement)
    {
        DuckDBPreparedStatement prepared = Prepare(statement);
        _owned.Push(prepared);
        return Check(PreparedStatements.DuckDBExecutePreparedStreaming(prepared, out DuckDBResult rows), rows, statement);
    }

    /// <summary>Runs statements of our own.</summary>
    public void Execute(string sql) => RunWhole(new Statement(sql)).Dispose();

    /// <summary>The text in one column of a statement's first row.</summary>
    public string ReadText(Statement statement, int column)
    {
        using Result result = RunWhole(statement);
        using Chunk chunk = result.Fetch()!;
        return chunk.VectorAt(column, 0, 1).Values<DuckString>()[0].ToString();
    }

    /// <summary>Keeps the error of a call from DuckDB, which could pass on only its message.</summary>
    public void Fail(Exception error) => _failure ??= ExceptionDispatchInfo.Capture(error);

    public void Dispose()
    {
        while (_owned.TryPop(out IDisposable? latest))
        {
            latest.Dispose();
        }

        _folder.Dispose();
    }

    private DuckDBNativeConnection Connect()
    {
        // Extensions are looked for in the empty folder alone, so that nothing could be downloaded even if one were asked for.
        (string Name, string Value)[] settings =
        [
            ("threads", "1"),
            ("memory_limit", Invariant($"{_memoryBytes}B")),
            ("temp_directory", _folder.Path),
            ("autoinstall_known_extensions", "false"),
            ("autoload_known_extensions", "false"),
            ("extension_directory", _folder.Path),
            ("custom_extension_repository", _folder.Path),
        ];
        Require(Configuration.DuckDBCreateConfig(out DuckDBConfig config), "It has no memory.");
        _owned.Push(config);
        foreach ((string name, string value) in settings)
        {
            Require(Configuration.DuckDBSetConfig(config, name, value), $"It refuses {Display.Quote(value)} as its {name}.");
        }

        Require(Startup.DuckDBOpen(null, out DuckDBDatabase database, config, out string? error), error);
        _owned.Push(database);
        Require(Startup.DuckDBConnect(database, out DuckDBNativeConnection connection), "It gives no connection.");
        _owned.Push(connection);
        return connection;
    }

    // A prepared statement would look at its files twice.
    private Result RunWhole(Statement statement) =>
        Check(Query.DuckDBQuery(Connection, statement.Sql, out DuckDBResult rows), rows, statement);

    private Result Check(DuckDBState state, DuckDBResult rows, Statement statement)
    {
        if (state == DuckDBState.Success)
        {
            return new Result(rows, error => Explain(error, statement));
        }

        string problem = Query.DuckDBResultError(ref rows);
        rows.Close();
        throw Explain(problem, statement);
    }

    private static void Require(DuckDBState state, string? problem)
    {
        if (state != DuckDBState.Success)
        {
            throw new QueryException($"DuckDB cannot start. {problem}");
        }
    }

    private SparkMlException Explain(string error, Statement statement)
    {
        _cancellation.ThrowIfCancellationRequested();
        _failure?.Throw();
        return QueryErrors.Of(error, statement);
    }
}

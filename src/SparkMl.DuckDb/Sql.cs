namespace SparkMl.DuckDb;

/// <summary>Joins, groups, sorts and windows, in DuckDB's SQL and in this process.</summary>
public static class Sql
{
    /// <summary>Runs a query once, and gives its rows. The same query on the same data gives the same rows in the same order.</summary>
    /// <param name="query">One query. It names local files in single quotes, as in <c>FROM 'sales.parquet'</c>.</param>
    /// <param name="tables">Frames that it may read by name.</param>
    /// <param name="job">Threads, cancellation, and the cache budget, beyond half of which the rows go to a temporary file.</param>
    /// <param name="options">DuckDB's memory, and whether the order may vary.</param>
    /// <exception cref="QueryException">The text is not one query, or DuckDB refuses it.</exception>
    /// <exception cref="BadDataException">A frame cannot be read, or the lists of numbers in a column differ in length.</exception>
    /// <exception cref="JobTooLargeException">DuckDB runs out of memory.</exception>
    public static Frame Query(string query, IReadOnlyDictionary<string, Frame>? tables = null, Job? job = null, SqlOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(query);
        job ??= Job.Default;
        options ??= new SqlOptions();
        job.Cancellation.ThrowIfCancellationRequested();

        using var database = new Database(options.MemoryBytes ?? CacheBudget.ProcessMemory / 3, job.Cancellation);
        var text = QueryText.Check(query, database);
        FrameTable.AddAll(tables ?? new Dictionary<string, Frame>(), database, job);
        ResultColumn[] columns = ResultColumns.Of(text, database, tables?.Values ?? []);
        RowOrder order = options.Repeatable ? RowOrder.For(text, database) : RowOrder.Any;
        int threads = order.AllowsThreads ? job.Cpu.Threads : 1;
        database.UseThreads(threads);

        using Result result = database.Run(text.Select(columns.Select(column => column.Expression), order.SortKeys));
        return ResultReader.Read(result, columns, threads, job);
    }
}

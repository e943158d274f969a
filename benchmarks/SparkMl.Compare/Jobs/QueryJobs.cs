using DuckDB.NET.Data;
using DuckDB.NET.Native;
using SparkMl.DuckDb;
using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.Compare;

/// <summary>A query's result as a frame in memory, beside DuckDB making the same rows and throwing them away.</summary>
/// <remarks>Each call opens a database of its own. The peer never sorts for the sake of a repeatable order.</remarks>
internal static class QueryJobs
{
    private const int Rounds = 8;

    public static IEnumerable<Contest> Contests =>
    [
        Querying("all columns and a ratio, with a filter", "SELECT *, delay / distance AS pace FROM FLIGHTS WHERE distance > 200"),
        Querying("a GROUP BY", "SELECT origin, destination, count(*), avg(delay), max(distance) FROM FLIGHTS GROUP BY ALL"),
        Querying(
            "a join with a window",
            """
            SELECT *, lag(delay) OVER (PARTITION BY origin ORDER BY date) AS previous
            FROM FLIGHTS JOIN (SELECT origin, count(*) AS departures FROM FLIGHTS GROUP BY origin) USING (origin)
            """,
            needsOneThread: true),
    ];

    private static Contest Querying(string title, string query, bool needsOneThread = false)
    {
        string On(Workspace workspace) =>
            query.Replace("FLIGHTS", $"'{Path.Combine(workspace.Data, "flights", "flights-3m.parquet")}'", StringComparison.Ordinal);
        List<Entrant> entrants = [new Entrant.Managed("SparkMl", workspace => Ours(On(workspace), new SqlOptions()))];
        if (needsOneThread)
        {
            entrants.Add(new Entrant.Managed("SparkMl, in any order", workspace => Ours(On(workspace), new() { Repeatable = false })));
        }

        entrants.Add(new Entrant.Managed("DuckDB, streaming", workspace => Peer(On(workspace), streams: true), IsPeer: true));
        entrants.Add(new Entrant.Managed("DuckDB, all at once", workspace => Peer(On(workspace), streams: false), IsPeer: true));
        return new Contest("query", $"SQL on 3,000,000 flights: {title}", Scoring.Exact("rows"), [.. entrants]) { NeverQuick = true };
    }

    private static Measurement Ours(string query, SqlOptions options)
    {
        long Read()
        {
            long rowCount = 0;
            Sql.Query(query, options: options).ForEachPartition(rows => rowCount += rows.RowCount);
            return rowCount;
        }

        return Measurement.Of(Read, rowCount => rowCount, Rounds);
    }

    private static Measurement Peer(string query, bool streams) => Measurement.Of(() => Discard(query, streams), count => count, Rounds);

    private static long Discard(string query, bool streams)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:;autoinstall_known_extensions=false");
        connection.Open();
        using DuckDBCommand setting = connection.CreateCommand();
        setting.CommandText = "SET streaming_buffer_size = '32MB'";
        setting.ExecuteNonQuery();

        PreparedStatements.DuckDBPrepare(connection.NativeConnection, query, out DuckDBPreparedStatement statement);
        using (statement)
        {
            DuckDBState state = streams
                ? PreparedStatements.DuckDBExecutePreparedStreaming(statement, out DuckDBResult result)
                : PreparedStatements.DuckDBExecutePrepared(statement, out result);
            long rowCount = state == DuckDBState.Success ? CountRows(result) : throw new BenchmarkException("DuckDB refuses the query.");
            result.Close();
            return rowCount;
        }
    }

    private static long CountRows(DuckDBResult result)
    {
        long rowCount = 0;
        while (true)
        {
            using DuckDBDataChunk chunk = Query.DuckDBFetchChunk(result);
            if (chunk.IsInvalid)
            {
                return rowCount;
            }

            rowCount += (long)DataChunks.DuckDBDataChunkGetSize(chunk);
        }
    }
}

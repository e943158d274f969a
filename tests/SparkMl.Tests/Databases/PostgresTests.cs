using System.Data;
using System.Data.Common;
using Npgsql;

namespace SparkMl.Tests;

public class PostgresTests
{
    private const string Table = """
        CREATE TABLE kinds (
            id bigint, n integer, x double precision, f real, price numeric(10, 2), paid boolean, name text, day date, clock time,
            seen timestamp, instant timestamptz, wait interval, key uuid, vector real[], counts integer[], tags text[], place point);
        INSERT INTO kinds DEFAULT VALUES;
        INSERT INTO kinds VALUES (
            9007199254740993, -7, 0.1, 0.1, 19.99, true, 'Zoë', '2024-02-29', '13:30:00.25', '1969-12-31 23:59:59.999999',
            '2024-01-01 00:30+02', '1 day 1.5 s', '0f8fad5b-d9cb-469f-a165-70867728950e', '{0.5,2}', '{1,NULL}', '{a,NULL}', '(1,2)');
        """;

    [PostgresFact]
    public async Task Every_type_comes_out_and_goes_back_in()
    {
        using var server = new Postgres();
        await using var database = new NpgsqlConnection(server.ConnectionString);
        await database.OpenAsync();
        List<string> warnings = [];

        Frame frame = await Query(database, $"{Table} SELECT * FROM kinds", new Job { Warn = warnings.Add });
        await Execute(database, """
            CREATE TABLE copied (
                id bigint, n bigint, x float8, f real, price float8, paid boolean, name text, day date, clock time,
                seen timestamp, instant timestamptz, wait float8, key text, vector real[], counts float8[], tags text[])
            """);
        await CopyInto(database, "copied", frame);

        string.Join(' ', frame.Schema.Select(field => field.TypeName)).Should().Be(
            "integer integer number number number boolean text date time timestamp timestamp number text vector[2] vector[2] tokens");
        warnings.Should().ContainSingle().Which.Should().Match("*'place' is left out*NpgsqlPoint*");
        await Execute(database, "SET TIME ZONE 'UTC'");
        (await Query(database, "SELECT copied::text AS line FROM copied")).ToTexts("line").Should().Equal(
            "(,,,,,,,,,,,,,,,)",
            """(9007199254740993,-7,0.1,0.1,19.99,t,Zoë,2024-02-29,13:30:00.25,"1969-12-31 23:59:59.999999","2023-12-31 22:30:00+00",""" +
            """86401.5,0f8fad5b-d9cb-469f-a165-70867728950e,"{0.5,2}","{1,NaN}","{a,NULL}")""");
    }

    [PostgresFact(isSlow: true)]
    public async Task Rows_beyond_the_budget_are_read_once_and_in_sequence()
    {
        using var server = new Postgres();
        await using var database = new NpgsqlConnection(server.ConnectionString);
        await database.OpenAsync();
        await Execute(database, """
            CREATE TABLE source AS
            SELECT n::bigint, md5(n::text) AS hash, ARRAY[sin(n), cos(n)] AS vector FROM generate_series(1, 200000) n;
            CREATE TABLE copied (LIKE source)
            """);
        var job = new Job { Engine = new LocalEngine(2, cacheBytes: 1 << 20) };

        Frame frame = await Query(database, "SELECT * FROM source", job, CommandBehavior.SequentialAccess);
        await CopyInto(database, "copied", frame, job);

        Frame same = await Query(database, "SELECT count(*) FROM source NATURAL JOIN copied");
        same.ToIntegers("count").Should().Equal(frame.Count(job)).And.Equal(200_000);
    }

    [PostgresFact(isSlow: true)]
    public async Task Odd_columns_and_failures_leave_the_connection_usable()
    {
        using var server = new Postgres();
        await using var database = new NpgsqlConnection(server.ConnectionString);
        await database.OpenAsync();
        await Execute(database, "CREATE TYPE mood AS ENUM ('glad'); CREATE TYPE pair AS (a int, b int)");
        await database.ReloadTypesAsync();
        List<string> warnings = [];
        const string Odd = """
            SELECT 'glad'::mood, (1, 2)::pair AS pair, '{{1},{2}}'::int[] AS grid, '{"a": 1}'::jsonb, '{1.5,NULL}'::numeric(4, 1)[] AS list
            """;

        Frame odd = await Query(database, Odd, new Job { Warn = warnings.Add });

        odd.Schema.Select(field => $"{field}").Should().Equal("mood: text", "jsonb: text", "list: vector[2]");
        warnings.Should().HaveCount(2).And.AllSatisfy(warning => warning.Should().Contain("is left out"));
        await FluentActions.Awaiting(() => Query(database, "SELECT unnest('{1,1e40}'::numeric[]) AS huge"))
            .Should().ThrowAsync<BadDataException>().WithMessage("*row 2, column 'huge': *Cast it in the query*");
        await Assert.ThrowsAsync<PostgresException>(() => Query(database, "SELECT 1 / (9999 - n) FROM generate_series(1, 9999) n"));
        (await Query(database, "SELECT 1 AS one")).Count().Should().Be(1);
    }

    [PostgresFact(isSlow: true)]
    public async Task Reading_returns_while_the_server_is_busy_and_can_be_cancelled()
    {
        using var server = new Postgres();
        await using var database = new NpgsqlConnection(server.ConnectionString);
        await database.OpenAsync();
        using var cancellation = new CancellationTokenSource();
        await using var slow = new NpgsqlCommand(
            "SELECT repeat('x', 1000) || pg_sleep(CASE n WHEN 100 THEN 600 ELSE 0 END)::text FROM generate_series(1, 100) n", database);
        await using DbDataReader rows = await slow.ExecuteReaderAsync();

        Task<Frame> reading = Frame.ReadAsync(rows, job: new Job { Cancellation = cancellation.Token });

        reading.IsCompleted.Should().BeFalse();
        cancellation.CancelAfter(TimeSpan.FromMilliseconds(500));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => reading);
    }

    private static async Task Execute(NpgsqlConnection database, string sql)
    {
        await using var command = new NpgsqlCommand(sql, database);
        await command.ExecuteNonQueryAsync();
    }

    private static async Task<Frame> Query(NpgsqlConnection database, string sql, Job? job = null, CommandBehavior behavior = default)
    {
        await using var command = new NpgsqlCommand(sql, database);
        await using DbDataReader rows = await command.ExecuteReaderAsync(behavior);
        return await Frame.ReadAsync(rows, job: job);
    }

    private static async Task CopyInto(NpgsqlConnection database, string table, Frame frame, Job? job = null)
    {
        await using DbDataReader rows = frame.ToDataReader(job);
        await using NpgsqlBinaryImporter copy = await database.BeginBinaryImportAsync($"COPY {table} FROM STDIN (FORMAT BINARY)");
        var values = new object[rows.FieldCount];
        while (await rows.ReadAsync())
        {
            rows.GetValues(values);
            await copy.WriteRowAsync(CancellationToken.None, values);
        }

        await copy.CompleteAsync();
    }
}

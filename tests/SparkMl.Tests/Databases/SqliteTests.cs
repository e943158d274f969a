using System.Data.Common;
using System.Globalization;
using Microsoft.Data.Sqlite;

namespace SparkMl.Tests;

public sealed class SqliteTests : IDisposable
{
    // A few rows more than a partition holds.
    private const string Counting = "WITH RECURSIVE t(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM t WHERE n < 32800) ";
    private const int Counted = 32_801;

    private readonly SqliteConnection _database = new("Data Source=:memory:");
    private readonly List<string> _warnings = [];

    public SqliteTests() => _database.Open();

    public void Dispose() => _database.Dispose();

    [Fact]
    public void Values_decide_the_types_although_the_first_row_is_null()
    {
        Frame frame = Query("""
            SELECT column1 AS whole, column2 AS mixed, column3 AS word, column4 AS id, column5 AS bytes, NULL AS gap
            FROM (VALUES (NULL, NULL, NULL, NULL, NULL), (1, 2, 'NA', 9007199254740993, x'0102'), (-3, 2.5, '007', 4, NULL))
            """);

        frame.Schema.Select(field => field.TypeName).Should().Equal("integer", "number", "text", "integer", "text", "number");
        frame.ToIntegers("whole").Should().Equal(null, 1, -3);
        frame.ToNumbers("mixed").Should().Equal(double.NaN, 2, 2.5);
        frame.ToTexts("word").Should().Equal(null, "NA", "007");
        frame.ToIntegers("id").Should().Equal(null, 9007199254740993, 4);
        frame.ToTexts("bytes").Should().Equal(null, "AQI=", null);
        frame.CountMissing()[^1].Should().Be(3);
        _warnings.Should().BeEmpty();
    }

    [Fact]
    public void Declared_dates_and_flags_get_their_types_and_other_text_on_request()
    {
        const string Table = """
            CREATE TABLE t (day DATE, seen DATETIME, paid BOOLEAN, plain TEXT);
            INSERT INTO t VALUES ('2024-01-05', '2024-01-05 13:30:00.25', 1, '2024-03-01 08:00:00'), (NULL, NULL, 0, NULL);
            SELECT * FROM t
            """;

        Frame frame = Query(Table);
        Frame asked = Query("SELECT plain, 'word' FROM t", new ReadOptions { DateFormat = "ymd" });

        frame.Schema.Select(field => field.TypeName).Should().Equal("date", "timestamp", "boolean", "text");
        frame.ToDates("day").Should().Equal(new DateOnly(2024, 1, 5), null);
        frame.ToDateTimes("seen").Should().Equal(new DateTime(2024, 1, 5, 13, 30, 0, 250), null);
        frame.ToBooleans("paid").Should().Equal(true, false);
        asked.Schema.Select(field => field.TypeName).Should().Equal("timestamp", "text");
        asked.ToDateTimes("plain").Should().Equal(new DateTime(2024, 3, 1, 8, 0, 0), null);
    }

    [Fact]
    public void Markers_among_numbers_are_missing_and_other_text_makes_the_column_text()
    {
        Frame frame = Query("SELECT column1 AS price, column2 AS size FROM (VALUES ('', 38), (1.5, 'XL'), ('NA', 0.25))");

        frame.ToNumbers("price").Should().Equal(double.NaN, 1.5, double.NaN);
        frame.ToTexts("size").Should().Equal("38", "XL", "0.25");
        _warnings.Should().ContainSingle().Which.Should().Match("*'size' has numbers, but row 2 holds the text 'XL'*");
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1L)]
    public void A_late_value_changes_the_type_of_earlier_partitions_in_memory_and_on_disk(long? cacheBytes)
    {
        const string Columns = """
            SELECT iif(n = 32790, 0.5, n) AS half, iif(n = 32790, 9007199254740993, n) AS id, iif(n = 32790, 'x', n) AS word,
                iif(n = 32790, 'late', NULL) AS late FROM t
            """;
        IEnumerable<int> rows = Enumerable.Range(0, Counted);

        Frame frame = Query(Counting + Columns, job: new Job { Engine = new LocalEngine(2, cacheBytes) });

        frame.RowOffsets().Should().Equal(0, 32_768, Counted);
        Assert.Equal(rows.Select(n => n == 32790 ? 0.5 : n), frame.ToNumbers("half"));
        Assert.Equal(rows.Select(n => (long?)(n == 32790 ? 9007199254740993 : n)), frame.ToIntegers("id"));
        Assert.Equal(rows.Select(n => n == 32790 ? "x" : n.ToString(CultureInfo.InvariantCulture)), frame.ToTexts("word"));
        Assert.Equal(rows.Select(n => n == 32790 ? "late" : null), frame.ToTexts("late"));
    }

    [Fact]
    public void Names_are_made_unique_and_a_result_without_rows_keeps_its_columns()
    {
        Frame frame = Query("""CREATE TABLE t (a INTEGER, b TEXT, c REAL); SELECT a, b AS a, c AS "" FROM t""");

        frame.Schema.Select(field => $"{field}").Should().Equal("a: integer", "a_2: text", "_c2: number");
        frame.Collect().RowCount.Should().Be(0);
    }

    [Fact]
    public void A_statement_without_rows_and_a_closed_reader_are_refused()
    {
        using DbDataReader closed = Run("SELECT 1");
        closed.Close();

        FluentActions.Invoking(() => Query("CREATE TABLE t (a)")).Should().Throw<BadDataException>().WithMessage("*has no columns*");
        FluentActions.Invoking(() => Frame.Read(closed)).Should().Throw<BadDataException>().WithMessage("*reader is closed*");
    }

    [Fact]
    public async Task Cancellation_stops_an_endless_query()
    {
        using var cancellation = new CancellationTokenSource();
        long last = 0;
        _database.CreateFunction("watch", (long n) =>
        {
            last = n;
            if (n == 100)
            {
                cancellation.Cancel();
            }

            return n;
        });
        using DbDataReader rows = Run("WITH RECURSIVE t(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM t) SELECT watch(n) FROM t");
        var job = new Job { Cancellation = cancellation.Token };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Frame.ReadAsync(rows, job: job));

        last.Should().Be(100);
    }

    [Fact]
    public async Task A_model_is_the_same_as_from_arrays_and_reads_rows_whose_types_are_open()
    {
        double[] x = Make.Values(40, row => row / 4.0);
        DateOnly[] days = [.. Enumerable.Range(0, 40).Select(row => new DateOnly(2024, 1, 1).AddDays(row * 3 % 40))];
        Frame arrays = Frame.FromColumns(("x", x), ("day", days), ("label", Make.Values(40, row => (row * row) + 0.5)));
        var pipeline = new Pipeline(new TableFeaturizer(), new LinearRegression { RegParam = 0.1 });
        Frame table = Query("""
            CREATE TABLE flats (x REAL, day DATE, label REAL);
            WITH RECURSIVE t(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM t WHERE n < 39)
            INSERT INTO flats SELECT n / 4.0, date('2024-01-01', (n * 3 % 40) || ' days'), n * n + 0.5 FROM t;
            SELECT * FROM flats
            """);
        using DbDataReader open = Run("SELECT NULL AS x, '2024-01-09' AS day");

        PipelineModel model = pipeline.Fit(table);
        Frame fresh = await model.ReadAsync(open);

        model.Transform(table).ToNumbers("prediction").Should().Equal(pipeline.Fit(arrays).Transform(arrays).ToNumbers("prediction"));
        fresh.Schema.Select(field => field.TypeName).Should().Equal("number", "date");
        model.Transform(fresh).ToNumbers("prediction").Should().ContainSingle(value => double.IsFinite(value));
    }

    private SqliteDataReader Run(string sql) => new SqliteCommand(sql, _database).ExecuteReader();

    private Frame Query(string sql, ReadOptions? options = null, Job? job = null)
    {
        using DbDataReader rows = Run(sql);
        return Frame.Read(rows, options, (job ?? new Job()) with { Warn = _warnings.Add });
    }
}

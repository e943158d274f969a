using SparkMl.DuckDb;

namespace SparkMl.Tests.DuckDb;

public sealed class OrderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("SELECT range + 1, THREADS FROM range(9) WHERE range > 2 LIMIT 4", 3)]
    [InlineData("SELECT range % 3, avg(range), count(DISTINCT range), THREADS FROM range(9) GROUP BY 1", 3)]
    [InlineData("WITH t AS (FROM range(9)) SELECT range, count(*) AS n, THREADS FROM t a JOIN t b USING (range) GROUP BY 1 ORDER BY n", 3)]
    [InlineData("SELECT DISTINCT range % 3, THREADS FROM range(9)", 3)]
    [InlineData("SELECT range % 3, sum(range / 3), THREADS FROM range(9) GROUP BY 1", 1)]
    [InlineData("SELECT range % 3, first(range), THREADS FROM range(9) GROUP BY 1", 1)]
    [InlineData("SELECT range::VARCHAR COLLATE NOCASE, count(*), THREADS FROM range(9) GROUP BY 1", 1)]
    [InlineData("SELECT range % 3, count(*) AS n, THREADS FROM range(9) GROUP BY 1 ORDER BY n LIMIT 2", 1)]
    [InlineData("SELECT DISTINCT ON (range % 3) range, THREADS FROM range(9)", 1)]
    [InlineData("SELECT lag(range) OVER (ORDER BY range % 3), THREADS FROM range(9)", 1)]
    [InlineData("SELECT random() AS r, THREADS FROM range(9)", 1)]
    public void Threads_are_used_only_where_they_change_nothing(string query, int threads) =>
        ThreadsOf(query, new SqlOptions()).Should().Be(threads);

    [Fact]
    public void A_query_that_need_not_be_repeatable_gets_all_threads() =>
        ThreadsOf("SELECT THREADS FROM range(9) ORDER BY range % 3", new SqlOptions { Repeatable = false }).Should().Be(3);

    [Fact]
    public void Groups_keep_the_order_that_was_asked_for_and_their_columns_break_ties()
    {
        Frame rows = Sql.Query("""
            SELECT word, nullif(count(*), 3) AS n FROM unnest(string_split('d b c a c b e e e f', ' ')) t(word)
            GROUP BY word ORDER BY n DESC NULLS FIRST
            """);

        rows.ToTexts("word").Should().Equal("e", "b", "c", "a", "d", "f");
    }

    [Fact]
    public void A_join_does_not_depend_on_how_a_frame_is_cut()
    {
        const string Query = "SELECT a.i, b.i AS j FROM data a JOIN data b ON a.i % 2000 = b.i % 2000";
        Frame data = Frame.FromColumns(("i", Enumerable.Range(0, 6000).ToArray()));

        Fingerprint(TableTests.Query(Query, data.Repartition(11))).Should().Be(Fingerprint(TableTests.Query(Query, data)));
    }

    [SlowFact]
    public void Every_kind_of_query_gives_the_same_bits_on_any_threads()
    {
        string folder = _folder.PathOf("parts");
        Directory.CreateDirectory(folder);
        for (int part = 0; part < 6; part++)
        {
            Frame rows = Sql.Query($"SELECT i, (hash(i) % 5000)::INT AS k, sin(i) AS x FROM range({part}00000, {part}99999) t(i)");
            rows.Write(Path.Combine(folder, $"{part}.parquet"));
            rows.Write(Path.Combine(folder, $"{part}.csv"));
        }

        string[] queries =
        [
            "FROM T WHERE x > 0",
            "SELECT unnest([i, k]) FROM T WHERE k < 99 LIMIT 15000 OFFSET 9",
            "SELECT k, count(*) AS n, avg(i), min(i) FROM T GROUP BY k ORDER BY n",
            "SELECT DISTINCT k, i % 7 FROM T",
            "SELECT k, sum(x), stddev(x), string_agg(i % 3) FROM T GROUP BY k",
            "SELECT a.i, b.i FROM T a JOIN T b ON a.k = b.i",
            "SELECT i, lag(x) OVER (PARTITION BY k % 50 ORDER BY k) FROM T",
            "FROM T ORDER BY k LIMIT 70000",
            "FROM T WHERE k < 50 UNION ALL FROM T WHERE k > 4950",
            "SELECT i, random() FROM T",
            "FROM T USING SAMPLE 100",
        ];
        foreach (string query in queries.SelectMany(query => new[] { "parquet", "csv" }.Select(format =>
            query.Replace(" T", $" '{folder}/*.{format}'", StringComparison.Ordinal))))
        {
            new[] { 1, 2, 7 }.Select(threads => Fingerprint(Sql.Query(query, job: On(threads)))).Distinct().Should().ContainSingle(query);
        }
    }

    [SlowFact]
    public void A_sort_beyond_both_budgets_goes_through_the_disk()
    {
        const int Rows = 6_000_000;
        var job = new Job { Engine = new LocalEngine(threads: 2, cacheBytes: 1 << 20) };

        Frame rows = Sql.Query($"FROM range({Rows}) ORDER BY range * 7 % {Rows}", null, job, new SqlOptions { MemoryBytes = 48 << 20 });

        rows.ToNumbers("range").Select(i => i * 7 % Rows).SequenceEqual(Enumerable.Range(0, Rows).Select(i => (double)i)).Should().BeTrue();
    }

    private static Job On(int threads) => new() { Engine = new LocalEngine(threads) };

    private static double ThreadsOf(string query, SqlOptions options)
    {
        string asking = query.Replace("THREADS", "current_setting('threads') AS threads", StringComparison.Ordinal);
        return Sql.Query(asking, null, On(3), options).ToNumbers("threads")[0];
    }

    private static ulong Fingerprint(Frame frame)
    {
        ulong hash = 0;
        frame.ForEachPartition(rows => hash = rows.Stored.Aggregate(hash, Add));
        return hash;

        static ulong Add(ulong hash, Column column) =>
            Enumerable.Range(0, column.RowCount).Aggregate(hash, (sum, row) => (sum * 31) + column.Hash(row));
    }
}

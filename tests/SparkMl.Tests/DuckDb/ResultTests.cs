using SparkMl.DuckDb;

namespace SparkMl.Tests.DuckDb;

public sealed class ResultTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_type_becomes_one_of_ours_and_may_be_null()
    {
        (string Value, string Type, string? Text)[] cases =
        [
            ("-3::TINYINT", "integer", "-3"),
            ("4000000000::UINTEGER", "integer", "4000000000"),
            ("9007199254740993", "integer", "9007199254740993"),
            ("12::HUGEINT", "integer", "12"),
            ("12345678901234567::DECIMAL(38, 0)", "integer", "12345678901234567"),
            ("18446744073709551615::UBIGINT", "text", "18446744073709551615"),
            ("0.1::FLOAT", "number", "0.1"),
            ("0.1::DOUBLE", "number", "0.1"),
            ("12.34::DECIMAL(20, 2)", "number", "12.34"),
            ("true", "boolean", "true"),
            ("'Zürich, the longer name'", "text", "Zürich, the longer name"),
            ("''", "text", ""),
            ("'b'::ENUM('a', 'b')", "text", "b"),
            ("DATE '1969-12-31'", "date", "1969-12-31"),
            ("DATE 'infinity'", "date", null),
            ("TIME '13:30:05.25'", "time", "13:30:05.25"),
            ("'13:30:05.000000001'::TIME_NS", "time", "13:30:05.000000001"),
            ("TIMESTAMP_S '2024-01-05 13:30:05'", "timestamp", "2024-01-05 13:30:05"),
            ("TIMESTAMP_MS '2024-01-05 13:30:05.5'", "timestamp", "2024-01-05 13:30:05.5"),
            ("TIMESTAMP_NS '2024-01-05 13:30:05.000000001'", "timestamp", "2024-01-05 13:30:05.000000001"),
            ("TIMESTAMP '-infinity'", "timestamp", null),
            ("TIMESTAMPTZ '2024-01-05 13:30:00+02'", "timestamp", "2024-01-05 11:30:00Z"),
            ("['a', NULL]", "tokens", """["a",null]"""),
            ("INTERVAL 3 DAY", "text", "3 days"),
            ("'ab'::BLOB", "text", "YWI="),
            ("MAP {'a': 1}", "text", "{a=1}"),
            ("[[1], [2]]", "text", "[[1], [2]]"),
        ];
        string columns = string.Join(", ", cases.Select((one, i) => $"CASE WHEN range = 0 THEN {one.Value} END AS c{i}"));

        Partition rows = Sql.Query($"SELECT {columns} FROM range(2)").Collect();

        rows.Schema.Select(field => field.TypeName).Should().Equal(cases.Select(one => one.Type));
        cases.Select((_, i) => rows.AsWritten(i)[0]).Should().Equal(cases.Select(one => one.Text));
        rows.Stored.Should().OnlyContain(column => column.IsMissing(1));
    }

    [Fact]
    public void Names_are_made_unique_and_structures_give_their_members()
    {
        Frame rows = Sql.Query("SELECT 1 AS a, 2 AS a, 3 AS A, {'x': 4, 'y': {'z': 5}} AS s, (6, 7) AS t, [8, 9]::FLOAT[2] AS v; -- end");

        rows.Schema.Names.Should().Equal("a", "a_2", "A", "s.x", "s.y.z", "t.1", "t.2", "v");
        rows.Collect().Columns.SelectMany(column => ((NumericColumn)column).ToArray()).Should().Equal(1, 2, 3, 4, 5, 6, 7, 8, 9);
        rows.Schema["v"].Type.Should().Be(ColumnType.FloatVector);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(3, 0L)]
    public void Late_rows_decide_a_column_whether_it_is_held_or_spooled(int threads, long? cacheBytes)
    {
        const int Late = 60_000;
        var job = new Job { Engine = new LocalEngine(threads, cacheBytes) };
        long[] ids = [.. Enumerable.Range(0, Late + 9).Where(i => i % 7 != 0).Select(i => (long)i)];

        Frame rows = Sql.Query(
            $"""
            SELECT nullif(i % 300, 5) AS small, if(i > {Late}, i + (1::BIGINT << 60), i) AS long,
                if(i > {Late}, i + (1::HUGEINT << 70), i) AS huge, 'word ' || nullif(i % 50, 3) AS word, 'a rather long id ' || i AS id,
                if(i > {Late}, [i, NULL], NULL) AS pair
            FROM range({Late + 9}) t(i) WHERE i % 7 <> 0
            """,
            job: job);

        rows.RowOffsets().Should().Equal(0, 32_768, ids.Length);
        Same(rows.ToNumbers("small"), ids.Select(i => i % 300 == 5 ? double.NaN : i % 300));
        Same(rows.ToTexts("long"), ids.Select(i => $"{(i > Late ? i + (1L << 60) : i)}"));
        Same(rows.ToTexts("huge"), ids.Select(i => $"{(i > Late ? i + (Int128.One << 70) : i)}"));
        Same(rows.ToTexts("word"), ids.Select(i => i % 50 == 3 ? null : $"word {i % 50}"));
        Same(rows.ToTexts("id"), ids.Select(i => $"a rather long id {i}"));
        Same(rows.Select("pair").Collect().Numbers(0).ToArray(), ids.SelectMany(i => new[] { i > Late ? i : double.NaN, double.NaN }));
    }

    [Fact]
    public void A_result_without_rows_has_its_columns()
    {
        Frame rows = Sql.Query("SELECT 1 AS a, 'x' AS b WHERE false");

        rows.Schema.Select(field => $"{field}").Should().Equal("a: integer", "b: text");
        rows.Collect().RowCount.Should().Be(0);
    }

    [Fact]
    public void Missing_vectors_take_no_room_before_a_long_one()
    {
        Frame rows = Sql.Query("SELECT CASE WHEN range = 30720 THEN list_resize([1], 70000, 1) END AS v FROM range(30721)");

        rows.Schema["v"].Width.Should().Be(70_000);
        rows.Count().Should().Be(30_721);
    }

    [Fact]
    public void Files_are_joined_and_the_result_outlives_them_on_any_engine()
    {
        string csv = _folder.Write("it's.csv", "id,zip\n1,00501\n2,10001\n").Replace("'", "''", StringComparison.Ordinal);
        string json = _folder.Write("b.json", """{"id": 2, "tags": ["x"]}""");
        string parquet = _folder.PathOf("c.parquet");
        Frame.FromColumns(("id", new[] { 2, 1 }), ("kg", new[] { 0.5, 1.5 })).Write(parquet);
        var workers = new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers: 2) };

        Frame rows = Sql.Query($"FROM '{csv}' LEFT JOIN '{json}' USING (id) JOIN '{parquet}' USING (id) ORDER BY id", job: workers);
        File.Delete(parquet);

        rows.ToTexts("zip", workers).Should().Equal("00501", "10001");
        rows.ToTexts("tags", workers).Should().Equal(null, """["x"]""");
        rows.ToNumbers("kg", workers).Should().Equal(1.5, 0.5);
    }

    // Assertions on long lists are slow, so this one compares them first.
    private static void Same<T>(T[] actual, IEnumerable<T> expected) => actual.SequenceEqual(expected).Should().BeTrue();
}

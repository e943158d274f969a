using SparkMl.DuckDb;

namespace SparkMl.Tests.DuckDb;

public sealed class TableTests
{
    [Fact]
    public void A_file_that_we_read_has_the_types_that_describe_shows()
    {
        Frame data = Frame.Read(new MemoryStream("""
            zip;price;day;at;ok;id;tags;town
            00501;$1,204.50;25.01.2024;2024-01-05 13:30+02:00;TRUE;9007199254740993;"[""a""]";Zürich am Zürichsee
            NA;-;-;;;;;
            """u8.ToArray()));
        List<string> warnings = [];

        Frame types = Query("SELECT column_type FROM (DESCRIBE data)", data);
        Partition rows = Query("FROM data", data, new Job { Warn = warnings.Add }).Collect();

        types.ToTexts("column_type").Should()
            .Equal("DOUBLE", "DOUBLE", "DATE", "TIMESTAMP WITH TIME ZONE", "BOOLEAN", "BIGINT", "VARCHAR[]", "VARCHAR");
        rows.Schema.Select(field => field.TypeName).Should().Equal(data.Schema.Select(field => field.TypeName));
        Enumerable.Range(0, rows.Schema.Count).Select(i => rows.AsWritten(i)[0]).Should()
            .Equal("501", "1204.5", "2024-01-25", "2024-01-05 11:30:00Z", "true", "9007199254740993", """["a"]""", "Zürich am Zürichsee");
        rows.Stored.Should().OnlyContain(column => column.IsMissing(1));
        warnings.Should().ContainSingle().Which.Should().Match("Column 'zip' of table 'data' *'00501' loses its leading zeros*");
    }

    [Fact]
    public void A_result_passes_through_another_query_unchanged()
    {
        Frame data = Sql.Query("""
            SELECT (i / 10)::FLOAT AS "a ""b", nullif(i, 7) AS "A ""B", make_timestamp_ns(i) AS ns, epoch_ms(-i)::TIMESTAMP_MS AS ms,
                TIME '01:02:03' AS time, '01:02:03.000000004'::TIME_NS AS fine, if(i % 5 = 0, NULL, [i, nullif(i % 3, 0)]) AS vector,
                if(i % 4 = 0, NULL, [repeat('é', i % 9), NULL][:i % 3]) AS tokens, repeat('é', nullif(i % 9, 8)) AS text
            FROM range(2500) t(i)
            """);
        static string[] Lines(Frame frame)
        {
            using var text = new MemoryStream();
            frame.WriteCsv(text);
            return System.Text.Encoding.UTF8.GetString(text.ToArray()).Split('\n')[1..];
        }

        Lines(Query("FROM data", data.Repartition(7))).Should().Equal(Lines(data));
    }

    [Fact]
    public void NaN_is_null_and_sparse_vectors_are_lists()
    {
        Frame data = Frame.FromColumns(("x", new[] { 1, double.NaN }), ("v", new SparseVector[] { new(900, [7], [2]), new(900, [], []) }));

        Frame rows = Query("SELECT count(x) AS n, sum(x) AS x, sum(v[8]) AS v FROM data", data);

        rows.Collect().Columns.Select(column => ((NumericColumn)column)[0]).Should().Equal(1, 1, 2);
    }

    [Fact]
    public void A_frame_may_be_empty_and_its_row_names_stay_no_features()
    {
        var schema = new Schema(Field.Number("index") with { IsRowName = true }, Field.Text("town"));

        Frame rows = Query("FROM data", Frame.From(Partition.Concat(schema, [])));

        rows.Schema.Should().Equal(schema);
        rows.Count().Should().Be(0);
    }

    [Fact]
    public void A_scan_computes_only_the_columns_and_the_partitions_that_it_needs()
    {
        var source = new CountingSource(Field.Number("a"), Field.Number("b"));

        Frame rows = Query("SELECT b FROM data LIMIT 3", Frame.From(source), new Job { Engine = new LocalEngine(threads: 1) });

        rows.Count().Should().Be(3);
        source.Reads.Should().OnlyContain(columns => columns == "b").And.HaveCountLessThan(10);
    }

    [Fact]
    public void A_frame_on_workers_is_joined_to_itself()
    {
        var workers = new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers: 2, threads: 2) };
        Frame data = Frame.FromColumns(("i", Enumerable.Range(0, 5000).ToArray())).Repartition(4);

        Frame rows = Query("SELECT count(*) n, (SELECT count(*) FROM data) m FROM data a JOIN data b ON a.i = 2 * b.i", data, workers);

        rows.ToNumbers("n").Concat(rows.ToNumbers("m")).Should().Equal(2500, 5000);
    }

    [Fact]
    public void The_error_of_a_frame_is_not_changed()
    {
        Frame data = Frame.From(new Partition(new Schema(Field.Of("day", ColumnType.Date)), [new TextColumn(new[] { "soon" })]));

        FluentActions.Invoking(() => Query("FROM data", data))
            .Should().Throw<BadDataException>().WithMessage("Row 1: column 'day'*'soon'*");
    }

    [Fact]
    public void The_names_of_tables_must_differ_in_more_than_case()
    {
        Frame data = Frame.FromColumns(("x", new[] { 1 }));

        FluentActions.Invoking(() => Sql.Query("FROM a", new Dictionary<string, Frame> { ["a"] = data, ["A"] = data }))
            .Should().Throw<ParameterException>().WithMessage("*name of its own*'A'*");
    }

    internal static Frame Query(string query, Frame data, Job? job = null) =>
        Sql.Query(query, new Dictionary<string, Frame> { ["data"] = data }, job);

    private sealed class CountingSource(params Field[] fields) : FrameSource
    {
        private const int Rows = 10_000;

        public List<string> Reads { get; private init; } = [];

        public override Schema Schema { get; } = new(fields);

        public override IReadOnlyList<int> PartitionSizes { get; } = [.. Enumerable.Repeat(Rows, 100)];

        public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation)
        {
            Reads.Add(string.Join(',', Schema.Names));
            return [.. Schema.Select(_ => NumericColumn.Of(new byte[Rows]))];
        }

        public override FrameSource Narrow(IReadOnlyList<string> columns) =>
            new CountingSource([.. columns.Select(name => Schema[name])]) { Reads = Reads };
    }
}

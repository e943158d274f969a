using System.Net;
using System.Net.Sockets;
using SparkMl.DuckDb;

namespace SparkMl.Tests.DuckDb;

public sealed class RefusalTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("SELECT 'äö', 1 +\n  FROM x", 19, "Parser Error: syntax error at or near \"FROM\" (line 2, column 3, at 'FROM x')")]
    [InlineData("SELECT 'äö', rang FROM range(3);", 13, "Binder Error: *\"rang\"*\"range\" (line 1, column 14, at 'rang FROM range(3)')")]
    [InlineData("SELECT if(range < 90000, '1', 'x')::INT FROM range(90001)", 34, "Conversion Error: *'x'*(line 1, column 35, at '::INT*")]
    [InlineData("FROM 'no such file.csv'", null, "IO Error: No files found*no such file.csv*")]
    [InlineData("FROM read_xlsx('a.xlsx')", null, "*excel extension. SparkMl loads no extension.*")]
    [InlineData("SELECT $1", null, "The query has parameters*")]
    [InlineData(" -- nothing", null, "*No statement*")]
    [InlineData("PIVOT (SELECT 1 AS a) ON a", null, "*PIVOT*lists its values*")]
    public void A_wrong_query_says_why_and_where(string query, int? position, string message) =>
        FluentActions.Invoking(() => Sql.Query(query)).Should().Throw<QueryException>().WithMessage(message)
            .Which.Position.Should().Be(position);

    [Theory]
    [InlineData("COPY (SELECT 1) TO 'PATH'")]
    [InlineData("SELECT 1; COPY (SELECT 1) TO 'PATH'")]
    [InlineData("EXPLAIN ANALYZE COPY (SELECT 1) TO 'PATH'")]
    [InlineData("EXPORT DATABASE 'PATH'")]
    [InlineData("INSTALL 'PATH'")]
    public void Other_statements_are_refused_before_they_do_anything(string statement)
    {
        FluentActions.Invoking(() => Sql.Query(statement.Replace("PATH", _folder.PathOf("out"), StringComparison.Ordinal)))
            .Should().Throw<QueryException>().WithMessage("Only *query*");

        Directory.GetFileSystemEntries(_folder.Root).Should().BeEmpty();
    }

    [Fact]
    public void Semicolons_in_text_and_comments_end_nothing() =>
        Sql.Query("SELECT ';' -- a; b\n || /* ; */ ';' AS s;;").ToTexts("s").Should().Equal(";;");

    [Fact]
    public void Nothing_is_downloaded_or_left_behind_and_the_zone_is_UTC()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        Dictionary<string, string?> settings = Sql.Query("SELECT name, value FROM duckdb_settings()")
            .ToObjects(row => (Name: row.GetText("name")!, Value: row.GetText("value"))).ToDictionary();

        settings["autoinstall_known_extensions"].Should().Be("false");
        settings["autoload_known_extensions"].Should().Be("false");
        settings["TimeZone"].Should().Be("UTC");
        settings["temp_directory"].Should().StartWith(Path.GetTempPath()).And.Be(settings["custom_extension_repository"]);
        Directory.Exists(settings["temp_directory"]).Should().BeFalse();
        string host = $"{server.LocalEndpoint}";
        foreach (string path in new[] { $"https://{host}/a.csv", $"s3://b/a.parquet?s3_endpoint={host}&s3_url_style=path" })
        {
            FluentActions.Invoking(() => Sql.Query($"FROM '{path}'")).Should().Throw<QueryException>()
                .WithMessage("*httpfs*pass this one as a named frame, or with --data*");
        }

        server.Pending().Should().BeFalse();
    }

    [Fact]
    public void Lists_of_numbers_must_be_equally_long() =>
        FluentActions.Invoking(() => Sql.Query("SELECT range(range) AS v FROM range(3)")).Should().Throw<BadDataException>()
            .WithMessage("The query's result: row 3, column 'v': it holds 2 values instead of 1.*list_resize*");

    [Fact]
    public void Cancellation_stops_a_query_that_would_never_end()
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));
        var job = new Job { Cancellation = stop.Token };

        FluentActions.Invoking(() => Sql.Query("SELECT max(hash(range)) FROM range(1e17::BIGINT)", job: job))
            .Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void What_cannot_fit_is_too_large() =>
        FluentActions.Invoking(() => Sql.Query("SELECT len(list(range)) FROM range(9000000)", options: new() { MemoryBytes = 4 << 20 }))
            .Should().Throw<JobTooLargeException>().WithMessage("The query needs more memory*");
}

using System.Diagnostics;
using SparkMl.Hdfs;

namespace SparkMl.Storage.Tests;

public sealed class HdfsTests
{
    private const string Token = "HgAGdGVzdGVy";

    private static readonly string Spark = Path.Combine(RealServers.Cache, "spark");

    private readonly Wire _wire = new();

    [HadoopFact]
    public void Hadoops_own_client_takes_the_server_for_HDFS_and_sees_the_same_files()
    {
        using var server = new WebHdfsServer(_wire);
        var system = new HdfsFileSystem(new HdfsSettings());
        Write(system, $"{server.Root}/ours/a b=c.txt");
        string jars = Directory.GetDirectories($"{Spark}/lib", "python3.??").Select(lib => $"{lib}/site-packages/pyspark/jars/*").First();
        string program = Path.Combine(AppContext.BaseDirectory, "Servers/HadoopClient.java");

        string seen = new ProcessStartInfo($"{Spark}/lib/jvm/bin/java", ["-cp", jars, program, server.Root]).Run().Succeeded();

        seen.Should().Be("world\nfalse true\n10 10\n7 true\nnot found\n");
        system.List($"{server.Root}/theirs").Should().HaveCount(10);
        Read(system, $"{server.Root}/theirs/0").Should().Be("file 11");
    }

    [Fact]
    public void The_token_goes_only_to_the_configured_server()
    {
        var strangersWire = new Wire();
        using var own = new WebHdfsServer(_wire) { Token = Token };
        using var stranger = new WebHdfsServer(strangersWire) { Token = Token };
        var system = new HdfsFileSystem(new HdfsSettings { Url = own.Url, Token = Token });
        var unbound = new HdfsFileSystem(new HdfsSettings { Token = Token });

        Write(system, "hdfs://any-name:8020/a");

        Read(system, $"{own.Root}/a").Should().Be("hello world");
        system.Resolve("hdfs:///a").Should().Be(system.Resolve($"{own.Root}/a"));
        system.Invoking(it => it.Find($"{stranger.Root}/a")).Should().Throw<IOException>().WithMessage("*wants a valid delegation token*");
        unbound.Invoking(it => it.Find($"{stranger.Root}/a")).Should().Throw<IOException>().WithMessage("*SPARKML_WEBHDFS_URL names*");
        strangersWire.Calls.Should().ContainSingle().Which.Query.Should().NotContain(Token);
    }

    [Fact]
    public void A_token_that_the_server_quotes_is_not_shown()
    {
        using var server = new WebHdfsServer(_wire) { Token = "another" };
        var system = new HdfsFileSystem(new HdfsSettings { Url = server.Url, Token = Token });

        Assert.ThrowsAny<IOException>(() => system.Find("hdfs:///a")).ToString().Should().Contain("InvalidToken").And.NotContain(Token);
    }

    [Fact]
    public void Of_several_name_nodes_the_active_one_is_found()
    {
        using var standby = new WebHdfsServer(_wire) { IsStandby = true };
        using var active = new WebHdfsServer(_wire);
        var system = new HdfsFileSystem(new HdfsSettings { Url = $"{Fence.Nowhere},{standby.Url},{active.Url}", User = "ada" });

        Write(system, "hdfs:///a");

        Read(system, "hdfs:///a").Should().Be("hello world");
        _wire.Calls.Should().OnlyContain(call => call.Query.Contains("user.name=ada"));
    }

    [Fact]
    public void A_gateway_without_pages_or_overwriting_serves_too()
    {
        using var server = new WebHdfsServer(_wire) { IsGateway = true };
        var system = new HdfsFileSystem(new HdfsSettings { Url = $"{server.Url}/webhdfs/v1/" });
        system.Write("hdfs:///f/a", _ => { }, default);

        Write(system, "hdfs:///f/a");

        system.List("hdfs:///f").Should().ContainSingle().Which.Length.Should().Be(11);
    }

    [Fact]
    public void A_server_of_another_kind_or_none_at_all_is_an_error_that_says_so()
    {
        using var page = new LoopbackServer(_wire, http => http.Response.Body.WriteAsync("<html>"u8.ToArray()).AsTask());
        Action Find(string url) => () => new HdfsFileSystem(new HdfsSettings { Url = url }, TimeSpan.Zero).Find("hdfs:///a");

        Find(page.Url).Should().Throw<IOException>().WithMessage("Cannot read hdfs:///a: *is not that of WebHDFS.");
        Find(Fence.Nowhere).Should().Throw<IOException>().WithMessage("Cannot read hdfs:///a: the connection*127.0.0.1:1*");
    }

    private static void Write(FileSystem system, string path) => system.Write(path, stream => stream.Write("hello world"u8), default);

    private static string Read(FileSystem system, string path)
    {
        using var reader = new StreamReader(system.OpenRead(path));
        return reader.ReadToEnd();
    }

    private sealed class HadoopFactAttribute : FactAttribute
    {
        public HadoopFactAttribute() =>
            Skip = File.Exists($"{Spark}/lib/jvm/bin/java") ? SlowFactAttribute.SkipReason : "It needs the jars of '.ci/spark install'.";
    }
}

using System.Net;
using System.Net.Sockets;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary>What the options for a live Spark do without one.</summary>
public sealed class SparkOptionTests : IDisposable
{
    private const string Token = "s3cr3t";

    // It holds a port, and refuses every connection to it.
    private readonly Socket _deaf = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly TempFolder _folder = new();

    public SparkOptionTests() => _deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    private string Address => $"sc://{_deaf.LocalEndPoint}";

    public void Dispose()
    {
        _deaf.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("predict --model m", "Give --data, or --spark with --table or --sql*")]
    [InlineData("paths --source 1", "Give --edges, or --spark with --table or --sql*")]
    [InlineData("describe --table t", "--table needs --spark.*")]
    [InlineData("describe --spark SC --data d", "--spark needs --table or --sql.*")]
    [InlineData("describe --spark SC --model m", "--spark needs --table or --sql.*")]
    [InlineData("describe --spark SC --data d --sql q", "--data and --sql contradict*")]
    [InlineData("describe --spark SC --table t --sql q", "--table and --sql contradict*")]
    [InlineData("describe --spark SC --table t --separator ,", "--separator needs --data.*")]
    [InlineData("describe --spark http://host --table t", "*sc://*")]
    [InlineData("describe --spark SC --table a..b", "*'a..b'*")]
    [InlineData("predict --model m --data d --output-table t", "--output-table needs --spark.*")]
    [InlineData("predict --model m --spark SC --data d --output-table t --output o", "--output-table and --output contradict*")]
    [InlineData("predict --model m --spark SC --data d --output-table t --on-spark", "--on-spark needs --table or --sql.*")]
    [InlineData("predict --model m --spark SC --table t --save-mode append", "--save-mode needs --output-table.*")]
    [InlineData("evaluate --model m --spark SC --table t --runner r", "--runner needs --on-spark.*")]
    [InlineData("fit --stage knn --model m --spark SC --table t --workers 2", "--workers needs --on-spark.*")]
    [InlineData("fit --stage knn --model m --spark SC --table t --on-spark --partitions 2", "--on-spark and --partitions contradict*")]
    [InlineData("fit --stage knn --model m --spark SC --table t --on-spark --cluster DEAF", "--on-spark and --cluster contradict*")]
    [InlineData("tune --stage knn --model m --data d --validation-table v", "--validation-table needs --spark.*")]
    [InlineData("paths --spark SC --table t --source 1 --max-id 5", "--max-id needs --edges.*")]
    public void Options_that_do_not_fit_together_are_a_wrong_call(string call, string message) => Call(call).ShouldFail(2, message);

    [Theory]
    [InlineData("describe SC/;token=TOKEN")]
    [InlineData("describe --sprak=SC/;use_ssl=true;token=TOKEN")]
    [InlineData("describe --spark SC --table t --token TOKEN")]
    [InlineData("describe --spark SC --table t --token=TOKEN")]
    [InlineData("describe --spark SC --table t token=TOKEN")]
    [InlineData("describe --spark SC/;token=TOKEN --spark SC/;token=TOKEN --table t")]
    [InlineData("describe --spark SC/;token=TOKEN;use_ssl=perhaps --table t")]
    [InlineData("describe --spark SC/;TOKEN --table t")]
    [InlineData("describe --data x --threads SC/;token=a'TOKEN")]
    [InlineData("describe --data x --decimal SC/;x-api-key=TOKEN")]
    [InlineData("describe --data SC/;token=TOKEN")]
    [InlineData("describe --model SC/;token=TOKEN")]
    [InlineData("SC/;token=TOKEN")]
    public void A_mistake_never_shows_the_token(string call)
    {
        Exit exit = Call(call);

        exit.Error.Should().StartWith("error: ");
        (exit.Output + exit.Error).Should().NotContain(Token);
    }

    [Fact]
    public void A_server_that_does_not_answer_is_one_line_of_error()
    {
        Exit exit = Call("describe --spark SC/;token=TOKEN --table t");

        exit.ShouldFail(1, $"*{_deaf.LocalEndPoint}*");
        exit.Error.TrimEnd().Should().NotContain("\n").And.NotContain(Token);
    }

    [LinuxFact]
    public void A_command_without_spark_sql_or_a_store_needs_none_of_their_libraries()
    {
        string[] stores = ["AWSSDK.", "Azure.", "SparkMl.S3", "SparkMl.Azure", "SparkMl.Hdfs"];
        string[] formats = ["SparkMl.Excel", "ExcelDataReader", "Apache.Arrow.Compression", "ZstdSharp", "K4os."];
        string[] unneeded =
        [
            "Grpc.", "Google.Protobuf", "SparkMl.Spark.Connect", "SparkMl.Spark.Tasks", "DuckDB.", "SparkMl.DuckDb", .. stores, .. formats,
        ];
        string tool = Directory.CreateDirectory(_folder.PathOf("tool")).FullName;
        foreach (string library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll").Select(path => Path.GetFileName(path)))
        {
            if (library != "sparkml.dll" && !unneeded.Any(name => library.StartsWith(name, StringComparison.Ordinal)))
            {
                File.CreateSymbolicLink(Path.Combine(tool, library), Path.Combine(AppContext.BaseDirectory, library));
            }
        }

        File.Copy(Path.Combine(AppContext.BaseDirectory, "sparkml.dll"), Path.Combine(tool, "sparkml.dll"));
        File.Copy(Path.Combine(AppContext.BaseDirectory, "sparkml.runtimeconfig.json"), Path.Combine(tool, "sparkml.runtimeconfig.json"));
        _folder.Write("d.csv", "src,dst,label\n1,2,a\n2,3,b\n3,1,a\n1,3,b\n");
        Exit Alone(string call) =>
            Run(_folder.Root, "env", [$"XDG_CACHE_HOME={_folder.Root}", "dotnet", "tool/sparkml.dll", .. call.Split(' ')]);

        Alone("fit --data d.csv --stage knn:k=1 --model m").Succeeded();
        Alone("tune --data d.csv --stage knn:k=1|2 --validation d.csv --model m").Succeeded();
        Alone("predict --data d.csv --model m").Lines.Should().HaveCount(5);
        Alone("evaluate --data d.csv --model m").Succeeded();
        Alone("describe --data d.csv").Succeeded();
        Alone("paths --edges d.csv --columns src,dst --source 1").Lines.Should().HaveCount(4);
        Alone($"describe --spark {Address} --table t").Error.Should().Contain("SparkMl.Spark.Connect", "this copy does lack it");
        Alone("describe --data hdfs:///d.csv").ShouldFail(1, "*hdfs:// need the package SparkMl.Hdfs*");
        _folder.Write("d.xlsx", "PK\u0003\u0004");
        Alone("describe --data d.xlsx --sheet 2").ShouldFail(1, "*needs the package SparkMl.Excel*");
    }

    private Exit Call(string call) => Sparkml(call
        .Replace("SC", Address, StringComparison.Ordinal)
        .Replace("DEAF", $"{_deaf.LocalEndPoint}", StringComparison.Ordinal)
        .Replace("TOKEN", Token, StringComparison.Ordinal)
        .Split(' '));
}

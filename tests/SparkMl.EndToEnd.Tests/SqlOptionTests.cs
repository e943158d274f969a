using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary><c>--sql</c> on DuckDB, and <c>sparkml query</c>.</summary>
public sealed class SqlOptionTests : IDisposable
{
    private const string Lagged = "SELECT sold, lag(sold) OVER (ORDER BY day) AS before FROM data QUALIFY before IS NOT NULL";

    private readonly TempFolder _folder = new();
    private readonly string _sales;

    public SqlOptionTests() => _sales = _folder.Write("sales.csv", "day;sold\n3;4,5\n1;0,5\n2;2,5\n4;6,5\n5;-1\n");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_query_joins_our_table_to_a_file_and_the_expressions_see_its_result()
    {
        string days = _folder.Write("days.csv", "day,name\n1,Mon\n2,Tue\n5,Fri\n");
        string[] call =
        [
            "query", "--data", _sales, "--missing", "-1", "--with", "twice=2 * sold", "--where", "name != 'Tue'",
            "--sql", $"SELECT name, sold FROM data JOIN '{days}' USING (day) ORDER BY day",
        ];

        Sparkml(call).Lines.Should().Equal("name,sold,twice", "Mon,0.5,1", "Fri,,");
    }

    [Fact]
    public void The_name_of_the_output_chooses_its_format()
    {
        string output = _folder.PathOf("out.parquet");

        JsonNode result = Sparkml("query", "--sql", "SELECT range / 2 AS half FROM range(3)", "--output", output, "--json").Json;

        Frame.Read(output).Collect().Numbers("half").ToArray().Should().Equal(0, 0.5, 1);
        ((int)result["rows"]!).Should().Be(3);
        result["columns"]!.ToJsonString().Should().Be("""[{"name":"half","type":"number"}]""");
    }

    [Fact]
    public void The_same_query_runs_on_the_files_to_test_and_to_validate_on()
    {
        string later = _folder.Write("later.csv", "day;sold\n7;10\n8;12\n9;17\n");
        string model = _folder.PathOf("m.sparkml");
        string[] learning =
            ["--data", _sales, "--sql", Lagged, "--where", "sold > 0", "--label", "sold", "--stage", "linear", "--model", model, "--json"];

        JsonNode fit = Sparkml(["fit", .. learning, "--test", later]).Json;
        JsonNode tune = Sparkml(["tune", .. learning, "--validation", later, "--metric", "mae"]).Json;

        ((double)fit["test"]!["mae"]!).Should().BeApproximately(1.5, 1e-6);
        ((double)tune["best"]!["score"]!).Should().BeApproximately(1.5, 1e-6);
        Sparkml("predict", "--model", model, "--data", later, "--sql", Lagged, "--columns", "before").Lines[1..]
            .Should().BeEquivalentTo("10", "12");
    }

    [Fact]
    public void A_query_that_would_test_on_its_training_rows_is_refused()
    {
        string training = _folder.Write("data.csv", "x,label\n1,2\n2,4\n3,7\n");
        string later = _folder.Write("later.csv", "x,label\n4,9\n");

        Sparkml("fit", "--data", training, "--test", later, "--sql", $"FROM '{training}' -- the data", "--stage", "linear")
            .ShouldFail(2, "--sql never reads *data.csv, which is its table 'data'.*");
    }

    [Fact]
    public void Paths_take_a_query_or_a_filter()
    {
        string[] paths = ["paths", "--edges", _folder.Write("roads.csv", "src,dst,km\n1,2,5\n2,3,5\n1,3,7\n"), "--source", "1"];

        Sparkml([.. paths, "--sql", "SELECT src, dst, 2 * km AS km FROM data"]).Lines[^1].Should().Be("3,14");
        Sparkml([.. paths, "--where", "km < 7"]).Lines[^1].Should().Be("3,10");
    }

    [Theory]
    [InlineData("FROM 'FOLDER/sales.csv'", "--output would overwrite the input*")]
    [InlineData("-- the day's sales\nFROM read_csv(\"FOLDER/sales.csv\")", "--output would overwrite the input*")]
    [InlineData("FROM 'FOLDER/*.csv'", "--output would write among the parts of the input*")]
    public void A_file_that_a_query_names_is_not_overwritten(string query, string message) =>
        Sparkml("query", "--sql", query.Replace("FOLDER", _folder.Root, StringComparison.Ordinal), "--output", _sales)
            .ShouldFail(2, message);

    [Theory]
    [InlineData(1, "*nothing*", "query", "--sql", "SELECT nothing")]
    [InlineData(2, "--sql has no table 'data'. Give its file with --data*", "query", "--sql", "FROM data")]
    [InlineData(2, "--separator needs --data.*", "query", "--sql", "SELECT 1", "--separator", ";")]
    [InlineData(2, "--on-spark needs --spark.*", "fit", "--sql", "SELECT 1", "--on-spark")]
    [InlineData(2, "--where needs --data or --table or --sql.*", "describe", "--model", "m", "--where", "true")]
    public void A_mistake_names_its_cause(int code, string message, params string[] call) => Sparkml(call).ShouldFail(code, message);
}

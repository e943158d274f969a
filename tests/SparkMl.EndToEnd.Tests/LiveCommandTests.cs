using System.Text;
using System.Text.Json.Nodes;
using SparkMl.Spark;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary>Each command on a table, in this process and on the executors, against the same rows in a file.</summary>
[Collection(LiveSpark.Collection)]
public sealed class LiveCommandTests : IDisposable
{
    private static readonly string[] Costs =
    [
        "readSeconds", "featureSeconds", "searchSeconds", "seconds", "workers",
        "bytesRead", "bytesBroadcast", "bytesExchanged", "peakMemoryBytes",
    ];

    private readonly TempFolder _folder = new();
    private readonly SparkSession _spark = SparkSession.Connect(LiveSpark.Address);
    private readonly string _output = LiveSpark.NewName();
    private readonly string _file;

    public LiveCommandTests()
    {
        int[] rows = [.. Enumerable.Range(0, 60)];
        _file = _folder.PathOf("rows.parquet");
        Frame.FromColumns(
            ("src", Array.ConvertAll(rows, row => row % 20)),
            ("dst", Array.ConvertAll(rows, row => row * 7 % 23)),
            ("weight", Array.ConvertAll(rows, row => 1 + (row % 4 * 0.5))),
            ("the `kind`", Array.ConvertAll(rows, row => row % 11 == 5 ? null : row % 20 + (row % 3) < 10 ? "low" : "high")))
            .WriteParquet(_file);
    }

    private string Model => _folder.PathOf("m.sparkml");

    private string[] FromFile => ["--data", _file];

    private string[] FromSpark => ["--spark", LiveSpark.Address, "--table", $"parquet.`{_file}`"];

    private string[] OnSpark => ["--spark", LiveSpark.Address, "--sql", $"SELECT * FROM parquet.`{_file}`", "--on-spark"];

    private string[] Learning => ["--label", "the `kind`", "--drop-unlabelled", "--model", Model];

    public void Dispose()
    {
        _spark.Execute($"DROP TABLE IF EXISTS {_output}");
        _spark.Dispose();
        _folder.Dispose();
    }

    [SparkTheory]
    [InlineData("fit", "--stage", "forest:numTrees=3")]
    [InlineData("tune", "--stage", "knn:k=1|5", "--folds", "2")]
    public void Learning_gives_the_same_model_and_report_everywhere(params string[] call)
    {
        string report = Report([.. call, .. Learning, .. FromFile]);
        byte[] model = File.ReadAllBytes(Model);

        foreach (string[] rows in new[] { FromSpark, [.. OnSpark, "--workers", "2"] })
        {
            Report([.. call, .. Learning, .. rows]).Should().Be(report);
            File.ReadAllBytes(Model).Should().Equal(model);
        }
    }

    [SparkFact]
    public void Scores_and_answers_are_the_same_everywhere()
    {
        Sparkml(["fit", "--stage", "logistic", .. Learning, .. FromFile]).Succeeded();
        string[] evaluate = ["evaluate", "--model", Model, "--drop-unlabelled", "--weight", "weight"];
        string[] predict = ["predict", "--model", Model, "--columns", "From=src,prediction,probability"];

        foreach (string[] rows in new[] { FromSpark, OnSpark })
        {
            Report([.. evaluate, .. rows]).Should().Be(Report([.. evaluate, .. FromFile]));
            Sparkml([.. predict, .. rows]).Lines.Should().Equal(Sparkml([.. predict, .. FromFile]).Lines);
        }

        Sparkml(["describe", "--json", .. FromSpark]).Json["columns"]!.ToJsonString()
            .Should().Be(Sparkml(["describe", "--json", .. FromFile]).Json["columns"]!.ToJsonString());
    }

    [SparkFact]
    public void Computed_columns_and_filters_mean_the_same_on_the_executors()
    {
        // Spark itself would fail on the division by 0.
        string[] learning =
        [
            "fit", "--with", "low=`the ``kind``` = 'low'", "--with", "src=src / (dst + 1)", "--label", "low", "--features", "src",
            "--where", "src < 5 AND 1 / (weight - 1) > 0", "--drop-unlabelled", "--stage", "logistic", "--model", Model,
        ];
        string[] evaluate = ["evaluate", "--model", Model, "--drop-unlabelled", "--with", "w=2 * weight", "--weight", "w"];
        string[] predict = ["predict", "--model", Model, "--with", "w=2 * weight", "--columns", "src,low,w,probability"];
        string[] filter = ["--where", "src < 1 AND w > 2"];
        string report = Report([.. learning, .. FromFile]);
        byte[] model = File.ReadAllBytes(Model);

        Report([.. learning, .. OnSpark]).Should().Be(report);
        File.ReadAllBytes(Model).Should().Equal(model);
        Report([.. evaluate, .. filter, .. OnSpark]).Should().Be(Report([.. evaluate, .. filter, .. FromFile]));
        Sparkml([.. predict, .. filter, .. OnSpark]).Lines.Should().Equal(Sparkml([.. predict, .. filter, .. FromFile]).Lines);
    }

    [SparkFact]
    public void A_table_is_written_from_a_file_or_on_the_executors_and_replaced_only_on_request()
    {
        Sparkml(["fit", "--stage", "logistic", .. Learning, .. FromFile]).Succeeded();
        Sparkml(["predict", "--model", Model, .. FromFile, "--output", _folder.PathOf("answers.parquet")]).Succeeded();
        string[] answers = Cells(Frame.Read(_folder.PathOf("answers.parquet")));
        string[] predict = ["predict", "--model", Model, "--output-table", _output];

        Sparkml([.. predict, .. FromFile, "--spark", LiveSpark.Address]).Succeeded();
        Sparkml([.. predict, .. OnSpark]).ShouldFail(1, $"The table '{_output}' exists*--save-mode*");
        JsonNode appended = Sparkml([.. predict, .. OnSpark, "--save-mode", "append", "--json"]).Json;

        ((long)appended["rows"]!).Should().Be(answers.Length);
        Cells(_spark.Table(_output)).Should().BeEquivalentTo([.. answers, .. answers]);
        Sparkml([.. predict, .. FromSpark, "--save-mode", "overwrite"]).Succeeded();
        _spark.Execute($"REFRESH TABLE {_output}");
        Cells(_spark.Table(_output)).Should().BeEquivalentTo(answers);
    }

    [SparkFact]
    public void Paths_are_the_same_everywhere()
    {
        string[] paths = ["paths", "--source", "1", "--undirected", "--predecessors"];
        string[] expected = Sparkml([.. paths, "--edges", _file]).Lines;

        Sparkml([.. paths, .. FromSpark]).Lines.Should().Equal(expected);
        Sparkml([.. paths, .. OnSpark, "--output-table", _output]).Succeeded();
        Cells(_spark.Table(_output)).Should().BeEquivalentTo(expected[1..]);
    }

    [SparkFact]
    public void Sparks_failures_are_one_line()
    {
        Exit[] exits =
        [
            Sparkml("describe", "--spark", LiveSpark.Address, "--sql", "SELECT\n(1 +"),
            Sparkml("describe", "--spark", LiveSpark.Address, "--table", $"{_output}; DROP TABLE x"),
            Sparkml("describe", "--spark", LiveSpark.Address, "--sql", "SELECT raise_error(concat('no ', id)) AS x FROM range(1)"),
        ];

        exits[0].ShouldFail(1, "*PARSE_SYNTAX_ERROR*");
        exits[1].ShouldFail(1, "*TABLE_OR_VIEW_NOT_FOUND*");
        exits[2].ShouldFail(1, "*no 0*");
        exits.Should().OnlyContain(exit => exit.Error.Count(letter => letter == '\n') == 1);
    }

    private static string[] Cells(Frame rows)
    {
        using var csv = new MemoryStream();
        rows.WriteCsv(csv);
        return Encoding.UTF8.GetString(csv.ToArray()).TrimEnd('\n').Split('\n')[1..];
    }

    // The report and the warnings, without what the work cost.
    private static string Report(string[] call)
    {
        Exit exit = Sparkml([.. call, "--json"]);
        return WithoutCosts(exit.Json)!.ToJsonString() + exit.Error;
    }

    private static JsonNode? WithoutCosts(JsonNode? node) => node switch
    {
        JsonObject fields => new JsonObject(
            fields.ExceptBy(Costs, field => field.Key).Select(field => KeyValuePair.Create(field.Key, WithoutCosts(field.Value)))),
        JsonArray items => new JsonArray([.. items.Select(WithoutCosts)]),
        _ => node?.DeepClone(),
    };
}

using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed class SparkTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SharedFact]
    public void A_spark_folder_is_a_model_and_parquet_is_data()
    {
        (string model, string data) =
            (SharedData.PathOf("spark/models/3.5.10/banknote.gbt/model"), SharedData.PathOf("spark/parquet/banknote-by-label"));

        Sparkml("predict", "--model", model, "--data", data, "--output", _folder.PathOf("out.parquet")).Succeeded();

        ((double)Sparkml("evaluate", "--model", model, "--data", data, "--json").Json["accuracy"]!).Should().BeGreaterThan(0.95);
        Sparkml("describe", "--model", model).Succeeded().Output.Should().Contain("2. gbt").And.Contain("numTrees: 10");
        Sparkml("describe", "--data", _folder.PathOf("out.parquet")).Lines[0].Should().Be("343 rows, 2 columns");
        Sparkml("fit", "--data", data, "--ignore", "row", "--stage", "knn", "--model", _folder.PathOf("knn")).Succeeded();
    }

    [Fact]
    public void Export_writes_a_folder_or_says_why_not()
    {
        string data = _folder.Write("rows.csv", "x,label\n1,no\n2,no\n3,yes\n4,yes\n");
        (string tree, string knn, string output) = (_folder.PathOf("tree"), _folder.PathOf("knn"), _folder.PathOf("out"));
        Sparkml("fit", "--data", data, "--stage", "tree", "--model", tree).Succeeded();
        Sparkml("fit", "--data", data, "--stage", "knn:k=1", "--model", knn).Succeeded();
        Exit Export(string model, string to, string format = "spark") =>
            Sparkml("export", "--model", model, "--format", format, "--output", to);

        Export(tree, output).Lines.Should().Equal($"Wrote {output}.");
        Export(knn, output).ShouldFail(1, "*cannot be exported*'knn': Spark has no such stage*");
        Export(tree, data).ShouldFail(1, "Cannot write *: it is a file*");
        Export(output, output).ShouldFail(2, "--output must lie apart*");
        Export(tree, _folder.Root).ShouldFail(2, "--output must lie apart*");
        Export(tree, output, "pmml").ShouldFail(2, "*pmml*spark*");

        Sparkml("predict", "--model", output, "--data", data, "--columns", "prediction").Lines[1..]
            .Should().Equal("no", "no", "yes", "yes");
    }

    [Fact]
    public void Types_tell_the_sql_of_a_spark_model_what_its_columns_hold()
    {
        _folder.Write("sql/metadata/part-00000", """
            {"class":"org.apache.spark.ml.feature.SQLTransformer","paramMap":{"statement":"SELECT *, a < b AS c FROM __THIS__"}}
            """);
        string data = _folder.Write("words.csv", "a,b\nx,y\nz,y\n");
        string[] call = ["predict", "--model", _folder.PathOf("sql"), "--data", data, "--columns", "c"];

        Sparkml([.. call, "--types", "a=text,b=text"]).Lines.Should().Equal("c", "true", "false");
        Sparkml([.. call, "--types", "a=word"]).ShouldFail(2, "--types takes*'a=word'*timestamp*");
        Sparkml(call).ShouldFail(1, "*column 'a': 'x' is not a number*");
    }

    [Fact]
    public void Stream_answers_standard_input()
    {
        string[] call = ["stream", "--model", FitLine(), "--columns", "id,x", "--select", "id,prediction"];

        Sparkml(call, input: "a\u00011\nb\u00013\n").Lines.Should().Equal("a\u000110", "b\u000130");
        Sparkml(call, input: "a\t1\t2\n").ShouldFail(1, "Row 1: it has 3 fields*");
    }

    [Fact]
    public void Predict_also_writes_the_column_that_ends_a_pipeline_by_naming_indices()
    {
        string data = _folder.Write("kinds.csv", "x,kind\n1,low\n2,low\n9,high\n");
        var pipeline = new Pipeline(
            new StringIndexer { InputCol = "kind", OutputCol = "label" },
            new VectorAssembler { InputCols = ["x"] },
            new KnnClassifier { K = 1 },
            new IndexToString());
        pipeline.Fit(Frame.Read(data)).Save(_folder.PathOf("m"));

        Sparkml("predict", "--model", _folder.PathOf("m"), "--data", data).Lines
            .Should().Equal("prediction,probability_0,probability_1,predictedLabel", "0,1,0,low", "0,1,0,low", "1,0,1,high");
    }

    private string FitLine()
    {
        Sparkml(
            "fit",
            "--data",
            _folder.Write("line.csv", "x,label\n1,10\n3,30\n"),
            "--stage",
            "knn-regressor:k=1",
            "--model",
            _folder.PathOf("m")).Succeeded();
        return _folder.PathOf("m");
    }

    [SharedFact]
    public void A_model_that_indexes_its_label_is_evaluated_in_the_labels_own_terms()
    {
        (string model, string data) =
            (SharedData.PathOf("spark/models/4.3.0/houses.text-label-forest/model"), SharedData.PathOf("data/houses/train.csv"));
        string[][] pairs = [.. Sparkml("predict", "--model", model, "--data", data, "--columns", "HouseStyle,style").Lines[1..].Select(
            line => line.Split(','))];

        foreach (string[] label in new[] { [], new[] { "--label", "HouseStyle" } })
        {
            JsonNode scores = Sparkml(["evaluate", "--model", model, "--data", data, "--json", .. label]).Json;

            scores["labels"]!.AsArray().Select(name => (string?)name)
                .Should().Equal(pairs.Select(pair => pair[0]).Distinct().Order(StringComparer.Ordinal));
            ((double)scores["accuracy"]!).Should().Be(pairs.Average(pair => pair[0] == pair[1] ? 1 : 0));
        }
    }
}

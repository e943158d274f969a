using System.Globalization;
using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary><c>--with</c> and <c>--where</c>, on houses whose price is 3 times their area.</summary>
public sealed class ComputedOptionTests : IDisposable
{
    private static readonly (int Width, int Depth)[] Houses = [.. Enumerable.Range(0, 40).Select(row => (1 + (row % 8), 1 + (row / 8)))];

    private readonly TempFolder _folder = new();
    private readonly string _train;
    private readonly string _new;
    private readonly string _model;

    public ComputedOptionTests()
    {
        IEnumerable<string> rows = Houses.Select(house => $"{house.Width};{house.Depth};{3 * house.Width * house.Depth}");
        _train = _folder.Write("train.csv", $"width;depth;price\n{string.Join('\n', rows)}\n");
        _new = _folder.Write("new.csv", "width;depth\n2;2\n5;4\n");
        _model = _folder.PathOf("model.sparkml");
    }

    private static string[] Area => ["--with", "area=width * depth"];

    private static string[] Price => ["--label", "price", "--stage", "linear"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_model_computes_its_columns_and_forgets_the_filter()
    {
        JsonNode fit = Learn("fit", [.. Area, .. Price, "--where", "area > 6", "--test", _train, "--json"]).Json;

        ((int)fit["rows"]!).Should().Be(Houses.Count(house => house.Width * house.Depth > 6)).And.Be((int)fit["test"]!["rows"]!);
        fit["columns"]!.AsArray().Select(column => (string?)column!["name"]).Should().Equal("width", "depth", "area");
        Predict(_new, "--columns", "area,prediction").Should().Equal("4 12", "20 60");
        Predict(_new, "--where", "area > 6").Should().Equal("60");
        Predict(_new, "--where", "area > 600").Should().BeEmpty();
        Sparkml("describe", "--model", _model).Output.Should().Contain("width * depth").And.NotContain("area > 6");
        Sparkml(["stream", "--model", _model, "--columns", "width,depth", "--select", "area"], "2\t7\n").Lines.Should().Equal("14");
    }

    [Fact]
    public void A_column_that_replaces_another_is_computed_once()
    {
        string[] replacing = ["--with", "width=width * depth"];
        JsonNode fit = Learn("fit", [.. replacing, .. Price, "--where", "width > 8", "--test", _train, "--json"]).Json;

        ((int)fit["rows"]!).Should().Be(Houses.Count(house => house.Width * house.Depth > 8));
        ((double)fit["test"]!["rmse"]!).Should().BeLessThan(1e-6);
        Predict(_new, [.. replacing, "--where", "width > 3"]).Should().Equal("12", "60");
        Score("predict", _new, "--with", "width=1").ShouldFail(2, "--with: The model computes 'width' itself, as 'width * depth'*");
    }

    [Fact]
    public void A_column_of_the_call_feeds_the_model()
    {
        string renamed = _folder.Write("renamed.csv", "w;depth\n3;2\n");
        Learn("fit", [.. Area, .. Price]).Succeeded();

        Predict(renamed, "--with", "width=w", "--columns", "width,prediction").Should().Equal("3 18");
    }

    [Fact]
    public void Predicting_needs_no_source_of_a_computed_label_or_weight()
    {
        string[] call =
        [
            .. Area, "--with", "dear=CASE WHEN price > 30 THEN 1 WHEN price > 3 THEN 0 END", "--with", "w=1 + dear", "--label", "dear",
            "--stage", "tree:weightCol=w", "--drop-unlabelled",
        ];
        Learn("fit", call).Succeeded();
        JsonNode scores = Score("evaluate", _train, "--drop-unlabelled", "--weight", "w", "--json").Json;

        PipelineModel.Load(_model).Inputs.Names.Should().BeEquivalentTo("width", "depth");
        Predict(_new, "--columns", "prediction").Should().Equal("0", "1");
        Predict(_folder.Write("asked.csv", "width;depth;price\n5;4;unknown\n"), "--columns", "prediction").Should().Equal("1");
        ((double)scores["totalWeight"]!).Should().Be(Houses.Skip(1).Sum(house => house.Width * house.Depth > 10 ? 2 : 1));
        Score("evaluate", _new).ShouldFail(1, "There is no column 'price', from which 'dear' is computed.*");
    }

    [Fact]
    public void A_label_that_replaces_its_source_is_scored_and_trained_on_again()
    {
        string[] label = ["--with", "price=if(price > 30, 'dear', 'cheap')", "--label", "price"];
        Learn("fit", [.. Area, .. label, "--stage", "gbt:maxIter=2"]).Succeeded();

        JsonNode more = Learn("fit", "--from", _model, "--where", "area > 2", "--drop-unlabelled", "--test", _train, "--json").Json;

        ((int)more["rows"]!).Should().Be(Houses.Count(house => house.Width * house.Depth > 2));
        ((double)more["test"]!["accuracy"]!).Should().Be(1);
        Learn("fit", ["--from", _model, .. Area]).ShouldFail(2, "--from takes no --with*");
    }

    [Fact]
    public void A_label_of_several_columns_leaves_them_out_with_a_warning()
    {
        Exit exit = Learn("fit", "--with", "perWidth=price / width", "--label", "perWidth", "--stage", "linear").Succeeded();

        exit.Error.Should().Match("warning: The label is computed from 'price'*'width', so these are no features*");
        Predict(_folder.Write("deep.csv", "depth;other\n7;0\n")).Should().Equal("21");
    }

    [Theory]
    [InlineData("--folds", "3")]
    [InlineData("--folds", "3", "--group", "street")]
    [InlineData("--split", "0.25", "--time", "street")]
    [InlineData("--validation", "FILE")]
    public void Tuning_scores_as_on_a_file_that_has_the_columns(params string[] heldOut)
    {
        string[] columns = [.. Area, "--with", "dear=price > 30", "--with", "street=width % 4", "--with", "w=if(dear, 2, 1)"];
        string prepared = _folder.PathOf("prepared.csv");
        Sparkml(["query", "--data", _train, .. columns, "--output", prepared]).Succeeded();
        string Scores(string file, string[] more)
        {
            JsonNode result = Sparkml(
            [
                "tune", "--data", file, "--label", "dear", "--weight", "w", "--categorical", "street", "--stage", "knn:k=1|5", "--json",
                "--where", "area < 35", "--model", _model, .. heldOut.Select(word => word == "FILE" ? file : word), .. more,
            ]).Json;
            return string.Join(' ', result["trials"]!.AsArray().Select(trial => trial!["foldScores"]).Append(result["baselineScore"]));
        }

        Scores(_train, columns).Should().Be(Scores(prepared, ["--ignore", "price"]));
    }

    [Fact]
    public void A_program_saves_the_same_model()
    {
        Learn("fit", [.. Area, .. Price]).Succeeded();
        var spec = new PipelineSpec("linear") { Computed = ["area=width*depth"], LabelCol = "price" };
        using var saved = new MemoryStream();

        spec.ToGrid().Estimator.Fit(Frame.Read(_train)).Save(saved);

        saved.ToArray().Should().Equal(File.ReadAllBytes(_model));
    }

    [Fact]
    public void Commands_without_a_model_show_and_write_the_columns()
    {
        string[] rows = ["--data", _train, .. Area, "--where", "area >= 30"];
        string test = _folder.PathOf("test.csv");
        Sparkml(["split", .. rows, "--time", "area", "--share", "0.25", "--train", _folder.PathOf("a.csv"), "--test", test]).Succeeded();

        File.ReadAllLines(test).Should().Equal("width,depth,price,area", "8,5,120,40");
        ((double)Sparkml(["describe", .. rows, "--json"]).Json["columns"]![3]!["mean"]!).Should().Be((30 + 32 + 35 + 40) / 4.0);
    }

    [Theory]
    [InlineData(2, "--with: 'a>=1' is not of the form NAME=EXPR*", "--with", "a>=1")]
    [InlineData(2, "--where: *position 9*", "--where", "width > > 1")]
    [InlineData(1, "--with: There is no column 'dept'*'depth'*position 9*", "--with", "a=width * dept")]
    [InlineData(1, "--where: There is no column 'aera'*'area'*position 1*", "--with", "area=1", "--where", "aera > 1")]
    [InlineData(1, "--where: A condition must be true or false*", "--where", "width")]
    [InlineData(1, "No row of *train.csv meets the condition 'width > 99' of --where*", "--where", "width>99")]
    [InlineData(2, "The feature 'b' is computed from 'price'*", "--with", "a=PRICE / 2", "--with", "b=a + 1", "--ignore", "a")]
    public void A_mistake_names_its_cause(int code, string message, params string[] options) =>
        Learn("fit", [.. Price, .. options]).ShouldFail(code, message);

    private Exit Learn(string command, params string[] options) => Sparkml([command, "--data", _train, "--model", _model, .. options]);

    private Exit Score(string command, string file, params string[] options) =>
        Sparkml([command, "--data", file, "--model", _model, .. options]);

    private IEnumerable<string> Predict(string file, params string[] options) => Score("predict", file, options).Lines[1..].Select(
        line => string.Join(' ', line.Split(',').Select(cell => Math.Round(double.Parse(cell, CultureInfo.InvariantCulture), 4))));
}

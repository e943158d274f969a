using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed class ScoringOptionTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _train;
    private readonly string _model;

    public ScoringOptionTests()
    {
        _train = Write("train.csv", Enumerable.Range(0, 40));
        _model = _folder.PathOf("model.sparkml");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("logistic", "label", "accuracy confusion perClass macro baselineLabel baselineAccuracy auc totalWeight")]
    [InlineData("tree-regressor:maxDepth=0", "amount", "baselineMean mae totalWeight")]
    public void Evaluate_takes_weights_as_repeated_rows(string stage, string label, string keys)
    {
        string repeated = Write("repeated.csv", Enumerable.Range(0, 40).SelectMany(i => Enumerable.Repeat(i, i % 4)));
        Sparkml("fit", "--data", _train, "--label", label, "--features", "x", "--stage", stage, "--model", _model).Succeeded();
        static IEnumerable<string> Show(JsonNode json, string keys) => keys.Split(' ')
            .Select(key => json[key] is JsonValue one && one.TryGetValue(out double number) ? $"{number:G12}" : $"{json[key]}");

        JsonNode weighted = Evaluate(_train, "--weight", "w", "--json").Json;

        Show(weighted, keys).Should().Equal(Show(Evaluate(repeated, "--json").Json, keys)).And.NotContain("");
        ((int)weighted["rows"]!).Should().Be(30);
        Evaluate(_train, "--weight", "w").Lines.Should().ContainMatch("baseline *(always answering the *");
    }

    [Fact]
    public void Tune_scores_a_validation_file_as_evaluate_does_and_learns_nothing_from_the_weights()
    {
        string other = _folder.Write("other.csv", "x,w,label\n1,3,buy\n2,1,\n8,0.5,buy\n9,2,skip\n3,1,skip\n");
        string[] options = ["--weight", "w", "--positive", "buy", "--drop-unlabelled", "--json"];

        JsonNode tuned = Sparkml(
            ["tune", "--data", _train, "--ignore", "amount", "--stage", "knn:k=5|9", "--metric", "areaUnderPR", "--validation", other,
                "--model", _model, .. options]).Json;
        JsonNode evaluated = Evaluate(other, options).Json;

        ((double)tuned["best"]!["score"]!).Should().Be((double)evaluated["areaUnderPrecisionRecall"]!);
        ((double)tuned["baselineScore"]!).Should().BeApproximately(3.5 / 6.5, 1e-12);
        ((string?)tuned["positiveClass"], (string?)evaluated["positiveClass"]).Should().Be(("buy", "buy"));
        Sparkml("predict", "--model", _model, "--data", _folder.Write("new.csv", "x\n1\n")).Lines[1].Should().StartWith("buy");
    }

    [Fact]
    public void What_cannot_be_scored_is_named()
    {
        Sparkml("fit", "--data", _train, "--features", "x", "--stage", "logistic", "--model", _model).Succeeded();
        string Rows(string rows) => _folder.Write("rows.csv", $"x,w,label\n{rows}\n");

        Evaluate(Rows("1,1,buy\n2,,buy"), "--weight", "w").ShouldFail(1, "Row 2: the weight in column 'w' is missing*");
        Evaluate(Rows("1,0,buy\n2,0,buy"), "--weight", "w").ShouldFail(1, "*has no rows with a weight above 0*");
        Evaluate(Rows("1,1,buy\n2,1,")).ShouldFail(1, "Row 2: the label*--drop-unlabelled*");
        Evaluate(_train, "--weight", "v").ShouldFail(1, "*no column 'v'*");
        Evaluate(_train, "--positive", "sell").ShouldFail(1, "There is no class 'sell' among 'buy', 'skip'*");
        ((string?)Evaluate(Rows("1,1,buy\n2,1,buy"), "--json").Json["undefined"]!["auc"]).Should().Be("no row is of the positive class");
    }

    private string Write(string name, IEnumerable<int> rows) => _folder.Write(
        name,
        $"x,w,amount,label\n{string.Concat(rows.Select(i => $"{i / 4.0},{i % 4},{i * i},{(i < 12 || i == 21 ? "buy" : "skip")}\n"))}");

    private Exit Evaluate(string data, params string[] options) => Sparkml(["evaluate", "--model", _model, "--data", data, .. options]);
}

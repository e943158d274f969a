using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary><c>sparkml fit --test</c></summary>
public sealed class FitAndTestTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _train;
    private readonly string _test;
    private readonly string _model;

    public FitAndTestTests()
    {
        _train = _folder.Write("train.csv", "x;y;kind\n0;0;cat\n0,5;1;cat\n1;0;cat\n9;9;dog\n9;8;dog\n8;9;dog\n");
        _test = _folder.Write("test.csv", "kind;y;x\ncat;0;0\ncat;9;8,5\ndog;9;9\n");
        _model = _folder.PathOf("model.sparkml");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("kind", "knn:k=1")]
    [InlineData("x", "linear")]
    public void It_ends_with_what_evaluate_prints_for_the_saved_model(string label, string stage)
    {
        Exit fit = Sparkml("fit", "--data", _train, "--label", label, "--stage", stage, "--model", _model, "--test", _test).Succeeded();

        string scores = Sparkml("evaluate", "--data", _test, "--model", _model).Succeeded().Output;
        fit.Output.Should().EndWith($"Saved {_model}\n\n{scores}");
    }

    [Fact]
    public void It_needs_no_model_file_and_keeps_the_scores_apart_in_json()
    {
        JsonNode json = Fit("--test", _test, "--json").Json;

        ((int)json["rows"]!, (int)json["test"]!["rows"]!).Should().Be((6, 3));
        json["test"]!["confusion"]!.ToJsonString().Should().Be("[[1,1],[0,1]]");
        Directory.GetFiles(_folder.Root).Should().BeEquivalentTo(_train, _test);
    }

    [Fact]
    public void Rows_without_a_label_are_dropped_there_too()
    {
        File.AppendAllText(_test, ";1;1\n");

        ((int)Fit("--test", _test, "--drop-unlabelled", "--json").Json["test"]!["rows"]!).Should().Be(3);
    }

    [Fact]
    public void A_mistake_in_the_file_does_not_lose_the_model()
    {
        Fit("--test", _folder.Write("short.csv", "kind;y\ncat;0\n"), "--model", _model).ShouldFail(1, "*'x'*");

        PipelineModel.Load(_model).Stages.Should().HaveCount(2);
    }

    [Fact]
    public void What_cannot_work_is_refused_before_the_fit()
    {
        Fit().ShouldFail(2, "*--model*required*--test*");
        Fit("--test", _test, "--note", "owner=Ada").ShouldFail(2, "--note needs --model.*");
        Fit("--test", _test, "--model", _test).ShouldFail(2, "--model would overwrite the input*");
        Fit("--test", _folder.PathOf("absent.csv"), "--model", _model).ShouldFail(1, "There is no file or folder*absent.csv*");
        Sparkml("fit", "--data", _train, "--stage", "pca:k=1", "--test", _test).ShouldFail(2, "There is nothing to score*");

        File.Exists(_model).Should().BeFalse();
    }

    private Exit Fit(params string[] more) => Sparkml(["fit", "--data", _train, "--label", "kind", "--stage", "knn:k=1", .. more]);
}

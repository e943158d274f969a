using System.Globalization;
using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary><c>--label-transform</c>, <c>--min-prediction</c> and <c>--max-prediction</c>.</summary>
public sealed class RegressorOptionTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _train;
    private readonly string _model;

    public RegressorOptionTests()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 24).Select(row => $"{row % 6},{(1 << (row % 6)) - 1}");
        _train = _folder.Write("train.csv", $"x,label\n{string.Join('\n', rows)}\n");
        _model = _folder.PathOf("model.sparkml");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_model_predicts_in_the_labels_unit_and_a_key_of_the_stage_wins()
    {
        Run("fit", "--stage", "Linear:maxPrediction=20", "--label-transform", "log1p", "--min-prediction", "-0.5", "--max-prediction", "9")
            .Succeeded();

        string[] lines = Sparkml("predict", "--data", _folder.Write("new.csv", "x\n-9\n4\n9\n"), "--model", _model).Lines;

        lines[1..].Select(line => Math.Round(double.Parse(line.Split(',')[^1], CultureInfo.InvariantCulture), 6))
            .Should().Equal(-0.5, 15, 20);
    }

    [Fact]
    public void The_transform_is_an_axis_of_tune()
    {
        JsonNode result = Run(
            "tune", "--stage", "linear", "--label-transform", "none|log1p", "--min-prediction", "0", "--folds", "2", "--metric", "rmsle",
            "--json").Json;

        result["trials"]!.AsArray().Select(trial => (string?)trial!["parameters"]!["linear.labelTransform"])
            .Should().Equal("log1p", "none");
        ((double)result["best"]!["score"]!).Should().BeLessThan(1e-9);
    }

    [Fact]
    public void Training_goes_on_with_other_bounds_but_not_on_another_scale()
    {
        Run("fit", "--stage", "gbt-regressor:maxIter=1", "--label-transform", "sqrt").Succeeded();

        Run("fit", "--from", _model, "--max-prediction", "5").Succeeded();

        Sparkml("describe", "--model", _model).Succeeded().Output.Should().ContainAll("labelTransform=sqrt", "maxPrediction=5");
        Run("fit", "--from", _model, "--label-transform", "none").ShouldFail(2, "*learned with labelTransform=sqrt*");
    }

    [Fact]
    public void Mistakes_are_named()
    {
        Run("fit", "--stage", "logistic", "--label-transform", "log").ShouldFail(2, "--label-transform needs a regressor*");
        Run("fit", "--stage", "linear", "--label-transform", "exp").ShouldFail(2, "--label-transform: *none, log1p, log, sqrt, not 'exp'*");
        Run("fit", "--stage", "linear", "--max-prediction", "1,000").ShouldFail(2, "--max-prediction: *a number, not '1,000'*");
        Run("fit", "--stage", "linear", "--label-transform", "log").ShouldFail(1, "*Row 1: the label in column 'label' is 0, but log*");
    }

    private Exit Run(string command, params string[] args) => Sparkml([command, "--data", _train, "--model", _model, .. args]);
}

using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary><c>--threshold</c>, and the commands that adjust a saved classifier.</summary>
public sealed class ThresholdTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _data;
    private readonly string _model;
    private readonly string _adjusted;

    // Of the ten rows with each x, x + 1 are ill, so a tree's probabilities are 0.1, 0.4 and 0.7.
    public ThresholdTests()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 30).Select(i => $"{i / 10 * 3},{(i % 10 <= i / 10 * 3 ? "ill" : "fit")}\n");
        _data = _folder.Write("rows.csv", $"x,label\n{string.Concat(rows)}");
        _model = _folder.PathOf("model.sparkml");
        _adjusted = _folder.PathOf("adjusted.sparkml");
        Sparkml("fit", "--data", _data, "--stage", "tree", "--model", _model).Succeeded();
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(10)]
    [InlineData(20, "--threshold", "0.3")]
    [InlineData(0, "--threshold", "0.2", "--positive", "fit")]
    [InlineData(30, "--threshold", "1/0.01")]
    public void Predict_evaluate_and_stream_decide_alike(int ill, params string[] options)
    {
        Run("predict", [.. options, "--columns", "prediction"]).Lines.Count(line => line == "ill").Should().Be(ill);
        Run("evaluate", [.. options, "--json"]).Json["confusion"]!.AsArray().Sum(row => (int)row![1]!).Should().Be(ill);
        Sparkml(["stream", "--model", _model, "--columns", "x", .. options], "0\n3\n6\n").Lines.Count(line => line == "ill")
            .Should().Be(ill / 10);
    }

    [Fact]
    public void Every_report_states_the_threshold_with_precision_and_recall()
    {
        string page = _folder.PathOf("report.html");

        Run("evaluate", "--threshold", "0.25", "--report", page).Lines
            .Should().Contain("threshold 0.25 for 'ill'").And.ContainMatch("0.25 *0.5500 *0.9167 *in force");
        JsonNode json = Run("evaluate", "--threshold", "0.25", "--json").Json;

        File.ReadAllText(page).Should().Contain("threshold 0.25 for &#39;ill&#39;");
        ((double)json["threshold"]!).Should().Be(0.25);
        ((double)json["byThreshold"]!.AsArray().Single(point => (double)point!["threshold"]! == 0.5)!["precision"]!).Should().Be(0.7);
        json["reliability"]!.AsArray().Select(bin => (double)bin!["positiveShare"]!).Should().Equal(0.1, 0.4, 0.7);
    }

    [Fact]
    public void A_threshold_is_chosen_or_set_and_then_saved()
    {
        JsonNode choice = Run("threshold", "--min-recall", "0.9", "--output", _adjusted, "--json").Json;

        ((double)choice["precision"]!).Should().Be(0.55);
        PipelineModel.Load(_adjusted).FindThreshold().Should().Be((double)choice["threshold"]!).And.BeInRange(0.1, 0.4);
        Sparkml("threshold", "--model", _model, "--threshold", "0.9", "--output", _adjusted).Succeeded();
        PipelineModel.Load(_adjusted).FindThreshold().Should().Be(0.9);
    }

    [Fact]
    public void A_saved_model_is_calibrated_on_other_rows()
    {
        string other = _folder.Write("other.csv", "x,label\n0,fit\n3,fit\n6,fit\n6,ill\n");

        Sparkml("calibrate", "--model", _model, "--data", other, "--method", "isotonic", "--output", _adjusted).Succeeded();

        Sparkml("predict", "--model", _adjusted, "--data", other, "--columns", "p=probability_ill").Lines
            .Should().Equal("p", "0", "0", "0.5", "0.5");
    }

    [Fact]
    public void Wrong_calls_are_refused()
    {
        Run("predict", "--threshold", "0,3").ShouldFail(2, "--threshold takes a number*");
        Run("predict", "--threshold", "30").ShouldFail(2, "The threshold must be from 0 to 1, not 30.*");
        Run("predict", "--positive", "ill").ShouldFail(2, "--positive needs --threshold.*");
        Run("threshold", "--output", _model).ShouldFail(2, "--output would overwrite the input*");
        Run("threshold", "--threshold", "0.3", "--output", _adjusted).ShouldFail(2, "*reads no rows*");
    }

    private Exit Run(string command, params string[] more) => Sparkml([command, "--model", _model, "--data", _data, .. more]);
}

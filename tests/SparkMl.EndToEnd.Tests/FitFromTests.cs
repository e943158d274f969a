using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

/// <summary><c>sparkml fit --from</c>, and the learning curve.</summary>
public sealed class FitFromTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _train;
    private readonly string _model;

    public FitFromTests()
    {
        static string Kind(int row) => (row % 10) + (row % 7) > 7 || row % 9 == 0 ? "01" : "02";
        IEnumerable<string> rows = Enumerable.Range(0, 120).Select(i => $"{(i % 13 == 0 ? "-200" : $"{i % 10},5")};{i % 7};{Kind(i)}");
        _train = _folder.Write("train.csv", $"x;y;kind\n{string.Join('\n', rows)}\n");
        _model = _folder.PathOf("model.sparkml");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_needs_no_other_flag_and_may_replace_the_model()
    {
        string whole = _folder.PathOf("whole.sparkml");
        Fit("gbt:maxIter=7,subsamplingRate=0.6", "--model", whole).Succeeded();
        Fit("gbt:maxIter=2,subsamplingRate=0.6", "--model", _model).Succeeded();

        From().Succeeded().Output.Should().Contain("Learning curve of gbt, logistic loss: kept 4 of 4 rounds, going on from round 2");
        JsonNode curve = From("--stage", "gbt:maxIter=3", "--label", "kind", "--json").Json["learningCurves"]![0]!;

        Sparkml("predict", "--data", _train, "--model", _model).Lines.Should()
            .Equal(Sparkml("predict", "--data", _train, "--model", whole).Lines);
        JsonNode described = Sparkml("describe", "--model", whole, "--json").Json["stages"]![1]!;
        foreach (string key in new[] { "loss", "keptRound", "lossHistory" })
        {
            curve[key]!.ToJsonString().Should().Be(described[key]!.ToJsonString());
        }

        curve["continuedAfter"]!.ToJsonString().Should().Be("[2,4]");
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("mlp")]
    public void Fixed_steps_on_weights_go_on_where_they_ended(string name)
    {
        string whole = _folder.PathOf("whole.sparkml");
        Fit($"{name}:solver=gd,maxIter=5", "--model", whole).Succeeded();
        Fit($"{name}:solver=gd,maxIter=2", "--model", _model).Succeeded();

        From("--stage", $"{name}:maxIter=3").Succeeded();

        static double LastLoss(string model) =>
            (double)Sparkml("describe", "--model", model, "--json").Json["stages"]![1]!["lossHistory"]!.AsArray()[^1]!;
        LastLoss(_model).Should().BeApproximately(LastLoss(whole), 1e-12);
    }

    [Fact]
    public void The_report_of_a_fit_marks_the_round_that_was_kept()
    {
        string page = _folder.PathOf("fit.html");

        JsonNode curve = Fit("gbt:maxIter=99,stepSize=1,validationFraction=0.3", "--model", _model, "--report", page, "--json")
            .Json["learningCurves"]![0]!;

        double[] heldOut = [.. curve["validationLossHistory"]!.AsArray().Select(loss => (double)loss!)];
        int best = Array.IndexOf(heldOut, heldOut.Min());
        ((int)curve["keptRound"]!).Should().Be(best);
        File.ReadAllText(page).Should().ContainAll($"logistic loss: kept {best} of {heldOut.Length - 1} rounds", ">kept</text>");
    }

    [Fact]
    public void What_cannot_go_on_is_refused_and_leaves_the_model()
    {
        Fit("gbt:maxIter=1", "--model", _model).Succeeded();
        byte[] saved = File.ReadAllBytes(_model);

        From("--ignore", "y").ShouldFail(2, "--from takes no --ignore*");
        From("--label", "y").ShouldFail(2, "The model learned 'kind', not 'y'*");
        From("--stage", "scale", "--stage", "gbt").ShouldFail(2, "With --from, give only the learner's --stage*");
        From("--stage", "gbt-regressor").ShouldFail(2, "*predicts classes*");
        From("--report", _model).ShouldFail(2, "--report would overwrite*");
        File.AppendAllText(_train, "1,5;2;07\n");
        From().ShouldFail(1, "gbt: Column 'kind' has classes that the model does not know: '07'*");

        File.ReadAllBytes(_model).Should().Equal(saved);
    }

    private Exit Fit(string stage, params string[] more) =>
        Sparkml(["fit", "--data", _train, "--label", "kind", "--missing", "-200", "--seed", "5", "--stage", stage, .. more]);

    private Exit From(params string[] more) => Sparkml(["fit", "--data", _train, "--from", _model, "--model", _model, .. more]);
}

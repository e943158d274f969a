using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed class TuneAndVoteTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _train;
    private readonly string _model;

    public TuneAndVoteTests()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 60)
            .Select(i => $"{(i == 7 ? "NA" : i % 10)},{(i % 3 == 0 ? "red" : "blue")},{i % 7 / 6},{(i % 10 < 3 ? "low" : "high")}");
        _train = _folder.Write("train.csv", $"x,colour,held,kind\n{string.Join('\n', rows)}\n");
        _model = _folder.PathOf("model.sparkml");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Tune_ranks_every_combination_and_saves_what_fit_saves_for_the_best()
    {
        Exit tune = Run("tune", "pca:k=1|2", "knn:k=35|1|500", "--folds", "3", "--metric", "accuracy", "--json");
        (JsonNode json, byte[] tuned) = (tune.Json, File.ReadAllBytes(_model));
        JsonArray trials = json["trials"]!.AsArray();
        Run("fit", $"pca:k={json["best"]!["parameters"]!["pca.k"]}", "knn:k=1").Succeeded();

        trials.Select(trial => (int)trial!["parameters"]!["knn.k"]!).Should().Equal(1, 1, 35, 35, 500, 500);
        (trials[0]!["foldScores"]!.AsArray().Count, trials[^1]!["score"]).Should().Be((3, null));
        ((string?)trials[^1]!["error"]).Should().StartWith("knn: k is 500");
        tune.Error.Should().Contain("warning: The trial pca.k=1, knn.k=500 failed");
        ((int)json["rows"]!).Should().Be(60);
        json["stages"]!.AsArray().Select(stage => ((string?)stage!["name"], (double)stage["seconds"]! > 0))
            .Should().Equal(("pca", true), ("knn", true));
        File.ReadAllBytes(_model).Should().Equal(tuned);
    }

    [Fact]
    public void Tune_varies_members_and_scores_a_validation_file_as_evaluate_does()
    {
        string other = _folder.Write("other.csv", "kind,x,colour,held\nlow,0,,0\nhigh,2,,0\nhigh,9,,0\nlow,1,,1\n");

        JsonNode json = Run(
            "tune", "vote:voting=hard|soft", "--member", "tree:maxDepth=0|2", "--member", "knn:k=3", "--member", "knn:k=1|59",
            "--validation", other, "--json").Json;

        json["trials"]!.AsArray().Should().HaveCount(8);
        json["best"]!["parameters"]!.AsObject().Select(axis => axis.Key).Should().Equal("vote.voting", "tree.maxDepth", "knn#2.k");
        ((double)json["best"]!["score"]!).Should().Be(0.75)
            .And.Be((double)Sparkml("evaluate", "--model", _model, "--data", other, "--json").Json["accuracy"]!);
    }

    [Fact]
    public void Tune_prints_a_table_and_judges_a_regressor_by_rmse()
    {
        Sparkml("tune", "--data", _train, "--label", "held", "--stage", "tree-regressor:maxDepth=1|3", "--split", "0.3", "--model", _model)
            .Lines.Should().ContainMatch("rank *tree-regressor.maxDepth *rmse *seconds").And.ContainMatch("2 *");
    }

    [Fact]
    public void Wrong_calls_exit_with_2_and_a_search_without_a_result_with_1()
    {
        Run("tune", "knn:k=1|3").ShouldFail(2, "Give exactly one of --folds*");
        Run("tune", "knn:k=1|3", "--folds", "2", "--validation", _train).ShouldFail(2, "Give exactly one of --folds*");
        Run("tune", "knn:k=1|3", "--split", "1").ShouldFail(2, "The share to hold out*");
        Run("tune", "knn:k=1|x", "--folds", "2").ShouldFail(2, "knn: k must be a whole number, not 'x'*");
        Run("tune", "knn:k=1|", "--folds", "2").ShouldFail(2, "knn: 'k' has an empty value*");
        Run("tune", "knn", "--folds", "2", "--metric", "luck").ShouldFail(2, "There is no metric 'luck'*");
        Run("tune", "pca:k=1|2", "--folds", "2").ShouldFail(2, "There is nothing to score*");
        Run("tune", "knn", "--validation", _model).ShouldFail(2, "--model would overwrite the input*");
        Run("tune", "knn:k=70|80", "--folds", "2").ShouldFail(1, "knn: k is 70*");
        Run("fit", "knn:k=1|3").ShouldFail(2, "*only 'sparkml tune' takes*");
        Run("fit", "vote").ShouldFail(2, "vote: It needs at least one member*");
        Run("fit", "vote:weights=1/2", "--member", "knn").ShouldFail(2, "vote: It has 2 weights for 1 member*");
        File.Exists(_model).Should().BeFalse();
    }

    [Theory]
    [InlineData("x colour held", "forest")]
    [InlineData("x colour", "gbt:validationIndicatorCol=held")]
    [InlineData("x colour held", "ovr", "--member", "tree")]
    [InlineData("x colour held", "vote:copies=3", "--member", "tree")]
    [InlineData("x colour=blue colour=red held", "scale", "tree")]
    public void Trees_get_the_table_as_it_is_unless_another_stage_comes_first(string features, params string[] stages)
    {
        Run("fit", stages).Succeeded();

        Words(Stages()[0]!["features"]).Should().Be(features);
    }

    [Fact]
    public void In_a_mixed_vote_each_member_predicts_as_it_does_alone()
    {
        string[] members = ["tree:maxDepth=2", "logistic:regParam=0.1"];
        string[] Column(string name) => Sparkml("predict", "--model", _model, "--data", _train, "--columns", name).Lines[1..];
        string[][] alone = Array.ConvertAll(members, member =>
        {
            Run("fit", member).Succeeded();
            return Column("prediction");
        });

        JsonNode fit = Run("fit", "vote:voting=soft,weights=2/1", "--member", members[0], "--member", members[1], "--json").Json;

        fit["stages"]!.AsArray().Select(stage => (string?)stage!["name"]).Should().Equal("vote");
        Words(Stages()[0]!["treeFeatures"]).Should().Be("x colour held");
        Words(Stages()[0]!["features"]).Should().Be("x colour=blue colour=red held");
        Column("vote_0").Should().Equal(alone[0]);
        Column("vote_1").Should().Equal(alone[1]);
        Sparkml("predict", "--model", _model, "--data", _train).Lines[0].Should().Be("prediction,probability_high,probability_low");
    }

    [SharedTheory]
    [InlineData(Voting.Hard)]
    [InlineData(Voting.Soft)]
    public void The_voter_beats_all_background_on_held_out_mammography_rows(Voting voting)
    {
        Frame[] parts = Frame.Read(SharedData.PathOf("data/mammography/mammography.csv"))
            .Rename("_c6", "label").StratifiedSplit([0.7, 0.3]);
        var voter = new VotingClassifier(
            new LogisticRegression(),
            new RandomForestClassifier { NumTrees = 50, MaxDepth = 10 },
            new NaiveBayes { ModelType = BayesModelType.Gaussian });
        double baseline = parts[1].ToTexts("label").CountBy(label => label!).Max(label => label.Value) / (double)parts[1].Count();

        Frame scored = new Pipeline(new VectorAssembler(), voter with { Voting = voting }).Fit(parts[0]).Transform(parts[1]);

        ClassifierEvaluation scores = scored.EvaluateClassifier();
        scores.Accuracy.Should().BeGreaterThanOrEqualTo(baseline + 0.003);
        scores.Report.PerClass.MinBy(one => one.Support)!.F1.Should().BeGreaterThan(0.45, "all background scores 0");
        scores.Auc.Should().BeGreaterThan(0.85, "a constant scores 0.5");
    }

    private static string Words(JsonNode? list) => string.Join(' ', list!.AsArray().Select(item => (string?)item));

    private JsonArray Stages() => Sparkml("describe", "--model", _model, "--json").Json["stages"]!.AsArray();

    private Exit Run(string command, params string[] stages) =>
        Sparkml([command, "--data", _train, "--label", "kind", "--model", _model, "--stage", .. stages]);
}

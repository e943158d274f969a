using System.Text.Json;
using System.Text.Json.Nodes;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

/// <summary>Weights, the positive class, the baseline and the spread in a search.</summary>
public class SearchReportTests
{
    private static readonly Frame Data = WithWeights(GridSearchTests.Rows(seed: 1));
    private static readonly KnnClassifier Knn = new();
    private static readonly GridSearch Search = new(new ParamGrid(Knn).Add(Knn, "k", [1, 9], (s, k) => s with { K = k }));

    [Fact]
    public void Weights_count_in_the_scores_and_not_in_the_fit()
    {
        static double ByHand(Frame scored)
        {
            double[] weights = scored.ToNumbers("w");
            return scored.ToNumbers("label").Zip(scored.ToNumbers("prediction"), weights)
                .Sum(row => row.First == row.Second ? row.Third : 0) / weights.Sum();
        }

        TuningResult result = (Search with { WeightCol = "w" }).Run(Data);

        result.Trials.Should().AllSatisfy(trial => trial.FoldScores.Should().Equal(
            Data.StratifiedKFold(3).Select(fold => ByHand(trial.Pipeline.Fit(fold.Training).Transform(fold.Validation))), Within(1e-12)));

        // The rarer class has the greater weight.
        double[] shares = [.. Data.StratifiedKFold(3).Select(fold => fold.Validation.ToNumbers("w"))
            .Select(weights => weights.Where(weight => weight == 9).Sum() / weights.Sum())];
        result.BaselineScore.Should().BeApproximately(shares.Average(), 1e-12);
    }

    [Fact]
    public void The_baseline_answers_what_the_training_rows_suggest()
    {
        var linear = new GridSearch(new ParamGrid(new LinearRegression { LabelCol = "amount" }));
        double rmse = Data.KFold(3).Average(fold =>
        {
            double mean = fold.Training.ToNumbers("amount").Average();
            return Math.Sqrt(fold.Validation.ToNumbers("amount").Average(amount => Math.Pow(amount - mean, 2)));
        });
        double? Baseline(Metric metric) => (Search with { Metric = metric, Validation = Validation.Folds(5) }).Run(Data).BaselineScore;

        linear.Run(Data).BaselineScore.Should().BeApproximately(rmse, 1e-12);
        (Baseline(Metric.Accuracy), Baseline(Metric.Auc), Baseline(Metric.F1Of("1"))).Should().Be((0.75, 0.5, 0));
        Baseline(Metric.LogLoss).Should().BeApproximately(-((0.75 * Math.Log(0.75)) + (0.25 * Math.Log(0.25))), 1e-12);
        Baseline(new Metric("own", (_, _) => 1)).Should().BeNull();
    }

    [Fact]
    public void An_indexed_label_has_the_same_baseline()
    {
        var indexed = new Pipeline(new StringIndexer { OutputCol = "index" }, Knn with { LabelCol = "index" });

        new GridSearch(new ParamGrid(indexed)) { StratifyBy = "label", Validation = Validation.Folds(5) }.Run(Data)
            .BaselineScore.Should().Be(0.75);
    }

    [Fact]
    public void Text_and_page_show_the_spread_and_the_baseline()
    {
        TuningResult result = (Search with { Validation = Validation.Folds(5) }).Run(Data);

        result.Best.Spread.Should().BePositive()
            .And.BeApproximately(Math.Sqrt(result.Best.FoldScores.Average(score => Math.Pow(score - result.Best.Score, 2))), 1e-12);
        result.ToString().Should().Match("rank*accuracy*spread*±0.0*always answering the commonest class, scores 0.75.*");
        new HtmlReport(result.BestModel) { Tuning = result }.ToHtml().Should().ContainAll("spread", "scores 0.75.");
    }

    [Fact]
    public void The_positive_class_decides_the_curve_and_the_f1()
    {
        TuningResult Run(Metric metric, string? positive) => (Search with { Metric = metric, PositiveClass = positive }).Run(Data);

        TuningResult common = Run(Metric.AreaUnderPR, "0");
        TuningResult rare = Run(Metric.AreaUnderPR, null);

        (common.PositiveClass, rare.PositiveClass).Should().Be(("0", "1"));
        common.Best.FoldScores.Should().Equal(Data.StratifiedKFold(3).Select(fold => common.Best.Pipeline.Fit(fold.Training)
            .Transform(fold.Validation).EvaluateClassifier(new EvaluationOptions { PositiveClass = "0" })
            .Curves!.AreaUnderPrecisionRecall));
        common.Best.Score.Should().BeGreaterThan(rare.Best.Score + 0.1);
        Run(Metric.F1, "1").Best.FoldScores.Should().Equal(Run(Metric.F1Of("1"), null).Best.FoldScores);
        FluentActions.Invoking(() => Run(Metric.Auc, "2")).Should().Throw<BadDataException>().WithMessage("There is no class '2'*");
    }

    [Fact]
    public void A_result_with_a_failed_trial_is_JSON()
    {
        ParamGrid grid = new ParamGrid(Knn)
            .Add(Knn, "k", [5000, 3], (s, k) => s with { K = k })
            .Add(Knn, "limit", [double.PositiveInfinity], (s, _) => s)
            .Add(Knn, "distance", [Knn.Distance], (s, distance) => s with { Distance = distance });

        TuningResult result = new GridSearch(grid).Run(Data, new Job { Warn = null });
        JsonNode json = JsonNode.Parse(JsonSerializer.Serialize(result))!;

        json["Best"]!["Parameters"]!.ToJsonString().Should().Be("""{"k":3,"limit":"Infinity","distance":"euclidean"}""");
        ((double)json["Best"]!["Score"]!, json["Trials"]![1]!["Score"]).Should().Be((result.Best.Score, null));
        ((string?)json["Trials"]![1]!["Error"]).Should().StartWith("knn: k is 5");
    }

    private static Frame WithWeights(Frame rows) => Frame.FromColumns(
        ("features", rows.ToVectors("features")),
        ("label", rows.ToNumbers("label")),
        ("amount", rows.ToNumbers("amount")),
        ("w", Make.Values(200, row => row % 4 == 0 ? 9 : row % 4 - 1)));
}

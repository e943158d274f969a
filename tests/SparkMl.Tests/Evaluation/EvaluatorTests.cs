namespace SparkMl.Tests;

public class EvaluatorTests
{
    private static readonly double[][] Line = [[0], [1], [2], [10], [11]];

    [Fact]
    public void A_model_is_scored_against_the_label_that_it_learned()
    {
        Frame train = Frame.FromColumns(("features", Line), ("ill", new[] { "no", "no", "yes", "yes", "yes" }));

        ClassifierEvaluation scores = new KnnClassifier { K = 3, LabelCol = "ill" }.Fit(train).Transform(train.Repartition(2))
            .EvaluateClassifier();

        scores.Labels.Names.Should().Equal("no", "yes");
        scores.Report.Confusion.SelectMany(row => row).Should().Equal(2, 0, 1, 2);
        scores.LogLoss.Should().BeApproximately(-((2 * Math.Log(2 / 3.0)) + Math.Log(1 / 3.0)) / 5, 1e-12);
        scores.Auc.Should().BeApproximately(5 / 6.0, 1e-12);
        scores.ToString().Should().Contain("accuracy 0.8000").And.EndWith("AUC 0.8333");
    }

    [Fact]
    public void A_label_that_the_model_never_saw_counts_as_wrong()
    {
        KnnClassifierModel model = new KnnClassifier { K = 1 }.Fit(Frame.FromArrays(Line, new[] { 2, 2, 2, 10, 10 }));

        ClassifierEvaluation scores = model.Transform(Frame.FromArrays(Line, new[] { 2, 2, 3, 10, 10 })).EvaluateClassifier();

        scores.Labels.Numbers.Should().Equal(2, 3, 10);
        scores.Accuracy.Should().Be(0.8);
    }

    [Fact]
    public void Plain_columns_can_be_scored_and_NaN_never_helps()
    {
        Frame frame = Frame.FromColumns(("label", new[] { 1.0, 2, 3, 4 }), ("prediction", new[] { 1, 2, 5, double.NaN }));

        frame.EvaluateClassifier().Accuracy.Should().Be(0.5);
        frame.EvaluateRegressor().Rmse.Should().Be(double.NaN);
        frame.Filter(row => !row.IsMissing("prediction")).EvaluateRegressor().Mse.Should().BeApproximately(4 / 3.0, 1e-12);
        frame.Invoking(it => it.EvaluateRegressor(labelCol: "prediction", predictionCol: "label"))
            .Should().Throw<BadDataException>().WithMessage("Row 4: the label in column 'prediction' is missing.");
    }

    [Fact]
    public void Each_of_two_models_is_scored_with_its_own_probabilities()
    {
        Frame scored = Frame.FromArrays(Line, new[] { 0, 0, 1, 1, 1 })
            .Through(new KnnClassifier { K = 1 })
            .Through(new KnnClassifier { K = 5, PredictionCol = "p", ProbabilityCol = "q" });

        (scored.EvaluateClassifier(predictionCol: "prediction").Auc, scored.EvaluateClassifier().Auc).Should().Be((1, 0.5));
    }

    [Fact]
    public void Probabilities_of_different_classes_cannot_be_pooled()
    {
        Frame Scored(int low) => Frame.FromArrays(Line, new[] { low, low, low, 7, 7 }).Through(new KnnClassifier { K = 1 });

        Scored(0).Union(Scored(0)).EvaluateClassifier().Auc.Should().Be(1);
        Scored(0).Invoking(it => it.Union(Scored(1)))
            .Should().Throw<SchemaException>().WithMessage("*'probability' stands for other classes*");
    }

    [Fact]
    public void An_indexed_label_is_scored_as_if_it_had_been_learned_directly()
    {
        var data = Frame.FromArrays(Make.Rows(30, 1, (row, _) => row), Make.Values(30, row => row is < 8 or 20 ? 5 : 7));
        var knn = new KnnClassifier { K = 3 };

        ClassifierEvaluation indexed = data.Through(
            new Pipeline(new StringIndexer { OutputCol = "index" }, knn with { LabelCol = "index" }))
            .EvaluateClassifier("label");

        indexed.ToString().Should().Be(data.Through(knn).EvaluateClassifier().ToString());
    }
}

using SparkMl.Metrics;

namespace SparkMl.Tests;

/// <summary>A threshold read from a curve gives that curve's point.</summary>
public class CurveThresholdTests
{
    private static readonly Frame Data = Overlapping();

    [Theory]
    [InlineData("knn:k=5")]
    [InlineData("knn:k=10")]
    [InlineData("tree:maxDepth=3")]
    [InlineData("forest:numTrees=10,maxDepth=8")]
    [InlineData("gbt:maxIter=5")]
    [InlineData("bayes:modelType=gaussian")]
    [InlineData("logistic")]
    [InlineData("vote:copies=7")]
    [InlineData("ovr")]
    public void Every_point_comes_back_through_thresholds(string spec)
    {
        IStage[] members = spec.StartsWith("vote", StringComparison.Ordinal) || spec == "ovr" ? [new KnnClassifier()] : [];
        Estimator estimator = StageSpec.Parse(spec, "label", 0, members);
        var model = (ClassifierModel)estimator.Fit(Data);
        Transformer With(params double[] thresholds) => Make.Reload(model.WithDecisionsOf(
            (IClassifier)StageSpec.Set(estimator, "thresholds", string.Join('/', thresholds.Select(Display.Number)))));

        ShouldGiveEveryPoint(model, positive: 1, t => With(1 - t, t));
        ShouldGiveEveryPoint(model, positive: 0, t => With(t, 1 - t));
    }

    [Fact]
    public void Every_point_comes_back_through_the_threshold_of_a_logistic_regression()
    {
        var logistic = new LogisticRegression();
        LogisticRegressionModel model = logistic.Fit(Data);

        ShouldGiveEveryPoint(model, positive: 1, t => model.WithDecisionsOf(logistic with { Threshold = t }));
    }

    [Fact]
    public void Probabilities_that_differ_only_by_rounding_make_one_point()
    {
        var curves = new BinaryCurves { OfProbabilities = true };

        curves.Add([true, true, false, false, true], [1, 0.1 + 0.2, 0.3, double.Epsilon, 0]);

        curves.Roc().Should().Equal(
            new(0, 0, double.PositiveInfinity), new(0, 1 / 3.0, 0.65), new(0.5, 2 / 3.0, 0.15), new(1, 1, double.NegativeInfinity));
    }

    private static void ShouldGiveEveryPoint(Transformer model, int positive, Func<double, Transformer> withThreshold)
    {
        BinaryCurves curves = model.Transform(Data).EvaluateClassifier(new EvaluationOptions { PositiveClass = $"{positive}" }).Curves!;
        double[] labels = Data.ToNumbers("label");
        curves.Roc().Should().HaveCountGreaterThan(3);
        foreach ((RocPoint roc, PrecisionRecallPoint point) in curves.Roc().Zip(curves.PrecisionRecall()))
        {
            double[] predictions = withThreshold(roc.Threshold).Transform(Data).ToNumbers("prediction");
            double[] called = [.. labels.Where((_, row) => predictions[row] == positive)];
            double hits = called.Count(label => label == positive);

            (hits / labels.Count(label => label == positive)).Should().Be(roc.TruePositiveRate);
            ((called.Length - hits) / labels.Count(label => label != positive)).Should().Be(roc.FalsePositiveRate);
            point.Should().Be(new PrecisionRecallPoint(roc.TruePositiveRate, called.Length == 0 ? 1 : hits / called.Length, roc.Threshold));
        }
    }

    // Rows far from the border get probabilities of 0 and 1, or within rounding of them.
    private static Frame Overlapping()
    {
        var random = new Random(4);
        return Frame.FromArrays(
            Make.Rows(60, 2, (row, _) => (row % 2 == 0 ? -1 : 1) * (row < 40 ? 0.4 : row - 38) + random.Normal()),
            Make.Values(60, row => row % 2));
    }
}

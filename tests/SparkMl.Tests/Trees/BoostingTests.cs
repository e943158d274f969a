using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

public class BoostingTests
{
    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(2, 1)]
    [InlineData(4, 0.5)]
    public void Without_a_penalty_scores_stay_bounded(int classes, double step)
    {
        Frame Draw(int seed)
        {
            (double[][] rows, double[] values) = Noisy(1000, seed);
            return Table(rows, Array.ConvertAll(values, value => Math.Clamp(Math.Floor(value / 3) + (classes / 2), 0, classes - 1)));
        }

        var boosting = new GbtClassifier { RegLambda = 0, SubsamplingRate = 0.5, StepSize = step, MaxIter = 300, MaxDepth = 6 };

        TreeClassifierModel model = (boosting with { RawPredictionCol = "raw" }).Fit(Draw(1));

        model.Transform(Draw(2)).ToVectors("raw").SelectMany(row => row).Should().OnlyContain(score => Math.Abs(score) < 50);
        model.Transform(Draw(2)).EvaluateClassifier().LogLoss.Should().BeLessThan(classes * step);
        model.LossHistory[^1].Should().BeLessThan(0.05);
    }

    [Fact]
    public void A_rare_class_takes_no_leap_from_its_first_leaf()
    {
        // The first Newton step is about 400, and would leave the flagged rows of class 0 no curvature to come back by.
        double[][] rows = Make.Rows(100_000, 1, (row, _) => row < 200 ? 1 : 0);
        double[] labels = Make.Values(100_000, row => row < 150 ? 1 : 0);

        Answers("gbt:regLambda=0,stepSize=1,maxIter=10", Table(rows, labels))[0].Should().BeApproximately(0.75, 1e-6);
    }

    [Fact]
    public void A_penalty_on_the_absolute_loss_counts_in_rows()
    {
        // Each leaf has 100 rows at the typical distance, so a penalty of 100 halves its step.
        double[] labels = Make.Values(301, row => 2e5 + (row < 100 ? -4e4 : row < 200 ? 4e4 : 0));
        double[][] rows = Array.ConvertAll(labels, label => new[] { label });

        Answers("gbt-regressor:lossType=absolute,regLambda=100,maxIter=1,stepSize=1", Table(rows, labels))[100]
            .Should().BeApproximately(2.2e5, 1e-6);
    }

    [Theory]
    [InlineData("gbt:stepSize=0.01")]
    [InlineData("gbt:stepSize=0.002")]
    [InlineData("gbt-regressor:stepSize=0.002")]
    [InlineData("gbt-regressor:stepSize=0.005,lossType=absolute")]
    public void Small_steps_go_on_while_the_held_out_loss_falls(string stage)
    {
        (double[][] rows, double[] quantities) = Noisy(600);
        Frame data = Table(rows, LabelsFor(stage, quantities));
        ITreeModel Fit(string more) =>
            (ITreeModel)StageSpec.Parse($"{stage},maxDepth=3,maxIter=9999,validationFraction=0.3{more}").Fit(data);

        ITreeModel model = Fit("");

        model.ValidationLossHistory.Min().Should().BeLessThan(1.02 * Fit(",validationTol=0").ValidationLossHistory.Min())
            .And.BeLessThan(0.65 * model.ValidationLossHistory[0]);
        model.ValidationLossHistory.Count.Should().BeLessThan(9999).And.BeLessThanOrEqualTo(model.NumTrees + 11);
    }

    [Theory]
    [InlineData(LossType.Squared)]
    [InlineData(LossType.Absolute)]
    public void A_held_out_sentinel_does_not_decide_when_to_stop(LossType loss)
    {
        (double[][] rows, double[] labels) = Noisy(600);
        TreeRegressorModel Fit(double first) => new GbtRegressor { LossType = loss, MaxIter = 300, ValidationIndicatorCol = "w" }
            .Fit(Table(rows, [first, .. labels[1..]], Make.Values(600, row => row % 3 == 0 ? 1 : 0)));

        TreeRegressorModel model = Fit(1e18);

        model.NumTrees.Should().BeGreaterThan(15).And.BeCloseTo(Fit(labels[0]).NumTrees, 10);
        model.ValidationLossHistory[0].Should().BeGreaterThan(1e15);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(-1e30)]
    public void A_sentinel_does_not_move_the_start(double sentinel)
    {
        double[] prices = Make.Values(1500, row => row == 0 ? sentinel : 1e5 + (100 * row));

        Answers("gbt-regressor:maxIter=0", Table(Make.Rows(1500, 1, (row, _) => row), prices))[0]
            .Should().BeApproximately(prices[1..].Average(), 1e-6);
    }

    [Fact]
    public void Labels_that_are_mostly_0_still_start_from_their_mean()
    {
        double[] claims = Make.Values(1000, row => row % 100 == 0 ? 500 + row : 0);

        Answers("gbt-regressor:maxIter=0", Table(Make.Rows(1000, 1, (row, _) => row), claims))[0]
            .Should().BeApproximately(claims.Average(), 1e-9);
    }
}

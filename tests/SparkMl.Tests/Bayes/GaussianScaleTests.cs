using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class GaussianScaleTests
{
    private static readonly NaiveBayes Gaussian = new() { ModelType = BayesModelType.Gaussian };

    [Fact]
    public void A_timestamp_adds_nothing_to_another_feature_s_variance()
    {
        var random = new Random(1);
        Frame data = Draw((row, i) => i == 0 ? 1.7e12 + (3e10 * random.NextDouble()) : (4 * (row % 2)) + (row / 2 % 2));

        NaiveBayesModel model = Gaussian.Fit(data);

        model.Sigma.Select(variances => variances[1]).Should().Equal([0.25, 0.25], Within(1e-8));
        model.Accuracy(data).Should().Be(1);
    }

    [Fact]
    public void An_extreme_row_adds_nothing_to_another_class_s_variance()
    {
        Gaussian.Fit(Draw((row, _) => row == 1 ? 1e12 : row / 2 % 2)).Sigma[0].Should().Equal([0.25, 0.25], Within(1e-6));
    }

    [Fact]
    public void A_feature_that_was_constant_is_ignored_whatever_it_holds_later()
    {
        NaiveBayesModel model = Make.Reload(Gaussian.Fit(Draw((row, i) => i == 0 ? 1.7e12 : (4 * (row % 2)) + (row / 2 % 2))));

        model.Accuracy(Draw((row, i) => i == 0 ? 1.8e12 : 4 * (row % 2))).Should().Be(1);
    }

    [Fact]
    public void A_class_does_not_win_by_lacking_a_rare_flag()
    {
        Frame data = Draw((row, i) => i == 0 ? (row == 1 ? 1 : 0) : (2 * (row % 2)) + (row / 2 % 2));

        Gaussian.Fit(data).Accuracy(data).Should().Be(1);
    }

    [Fact]
    public void A_feature_that_is_constant_within_each_class_decides()
    {
        Frame data = Draw((row, i) => i == 0 ? 1e-9 * (row % 2) : 1e9 * Math.Sin(row));

        Gaussian.Fit(data).Accuracy(data).Should().Be(1);
    }

    private static Frame Draw(Func<int, int, double> value) => Frame.FromArrays(Make.Rows(400, 2, value), Make.Values(400, row => row % 2));
}

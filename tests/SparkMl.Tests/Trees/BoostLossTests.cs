using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>Each loss of <c>boost-regressor</c> ends at its own minimum, and reports the textbook's value.</summary>
public class BoostLossTests
{
    private const int Groups = 3;

    private static readonly Dictionary<string, Func<double, double, double>> Formulas = new()
    {
        ["squared"] = (y, f) => (y - f) * (y - f),
        ["absolute"] = (y, f) => Math.Abs(y - f),
        ["huber,huberDelta=2"] = (y, f) => Math.Abs(y - f) <= 2 ? (y - f) * (y - f) / 2 : 2 * (Math.Abs(y - f) - 1),
        ["quantile,quantile=0.9"] = (y, f) => y > f ? 0.9 * (y - f) : 0.1 * (f - y),
        ["poisson"] = (y, f) => 2 * ((y > 0 ? y * Math.Log(y / f) : 0) - y + f),
        ["gamma"] = (y, f) => 2 * (Math.Log(f / y) + (y / f) - 1),
        ["tweedie,variancePower=1.3"] = (y, f) =>
            2 * ((Math.Pow(y, 0.7) / -0.21) + (y * Math.Pow(f, -0.3) / 0.3) + (Math.Pow(f, 0.7) / 0.7)),
    };

    public static TheoryData<string> Losses => [.. Formulas.Keys];

    [Theory]
    [MemberData(nameof(Losses))]
    public void Each_group_gets_the_constant_with_the_least_weighted_loss(string loss)
    {
        var random = new Random(2);
        double[][] rows = Make.Rows(303, 1, (row, _) => row % Groups);
        double[] labels = Make.Values(rows.Length, row => row % 7 == 0 && loss != "gamma" ? 0 : Math.Exp(random.Normal() + (row % Groups)));
        double[] weights = Make.Values(rows.Length, _ => 0.5 + random.NextDouble());
        double LossOf(int group, double prediction) => Enumerable.Range(0, rows.Length)
            .Where(row => row % Groups == group)
            .Sum(row => weights[row] * Formulas[loss](labels[row], prediction));
        var stage = (BoostRegressor)StageSpec.Parse(
            $"boost-regressor:lossType={loss},weightCol=w,maxIter=40,stepSize=0.5,validationFraction=0,subsamplingRate=1,minLeafWeight=1");

        TreeRegressorModel model = stage.Fit(Table(rows, labels, weights));

        double[] predictions = model.Transform(Table(rows, labels)).ToNumbers("prediction")[..Groups];
        predictions.Should().Equal(
            Make.Values(Groups, group => Minimum(prediction => LossOf(group, prediction))),
            (ours, best) => Math.Abs(ours - best) < 1e-3 * best);
        model.LossHistory[^1].Should().BeApproximately(predictions.Select((one, group) => LossOf(group, one)).Sum() / weights.Sum(), 1e-9);
    }

    [Theory]
    [InlineData("absolute")]
    [InlineData("huber")]
    [InlineData("poisson")]
    [InlineData("gamma")]
    [InlineData("tweedie")]
    public void The_unit_of_the_labels_changes_nothing(string loss)
    {
        (double[][] rows, double[] noisy) = Noisy(300);
        double[] In(double unit) => Array.ConvertAll(
            Answers($"boost-regressor:lossType={loss},maxIter=5", Table(rows, Array.ConvertAll(noisy, y => unit * Math.Exp(y / 3)))),
            answer => answer / unit);

        In(1 << 30).Should().Equal(In(1), (scaled, plain) => Math.Abs(scaled - plain) < 1e-6 * plain);
    }

    [Theory]
    [InlineData("poisson", -1, "*ow 5*the label in column 'label' is -1, but this loss needs labels of at least 0.")]
    [InlineData("gamma", 0, "*ow 5*the label in column 'label' is 0, but this loss needs labels above 0.")]
    public void A_label_that_a_loss_cannot_take_is_named(string loss, double label, string message)
    {
        Action fit = () => Answers($"boost-regressor:lossType={loss}", Table(Noisy(9).Rows, Make.Values(9, row => row == 4 ? label : 2)));

        fit.Should().Throw<BadDataException>().WithMessage(message);
    }

    [Fact]
    public void Softmax_ends_at_the_shares_of_the_classes()
    {
        double[][] rows = Make.Rows(240, 1, (row, _) => row % 2);
        double[] labels = Make.Values(240, row => row % 2 == 0 ? row / 2 % 3 : Math.Min(2, row / 2 % 6));
        var stage = new BoostClassifier { MaxIter = 40, StepSize = 0.5, ValidationFraction = 0, SubsamplingRate = 1 };

        double[][] shares = stage.Fit(Table(rows, labels)).Transform(Table(rows, labels)).ToVectors("probability");

        shares[0].Concat(shares[1]).Should().Equal([2, 2, 2, 1, 1, 4], (ours, sixths) => Math.Abs(ours - (sixths / 6.0)) < 1e-4);
    }

    // By thirds, which is enough for a function that falls and then rises.
    private static double Minimum(Func<double, double> function)
    {
        (double low, double high) = (1e-6, 1000);
        while (high - low > 1e-7)
        {
            double third = (high - low) / 3;
            (low, high) = function(low + third) < function(high - third) ? (low, high - third) : (low + third, high);
        }

        return low;
    }
}

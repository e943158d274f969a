using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

/// <summary>Linear models beside a column or a row of another scale.</summary>
public class LinearScaleTests
{
    [Theory]
    [InlineData(LinearSolver.Normal, 300)]
    [InlineData(LinearSolver.Lbfgs, 300)]
    [InlineData(LinearSolver.Lbfgs, 60_000)]
    public void A_regression_finds_every_coefficient_beside_a_timestamp(LinearSolver solver, int count)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(count, 40, (_, i) => i == 0 ? 1.7e15 + random.Next(1 << 30) : 1e-6 * random.Normal());
        double[] labels = [.. rows.Select(row => 1e6 + (1e-9 * (row[0] - 1.7e15)) + (2e6 * row[1]))];

        LinearRegressionModel model = new LinearRegression { Solver = solver }.Fit(Frame.FromArrays(rows, labels));

        model.Coefficients[0].Should().BeApproximately(1e-9, 1e-14);
        model.Coefficients[1].Should().BeApproximately(2e6, 20);
    }

    [Theory]
    [InlineData(2, 600, 1e3)]
    [InlineData(2, 600, 5e3)]
    [InlineData(2, 600, 1e6)]
    [InlineData(2, 600, 1e12)]
    [InlineData(3, 600, 1e9)]
    [InlineData(3, 200_000, 1e100)]
    public void An_extreme_row_on_the_right_side_changes_no_logistic_fit(int classes, int count, double extreme)
    {
        (double[][] rows, double[] labels) = Draw(count, classes);
        Frame ordinary = Frame.FromArrays(rows, labels);
        Frame all = Frame.FromArrays(rows.Append([extreme, 0, 0]).ToArray(), labels.Append(classes - 1).ToArray());
        List<string> warnings = [];

        LogisticRegressionModel model =
            new LogisticRegression().Fit(all, new Job { Warn = warnings.Add, Engine = new InProcessEngine(Registry.BuiltIn) });

        Probabilities(model, ordinary).Should().Equal(Probabilities(new LogisticRegression().Fit(ordinary), ordinary), Within(1e-3));
        warnings.Should().BeEmpty();
    }

    [Fact]
    public void An_extreme_row_on_the_wrong_side_takes_its_own_column_alone_and_is_warned_of()
    {
        (double[][] rows, double[] labels) = Draw(600, 2);
        Frame all = Frame.FromArrays(rows.Append([1e9, 0, 0]).Append([0, 1e9, 0]).ToArray(), labels.Concat([0, 1]).ToArray());
        LogisticRegressionModel without = new LogisticRegression().Fit(Frame.FromArrays(Array.ConvertAll(rows, row => row[1..]), labels));
        List<string> warnings = [];

        LogisticRegressionModel model = new LogisticRegression().Fit(all, new Job { Warn = warnings.Add });

        model.Coefficients.Should().Equal([0, .. without.Coefficients], Within(0.01));
        warnings.Should().ContainSingle().Which.Should().Match("logistic: A few extreme values drown all others in 'features_0': *");
    }

    private static double[] Probabilities(Transformer model, Frame data) =>
        model.Transform(data).Head(600).Numbers("probability").ToArray();

    private static (double[][] Rows, double[] Labels) Draw(int count, int classes)
    {
        var random = new Random(count);
        return (Make.Rows(count, 3, (row, i) => random.Normal() + (i < 2 ? row % classes : 0)), Make.Values(count, row => row % classes));
    }
}

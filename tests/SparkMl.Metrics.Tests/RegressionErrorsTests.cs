namespace SparkMl.Metrics.Tests;

public class RegressionErrorsTests
{
    [Fact]
    public void Scores_match_scikit_learn()
    {
        RegressionReport report = Of([3, 0.5, 2, 7, 12], [2.5, 0, 2.25, 8, 9]).Report();

        ShouldBeClose(report, [2.1125, Math.Sqrt(2.1125), 1.05, 0.23295805309931727, 0.8774651972157772]);
    }

    [Fact]
    public void One_pass_and_merged_parts_match_the_textbook_formulas()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            double[] actual = [.. Enumerable.Range(0, random.Next(2, 200)).Select(_ => (20 * random.NextDouble()) - 0.9)];
            double[] predicted = [.. actual.Select(_ => (20 * random.NextDouble()) - 0.9)];
            double mean = actual.Average();
            double mse = actual.Zip(predicted, (a, p) => Math.Pow(a - p, 2)).Average();
            double mae = actual.Zip(predicted, (a, p) => Math.Abs(a - p)).Average();
            double msle = actual.Zip(predicted, (a, p) => Math.Pow(Math.Log(1 + a) - Math.Log(1 + p), 2)).Average();
            double variance = actual.Average(a => Math.Pow(a - mean, 2));
            double[] expected = [mse, Math.Sqrt(mse), mae, Math.Sqrt(msle), 1 - (mse / variance)];

            ShouldBeClose(Of(actual, predicted).Report(), expected);
            ShouldBeClose(InParts(actual, predicted, random).Report(), expected);
        }
    }

    [Fact]
    public void A_large_offset_costs_no_precision()
    {
        const double Offset = 1e9;
        var random = new Random(1);

        // Multiples of 2^-20 stay exact when the offset is added.
        double[] actual = [.. Enumerable.Range(0, 10_000).Select(_ => Math.ScaleB(random.Next(1000), -20))];
        double[] predicted = [.. actual.Select(a => a + Math.ScaleB(random.Next(-100, 100), -20))];
        RegressionReport plain = Of(actual, predicted).Report();

        RegressionErrors shifted = InParts([.. actual.Select(a => a + Offset)], [.. predicted.Select(p => p + Offset)], random);

        // The slope of ln(1 + x) is as good as constant over so narrow a range.
        ShouldBeClose(shifted.Report(), [plain.Mse, plain.Rmse, plain.Mae, plain.Rmse / (1 + Offset), plain.R2]);
    }

    [Fact]
    public void Small_errors_after_a_huge_one_are_not_lost() =>
        Of([0, 0, 0, 0], [1e16, 1, 1, 0]).Report().Mae.Should().Be((1e16 + 2) / 4);

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.2, 0)]
    [InlineData(double.PositiveInfinity, double.NegativeInfinity)]
    [InlineData(double.NaN, double.NaN)]
    public void Constant_labels_have_a_defined_R2(double prediction, double r2) =>
        Of([0.1, 0.1, 0.1], [0.1, 0.1, prediction]).Report().R2.Should().Be(r2);

    [Fact]
    public void One_row_has_errors_but_no_R2()
    {
        RegressionReport report = Of([1], [3]).Report();

        (report.Rows, report.Rmse, report.R2).Should().Be((1, 2, double.NaN));
    }

    [Theory]
    [InlineData(-1, 1)]
    [InlineData(1, -1)]
    [InlineData(-3, -5)]
    public void A_value_of_minus_one_or_less_makes_only_RMSLE_NaN(double actual, double predicted)
    {
        RegressionReport report = Of([actual, 0], [predicted, 0]).Report();

        (report.Rmsle, report.Mae).Should().Be((double.NaN, 1));
    }

    [Fact]
    public void No_rows_or_a_NaN_prediction_make_every_score_NaN()
    {
        Scores(Of([], []).Report()).Should().OnlyContain(score => double.IsNaN(score));
        Scores(Of([1, 2, 3], [1, double.NaN, 3]).Report()).Should().OnlyContain(score => double.IsNaN(score));
    }

    [Fact]
    public void An_infinite_prediction_is_infinitely_wrong()
    {
        const double Infinity = double.PositiveInfinity;

        Scores(Of([1, 2, 3], [1, Infinity, 3]).Report()).Should().Equal(Infinity, Infinity, Infinity, Infinity, -Infinity);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void Bad_input_is_refused_and_changes_nothing(double actual)
    {
        var errors = new RegressionErrors();

        errors.Invoking(e => e.Add(actual, 1)).Should().Throw<ArgumentException>();
        errors.Invoking(e => e.Add([1, actual], [1, 1])).Should().Throw<ArgumentException>().WithMessage("*index 1*");
        errors.Invoking(e => e.Add([1], [1, 1])).Should().Throw<ArgumentException>();
        errors.Report().Rows.Should().Be(0);
    }

    private static RegressionErrors Of(ReadOnlySpan<double> actual, ReadOnlySpan<double> predicted)
    {
        var errors = new RegressionErrors();
        errors.Add(actual, predicted);
        return errors;
    }

    /// <summary>Merges parts of random sizes, some of them empty.</summary>
    private static RegressionErrors InParts(double[] actual, double[] predicted, Random random)
    {
        var total = new RegressionErrors();
        for (int start = 0, end; start < actual.Length; start = end)
        {
            end = Math.Min(actual.Length, start + random.Next(20));
            total.Merge(Of(actual.AsSpan(start..end), predicted.AsSpan(start..end)));
        }

        return total;
    }

    private static double[] Scores(RegressionReport report) => [report.Mse, report.Rmse, report.Mae, report.Rmsle, report.R2];

    private static void ShouldBeClose(RegressionReport report, double[] expected) =>
        Scores(report).Should().Equal(expected, (score, oracle) => Math.Abs(score - oracle) <= 1e-11 * Math.Abs(oracle));
}

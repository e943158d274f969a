using MathNet.Numerics.Statistics;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class ScalerAndImputerTests
{
    [Theory]
    [InlineData(false, true, false, new[] { 0.5, 0, 1.5, 0, 2.5, 0 })]
    [InlineData(true, true, false, new[] { -1.0, 0, 0, 0, 1, 0 })]
    [InlineData(true, false, false, new[] { -2.0, 0, 0, 0, 2, 0 })]
    [InlineData(true, true, true, new[] { -1.224744871391589, 0, 0, 0, 1.224744871391589, 0 })]
    public void Scaling_follows_its_options_and_zeroes_a_constant(bool withMean, bool withStd, bool population, double[] expected)
    {
        Frame.FromArrays(new double[][] { [1, 0.1], [3, 0.1], [5, 0.1] })
            .Through(new StandardScaler { WithMean = withMean, WithStd = withStd, Population = population })
            .ToVectors("features").SelectMany(row => row).Should().Equal(expected, Within(1e-14));
    }

    [Fact]
    public void Mean_median_and_mode_equal_those_of_the_values_that_are_present()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            double[] values = Make.Values(2 + seed, row =>
                row > 0 && random.Next(4) == 0 ? double.NaN : seed % 2 == 0 ? random.Next(-3, 4) : random.Normal() * 1e5);
            double[] present = Array.FindAll(values, value => !double.IsNaN(value));
            void Check(ImputeStrategy strategy, double fill) =>
                Frame.FromColumns(("other", new double[values.Length]), ("x", values)).Repartition(1 + (seed % 5))
                    .Through(new Imputer { Strategy = strategy, FillValue = -7 }).ToNumbers("x")
                    .Should().Equal(values.Select(value => double.IsNaN(value) ? fill : value), Within(1e-9));

            Check(ImputeStrategy.Mean, present.Average());
            Check(ImputeStrategy.Median, present.Median());
            Check(ImputeStrategy.Mode, present.CountBy(value => value).OrderBy(entry => (-entry.Value, entry.Key)).First().Key);
            Check(ImputeStrategy.Constant, -7);
        }
    }

    [Fact]
    public void Text_takes_its_mode_or_a_constant_but_has_no_mean()
    {
        Frame data = Frame.FromColumns(("t", new[] { "b", null, "a", "b" }));
        var imputer = new Imputer { InputCols = ["t"], OutputCols = ["u"], FillText = "?" };

        data.Through(imputer with { Strategy = ImputeStrategy.Mode }).ToTexts("u").Should().Equal("b", "b", "a", "b");
        data.Through(imputer with { Strategy = ImputeStrategy.Constant }).ToTexts("u").Should().Equal("b", "?", "a", "b");
        imputer.Invoking(it => it.Fit(data)).Should().Throw<SchemaException>().WithMessage("impute: Column 't' holds text*");
    }

    [Fact]
    public void An_empty_column_is_warned_of_and_infinity_refused()
    {
        List<string> warnings = [];

        new Imputer().Fit(Frame.FromColumns(("x", new[] { double.NaN })), new Job { Warn = warnings.Add }).NumberFills.Should().Equal(0);

        warnings.Should().Equal("impute: There are no values in 'x', so 0 is filled in.");
        new Imputer().Invoking(it => it.Fit(Frame.FromColumns(("x", new[] { double.NaN, 1 / 0.0 }))))
            .Should().Throw<BadDataException>().WithMessage("impute: Row 2: column 'x' is Infinity*");
    }
}

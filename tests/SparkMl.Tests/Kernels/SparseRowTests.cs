using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

/// <summary>Wide rows that are nearly all zeros.</summary>
public class SparseRowTests
{
    private const int Width = 1500;

    private static readonly double[][] Rows =
        Make.Rows(90, Width, (row, i) => i == 0 ? 0.1 : (row + (7 * i)) % 67 == 0 ? Math.Sin(row + i) : 0);

    [Fact]
    public void Their_moments_are_those_of_the_definition_however_they_are_stored()
    {
        double[] weights = Make.Values(Rows.Length, row => row % 4 * 0.3);
        double Mean(Func<double[], double> term) => Rows.Zip(weights, (row, weight) => weight * term(row)).Sum() / weights.Sum();
        double[] means = Make.Values(Width, i => Mean(row => row[i]));
        double[][] weighed = [.. Rows.Where((_, row) => weights[row] > 0)];

        Moments moments = Moments.Of(NonZeros.Compress(Make.Column(Rows)), weights, Cpu.Serial);

        NonZeros.AreRareIn(Make.Column(Rows)).Should().BeTrue();
        moments.Count.Should().Be(weighed.Length);
        moments.Squares[0].Should().Be(0);
        moments.Mean.ToArray().Should().Equal(means, Within(1e-14));
        moments.Deviations(sample: false)
            .Should().Equal(Make.Values(Width, i => Math.Sqrt(Mean(row => Math.Pow(row[i] - means[i], 2)))), Within(1e-14));
        moments.Min.ToArray().Should().Equal(Make.Values(Width, i => weighed.Min(row => row[i])));
        moments.Max.ToArray().Should().Equal(Make.Values(Width, i => weighed.Max(row => row[i])));
        Make.Bytes(moments).Should().Equal(Make.Bytes(Moments.Of(Make.Column(Rows), weights, Cpu.Serial)));
    }

    [Fact]
    public void A_neighbour_model_saves_no_zeros()
    {
        Frame data = Frame.FromArrays(Rows);
        NearestNeighborsModel model = new NearestNeighbors().Fit(data);

        Make.Bytes(model).Length.Should().BeLessThan(Rows.Length * Width);
        Make.Cells(Make.Reload(model).Transform(data)).Should().Equal(Make.Cells(model.Transform(data)));
    }
}

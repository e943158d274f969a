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
    public void Their_means_leave_out_missing_values()
    {
        double[][] rows = Make.Rows(40, 9000, (row, i) => i == 3 && row < 9 ? double.NaN : i < Width ? Rows[row][i] : 0);
        Frame data = Frame.FromArrays(rows).Repartition(3);
        var job = new Job { Engine = new WireEngine(Registry.BuiltIn) };
        using ISession session = job.Open(data);

        (double[] means, long[] counts) = SparseMeansTask.Run(session, 9000);

        SparseMeansTask.Suits(data, job).Should().BeTrue();
        (means[0], counts[0], counts[3]).Should().Be((0.1, 40, 31));
        means.Should().Equal(
            Make.Values(9000, i => rows.Select(row => row[i]).Where(value => !double.IsNaN(value)).Average()), Within(1e-15));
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

using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace SparkMl.Tests;

/// <summary>Components of very different widths.</summary>
public class PcaScaleTests
{
    [Theory]
    [InlineData(200, 5, new[] { 4 }, new[] { 1e10 })]
    [InlineData(200, 5, new[] { 0 }, new[] { 1e10 })]
    [InlineData(200, 5, new[] { 2 }, new[] { 1e17 })]
    [InlineData(200, 5, new[] { 2 }, new[] { 1e5 })]
    [InlineData(300, 9, new[] { 1, 5, 8 }, new[] { 1e12, 1e12, 1e12 })]
    [InlineData(300, 9, new[] { 7, 0, 3 }, new[] { 1e8, 1e16, 1e60 })]
    [InlineData(900, 300, new[] { 150 }, new[] { 1e11 })]
    [InlineData(12, 40, new[] { 20 }, new[] { 1e10 })]
    [InlineData(12, 40, new[] { 0, 39 }, new[] { 1e9, 1e18 })]
    public void Beside_far_wider_columns_the_rest_are_the_components_of_their_residuals(int rows, int width, int[] wide, double[] factors)
    {
        // In the limit, the wide columns are components by themselves, and leave what a regression on them leaves.
        Matrix<double> data = Centered(rows, width);
        Matrix<double> leading = Matrix<double>.Build.DenseOfColumnVectors(wide.Select(data.Column));
        Vector<double> expected = (data - (leading * leading.QR().Solve(data))).Svd(computeVectors: false).S;
        foreach ((int position, double factor) in wide.Zip(factors))
        {
            data.SetColumn(position, (data.Column(position) + 200) * factor);
        }

        PcaModel model = AssertUncorrelated(data, wide.Length + 4);

        model.Variances.Skip(wide.Length).Should().Equal(expected.Take(4).Select(value => value * value / (rows - 1)), Relatively(1e-6));
    }

    [Fact]
    public void Two_timestamps_keep_the_short_time_between_them()
    {
        var random = new Random(1);
        double[] starts = Make.Values(300, _ => 1.7e12 + random.NextInt64(30_000_000_000));
        double[] durations = Make.Values(300, _ => random.Next(20));

        PcaModel model = AssertUncorrelated(Matrix<double>.Build.Dense(300, 2, (row, i) => starts[row] + (i * durations[row])), 2, 1e-4);

        double unexplained = 1 - Math.Pow(Correlation.Pearson(starts, durations), 2);
        model.Variances[1].Should().BeApproximately(unexplained * durations.Variance() / 2, 1e-3);
    }

    [Fact]
    public void One_huge_row_takes_one_component_and_leaves_the_others()
    {
        Matrix<double> data = Centered(200, 5);
        Matrix<double> across = Matrix<double>.Build.DenseIdentity(5) - 0.2;
        Vector<double> expected = (data * across).Svd(computeVectors: false).S;

        PcaModel model = AssertUncorrelated(data.Stack(Matrix<double>.Build.Dense(1, 5, 1e10)), 5, 1e-5);

        model.Variances.Skip(1).Should().Equal(expected.Take(4).Select(value => value * value / 200), Relatively(1e-5));
    }

    private static PcaModel AssertUncorrelated(Matrix<double> data, int k, double tolerance = 1e-6)
    {
        Frame frame = Frame.FromArrays(data.ToRowArrays()).Repartition(3);
        PcaModel model = new Pca { K = k }.Fit(frame, new Job { Engine = new InProcessEngine(Registry.BuiltIn) });
        double[][] scores = Matrix<double>.Build.DenseOfRowArrays(model.Transform(frame).ToVectors("features")).ToColumnArrays();

        scores.Select(column => column.Variance()).Should().Equal(model.Variances, Relatively(tolerance));
        (Correlation.PearsonMatrix(scores) - Matrix<double>.Build.DenseIdentity(k)).InfinityNorm().Should().BeLessThan(tolerance);
        return model;
    }

    private static Func<double, double, bool> Relatively(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance * b;

    private static Matrix<double> Centered(int rows, int width)
    {
        var random = new Random(rows + width);
        double[] common = Make.Values(rows, _ => random.Normal());
        Matrix<double> data = Matrix<double>.Build.Dense(rows, width, (row, i) => common[row] + (random.Normal() * (1 + (i % 4))));
        Vector<double> mean = data.ColumnSums() / rows;
        return data.MapIndexed((_, i, value) => value - mean[i]);
    }
}

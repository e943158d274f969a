using MathNet.Numerics.LinearAlgebra;

namespace SparkMl.Tests;

public class PcaTests
{
    [Theory]
    [InlineData(600, 7, 7)]
    [InlineData(300, 70, 40)]
    [InlineData(30, 30, 5)]
    [InlineData(12, 90, 11)]
    public void Components_variances_and_projections_equal_a_singular_value_decomposition(int rows, int width, int k)
    {
        double[][] data = Correlated(rows, width);
        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowArrays(data);
        Vector<double> mean = matrix.ColumnSums() / rows;
        Matrix<double> centered = matrix.MapIndexed((_, column, value) => value - mean[column]);
        var svd = centered.Svd();
        Frame frame = Frame.FromArrays(data).Repartition(3);

        foreach (SimdWidth simd in Enum.GetValues<SimdWidth>())
        {
            PcaModel model = new Pca { K = k }.Fit(frame, Make.On(2, simd));
            double[][] projected = model.Transform(frame).ToVectors("features", Make.On(2, simd));
            for (int i = 0; i < k; i++)
            {
                Vector<double> axis = svd.VT.Row(i) * Math.Sign(svd.VT[i, svd.VT.Row(i).AbsoluteMaximumIndex()]);
                model.Component(i).Should().Equal(axis, Close);
                projected.Select(row => row[i]).Should().Equal(centered * axis, Close);
                model.Variances[i].Should().BeApproximately(svd.S[i] * svd.S[i] / (rows - 1), 1e-9);
                model.ExplainedVariance[i].Should().BeApproximately(svd.S[i] * svd.S[i] / svd.S.DotProduct(svd.S), 1e-12);
            }
        }
    }

    [Theory]
    [InlineData(1037, 67, 0, 256)]
    [InlineData(40_001, 3, 254, 256)]
    [InlineData(600, 9, 0, 257)]
    public void Whole_numbers_give_the_variances_of_a_singular_value_decomposition(int rows, int width, int least, int end)
    {
        var random = new Random(rows);
        Matrix<double> matrix = Matrix<double>.Build.Dense(rows, width, (_, _) => random.Next(2) == 0 ? least : random.Next(least, end));
        Vector<double> mean = matrix.ColumnSums() / rows;
        Matrix<double> centered = matrix.MapIndexed((_, column, value) => value - mean[column]);
        double[] expected = [.. centered.Svd(computeVectors: false).S.Select(value => value * value / (rows - 1))];

        foreach (SimdWidth simd in Enum.GetValues<SimdWidth>())
        {
            new Pca { K = width }.Fit(Frame.FromArrays(matrix.ToRowArrays()), Make.On(2, simd)).Variances
                .Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-11 * b);
        }
    }

    [Fact]
    public void Without_centring_the_same_components_project_the_raw_vectors()
    {
        double[][] data = Correlated(50, 4);
        Frame frame = Frame.FromArrays(data);

        PcaModel raw = new Pca { K = 1, Center = false }.Fit(frame);

        raw.Component(0).Should().Equal(new Pca { K = 1 }.Fit(frame).Component(0));
        raw.Transform(frame).ToVectors("features").Select(row => row[0])
            .Should().Equal(data.Select(row => row.Zip(raw.Component(0), (x, weight) => x * weight).Sum()), Close);
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(3, 8)]
    [InlineData(40, 6)]
    public void Components_beyond_the_rank_are_orthonormal_and_explain_nothing(int rows, int width)
    {
        PcaModel model = new Pca { K = width }.Fit(Frame.FromArrays(Make.Rows(rows, width, (row, i) => row * (i % 3) / 7.0)));
        Matrix<double> axes = Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(0, width).Select(model.Component));

        (axes.TransposeAndMultiply(axes) - Matrix<double>.Build.DenseIdentity(width)).InfinityNorm().Should().BeLessThan(1e-12);
        model.ExplainedVariance.Skip(1).Should().OnlyContain(share => share >= 0 && share < 1e-12);
    }

    [Fact]
    public void Far_more_columns_than_rows_need_no_square_matrix()
    {
        var random = new Random(1);
        Frame frame = Frame.FromArrays(Make.Rows(6, 200_000, (_, _) => random.Next(9)));

        new Pca { K = 5 }.Fit(frame).ExplainedVariance.Sum().Should().BeApproximately(1, 1e-9);
    }

    [Fact]
    public void A_large_offset_changes_no_component()
    {
        double[][] data = [.. Correlated(200, 5).Select(row => row.Select(value => Math.Round(value * 10)).ToArray())];
        double[][] shifted = [.. data.Select(row => row.Select(value => value + 1e9).ToArray())];

        new Pca { K = 2 }.Fit(Frame.FromArrays(shifted)).Component(1)
            .Should().Equal(new Pca { K = 2 }.Fit(Frame.FromArrays(data)).Component(1), Close);
    }

    [Fact]
    public void Of_equally_large_entries_the_first_is_positive()
    {
        new Pca { K = 1 }.Fit(Frame.FromArrays(Make.Rows(9, 2, (row, i) => i == 0 ? -row : row))).Component(0)
            .Should().Equal([Math.Sqrt(0.5), -Math.Sqrt(0.5)], Close);
    }

    [Fact]
    public void An_impossible_k_is_refused()
    {
        Frame frame = Frame.FromArrays(Correlated(9, 3));

        new Pca().Invoking(it => it.Fit(frame)).Should().Throw<ParameterException>().WithMessage("pca: k*is required*");
        new Pca { K = 4 }.Invoking(it => it.Fit(frame))
            .Should().Throw<SchemaException>().WithMessage("pca: k is 4, but column 'features' holds vectors of length 3.");
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-8;

    private static double[][] Correlated(int rows, int width)
    {
        var random = new Random(rows + width);
        double[] common = Make.Values(rows, _ => random.Normal());
        return Make.Rows(rows, width, (row, i) => i + (common[row] * Math.Cos(i)) + (random.Normal() * (1 + (i % 5))));
    }
}

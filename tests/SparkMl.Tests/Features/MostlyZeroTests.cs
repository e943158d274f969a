using MathNet.Numerics.LinearAlgebra;

namespace SparkMl.Tests;

/// <summary>Rows like images and one-hot tables, whose zeros are skipped and whose small whole numbers are summed as integers.</summary>
public class MostlyZeroTests
{
    private const int Rows = 333;
    private const int Width = 77;

    private static readonly double[] Classes = Make.Values(Rows, row => row % 3);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(-0.37, 0)]
    [InlineData(1, 1e9)]
    public void Pca_equals_a_singular_value_decomposition_for_one_row_or_many(double unit, double offsetOfOneColumn)
    {
        double[][] data = Draw(unit);
        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowArrays(data);
        Vector<double> mean = matrix.ColumnSums() / Rows;
        Matrix<double> centered = matrix.MapIndexed((_, column, value) => value - mean[column]);
        var svd = centered.Svd();
        Array.ForEach(data, row => row[5] += offsetOfOneColumn);

        PcaModel model = new Pca { K = 9 }.Fit(Frame.FromArrays(data));
        double[][] projected = model.Transform(Frame.FromArrays(data)).ToVectors("features");

        Predictor predictor = model.CreatePredictor();
        RowBuffer buffer = predictor.CreateBuffer();
        for (int i = 0; i < 9; i++)
        {
            Vector<double> axis = svd.VT.Row(i) * Math.Sign(svd.VT[i, svd.VT.Row(i).AbsoluteMaximumIndex()]);
            projected.Select(row => row[i]).Should().Equal(centered * axis, (a, b) => Math.Abs(a - b) < 1e-9 + (1e-16 * offsetOfOneColumn));
            predictor.Predict(buffer.Set("features", data[i]));
            buffer.GetVector("features").ToArray().Should().Equal(projected[i]);
        }
    }

    [Fact]
    public void Moments_of_bytes_equal_their_definitions()
    {
        double[][] data = Draw(1);
        Array.ForEach(data, row => (row[3], row[Width - 1]) = (255, 7 + (row[0] % 2)));

        Moments moments = Moments.Of(Make.Column(data), [], Cpu.Serial);

        (moments.Count, moments.Weight, moments.SquaredWeight).Should().Be((Rows, Rows, Rows));
        for (int i = 0; i < Width; i++)
        {
            double[] values = Array.ConvertAll(data, row => row[i]);
            double mean = values.Average();
            (moments.Mean[i], moments.Min[i], moments.Max[i]).Should().Be((mean, values.Min(), values.Max()));
            moments.Squares[i].Should().BeApproximately(values.Sum(value => (value - mean) * (value - mean)), 1e-7);
        }
    }

    [Theory]
    [InlineData(new[] { Width, 3 })]
    [InlineData(new[] { Width, 14, 3 })]
    [InlineData(new[] { Width, 16, 5, 3 })]
    public void A_network_has_the_gradient_that_it_has_once_the_zeros_are_shifted_away(int[] sizes)
    {
        double[] Gradient(double shift, bool inFloats)
        {
            Frame data = Frame.FromArrays(Array.ConvertAll(Draw(1), row => Array.ConvertAll(row, value => value + shift)), Classes)
                .SelectExamples(new LogisticRegression());
            data.Collect().Numbers(0).HasManyZeros().Should().Be(shift == 0);
            using ISession session = Make.On(1).Open(data);
            ExampleSummary seen = ExampleSummary.Of(session, data.Schema, classify: true);
            var problem = new NetworkProblem(sizes, Conditioner.Standardizing(seen.Features, center: true), seen.Classes);
            var sums = new double[problem.ParameterCount];
            double[] point = Make.Values(problem.ParameterCount, i => 0.3 * Math.Sin(i));
            LossGradient total = session.Aggregate(new GradientTask(session.Broadcast(problem), point, inFloats))!;
            total.Gradient.CopyTo(sums);
            return [.. sums, total.Loss];
        }

        double[] expected = Gradient(shift: 1, inFloats: false);

        Gradient(shift: 0, inFloats: false).Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-10);
        Gradient(shift: 0, inFloats: true).Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData("pca:k=4")]
    [InlineData("logistic:maxIter=5")]
    [InlineData("mlp:solver=adam,hidden=20,maxIter=2")]
    [InlineData("gbt:maxIter=2")]
    public void The_model_is_the_same_for_any_storage_and_threads(string stage)
    {
        double[] values = [.. Draw(1).SelectMany(row => row)];
        NumericColumn bytes = NumericColumn.Compact(values, Width);
        byte[] Saved(NumericColumn features, int threads) => Make.Bytes(StageSpec.Parse(stage).Fit(
            Frame.From(
                new Partition(new Schema(Field.Vector("features", Width), Field.Number("label")), [features, NumericColumn.Of(Classes)])),
            Make.On(threads)));

        byte[] expected = Saved(bytes, threads: 1);

        Saved(NumericColumn.Of(values, Width), threads: 3).Should().Equal(expected);
        Saved(SparseColumn.Take(bytes, [.. Enumerable.Range(0, Rows)]), threads: 2).Should().Equal(expected);
    }

    private static double[][] Draw(double unit)
    {
        var random = new Random(1);
        return Make.Rows(Rows, Width, (row, i) => random.Next(4) == 0 && (row + (i / 9)) % 3 == 0 ? unit * random.Next(256) : 0);
    }
}

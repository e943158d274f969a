using MathNet.Numerics.LinearAlgebra;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

/// <summary>L-BFGS starts from the covariance of a sample, which shortens its way to the same minimum.</summary>
public class WhiteningTests
{
    private const int Rows = 17_000;
    private const int Width = 12;

    [Fact]
    public void It_divides_by_the_damped_covariance_of_the_rows_that_have_weight()
    {
        const int Outputs = 3;
        const int Count = 900;
        double[] weights = Make.Values(Count, row => row % 3);
        double[][] rows = [.. Draw(Count).Features.Select((row, i) => weights[i] > 0 ? row : Make.Values(Width, _ => 1e100))];
        Partition sample = Frame.FromColumns(("x", rows), ("y", new double[Count]), ("w", weights))
            .SelectExamples(new LogisticRegression { FeaturesCol = "x", LabelCol = "y", WeightCol = "w" })
            .Collect();
        Moments moments = Moments.Of(sample.Numbers(0), weights, Cpu.Serial);
        var inputs = Conditioner.Standardizing(moments, center: true);
        var problem = new NetworkProblem([Width, Outputs], inputs, null)
        {
            Penalty = Penalty.ElasticNet(0.02, 0, Make.Values(Width, _ => 1), Outputs),
        };
        Matrix<double> scaled = Matrix<double>.Build.Dense(
            Count, Width, (row, i) => Math.Sqrt(weights[row] / Count) * (rows[row][i] - inputs.Origin[i]) * inputs.Scale[i]);
        Matrix<double> curvature = scaled.TransposeThisAndMultiply(scaled);
        curvature += Matrix<double>.Build.DenseIdentity(Width) * ((0.01 * curvature.Trace() / Width) + 0.04);
        double[] vector = Make.Values(problem.ParameterCount, i => Math.Sin(i));
        Matrix<double> solved = curvature.Solve(Matrix<double>.Build.Dense(Width, Outputs, (i, output) => vector[(i * Outputs) + output]));
        double[] expected = [.. solved.ToRowMajorArray(), .. vector[^Outputs..]];

        Whitening whitening = Whitening.Of(sample, moments, problem, curvature: 0.5, new Cpu(2))!;

        whitening.SquaredLength(vector).Should().BeApproximately(vector.Zip(expected, (a, b) => a * b).Sum(), 1e-9);
        whitening.Divide(vector);
        vector.Should().Equal(expected, Within(1e-10));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 0)]
    [InlineData(true, 0.01)]
    public void Correlated_features_take_few_iterations_to_where_the_gradient_is_zero(bool fitIntercept, double ridge)
    {
        (double[][] rows, double[] labels) = Draw(Rows);
        var learner = new LogisticRegression { FitIntercept = fitIntercept, RegParam = ridge, Standardization = false };

        LogisticRegressionModel model = learner.Fit(Frame.FromArrays(rows, labels));

        double[] weights = [.. model.Coefficients];
        double[] gradient = [.. weights.Select(weight => ridge * weight)];
        for (int row = 0; row < Rows; row++)
        {
            double score = model.Intercept + rows[row].Select((value, i) => value * weights[i]).Sum();
            for (int i = 0; i < Width; i++)
            {
                gradient[i] += ((1 / (1 + Math.Exp(-score))) - labels[row]) * rows[row][i] / Rows;
            }
        }

        gradient.Should().Equal(new double[Width], Within(1e-5));
        model.Summary!.Iterations.Should().BeLessThan(25);
        weights[^2].Should().BeApproximately(weights[0], 1e-6);
        weights[^1].Should().Be(0);
    }

    [Fact]
    public void Threads_that_share_a_partition_and_vector_widths_change_no_bit()
    {
        (double[][] rows, double[] labels) = Draw(Rows);
        Frame data = Frame.FromArrays(rows, labels);
        byte[] Saved(int threads, SimdWidth? width) => Make.Bytes(new LogisticRegression().Fit(data, Make.On(threads, width)));

        Saved(threads: 3, SimdWidth.Bits128).Should().Equal(Saved(threads: 1, width: null));
    }

    // Each feature follows the one before it. The last two are a copy of the first, and a constant.
    private static (double[][] Features, double[] Labels) Draw(int count)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(count, Width, (_, i) => i < Width - 1 ? random.Normal() : 0);
        foreach (double[] row in rows)
        {
            for (int i = 1; i < Width - 2; i++)
            {
                row[i] = (0.9 * row[i - 1]) + (0.4 * row[i]);
            }

            row[^2] = row[0];
        }

        return (rows, Make.Values(count, row => rows[row][2] - rows[row][7] + random.Normal() > 0.3 ? 1 : 0));
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace SparkMl.Tests;

public class SymmetricEigenTests
{
    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Random_matrices_of_every_size_and_rank_agree_with_MathNet(SimdWidth width)
    {
        foreach (int n in Enumerable.Range(1, 20).Append(41).Append(90))
        {
            foreach (int rank in new[] { 1, (n + 1) / 2, 2 * n })
            {
                var random = new Random(n + rank);
                Matrix<double> factor = Matrix<double>.Build.Dense(rank, n, (_, _) => random.Normal());
                AssertSolves(factor.TransposeThisAndMultiply(factor), new Cpu(2, width));
            }
        }
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1)]
    [InlineData(1e200)]
    public void Repeated_graded_and_zero_eigenvalues_get_orthonormal_vectors(double scale)
    {
        AssertSolves(Matrix<double>.Build.Dense(9, 9), Cpu.Serial, scale);
        AssertSolves(Matrix<double>.Build.DenseIdentity(9), Cpu.Serial, scale);
        AssertSolves(Matrix<double>.Build.Dense(12, 12, 1), Cpu.Serial, scale);
        AssertSolves(Matrix<double>.Build.Dense(30, 30, (i, j) => 1.0 / (i + j + 1)), Cpu.Serial, scale);
        AssertSolves(Matrix<double>.Build.Dense(25, 25, (i, j) => Math.Pow(0.01, i + j)), Cpu.Serial, scale);
        AssertSolves(
            Matrix<double>.Build.Dense(21, 21, (i, j) => i == j ? Math.Abs(i - 10) : Math.Abs(i - j) == 1 ? 1 : 0), Cpu.Serial, scale);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.9)]
    [InlineData(1.1)]
    public void The_leading_few_are_the_first_of_all(double grading)
    {
        const int N = 60;
        var random = new Random(1);
        Matrix<double> factor = Matrix<double>.Build.Dense(N, N, (i, j) => i / 20 == j / 20 ? random.Normal() * Math.Pow(grading, j) : 0);
        Matrix<double> matrix = factor.TransposeThisAndMultiply(factor);
        double[] expected = [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderDescending()];

        for (int count = 1; count < N; count += 4)
        {
            SymmetricEigen solved = SymmetricEigen.Leading(matrix.ToRowMajorArray(), N, count, Cpu.Serial);

            Matrix<double> vectors = Matrix<double>.Build.DenseOfRowMajor(N, count, solved.Vectors);
            solved.Values.Should().Equal(expected[..count], (a, b) => Math.Abs(a - b) < 1e-12 * expected[0]);
            ((matrix * vectors) - (vectors * Matrix<double>.Build.Diagonal(solved.Values))).InfinityNorm()
                .Should().BeLessThan(1e-12 * expected[0]);
        }
    }

    [Fact]
    public void A_matrix_that_is_reduced_in_bands_is_solved_to_the_same_bits_on_any_threads()
    {
        const int N = 301;
        var random = new Random(1);
        Matrix<double> factor = Matrix<double>.Build.Dense(N, N, (_, _) => random.Normal());
        Matrix<double> matrix = factor + factor.Transpose();
        double[] VectorsOn(int threads) => SymmetricEigen.Leading(matrix.ToRowMajorArray(), N, 3, new Cpu(threads)).Vectors;

        AssertSolves(matrix, new Cpu(3));
        VectorsOn(3).Should().Equal(VectorsOn(1));
    }

    [Theory]
    [InlineData("diagonal", true)]
    [InlineData("second differences", true)]
    [InlineData("zero pivots", true)]
    [InlineData("blocks", true)]
    [InlineData("graded", true)]
    [InlineData("near pairs", true)]
    [InlineData("pairs", false)]
    [InlineData("identity", false)]
    [InlineData("zeros", false)]
    public void Eigenvalues_are_bisected_if_they_lie_apart_and_are_right_either_way(string kind, bool lieApart)
    {
        const int N = 81;
        const int Count = 9;
        Func<int, (double On, double Off)> elements = kind switch
        {
            "diagonal" => i => (i * 7 % N, 0),
            "second differences" => _ => (2, -1),
            "zero pivots" => _ => (0, 1),
            "blocks" => i => (Math.Sin(i), i % 10 == 9 ? 0 : Math.Cos(i)),
            "graded" => i => (Math.Pow(0.3, i), Math.Pow(0.3, i + 1)),
            "near pairs" => i => (Math.Abs(i - 40) + (i > 40 ? 2e-5 : 0), 1),
            "pairs" => i => (Math.Abs(i - 40), 1),
            "identity" => _ => (1, 0),
            _ => _ => (0, 0),
        };
        double[] diagonal = Make.Values(N, i => elements(i).On);
        double[] off = Make.Values(N - 1, i => elements(i).Off);
        Matrix<double> matrix = Matrix<double>.Build.Dense(
            N, N, (i, j) => i == j ? diagonal[i] : Math.Abs(i - j) == 1 ? off[Math.Min(i, j)] : 0);
        var random = new Random(1);
        Matrix<double> basis = Matrix<double>.Build.Dense(N, N, (_, _) => random.Normal()).QR().Q;
        Matrix<double> turned = basis * matrix.TransposeAndMultiply(basis);

        SeparatedEigen.TrySolve(diagonal, off, new double[Count], new double[Count * N], default).Should().Be(lieApart);
        AssertSolves(matrix, new Cpu(2), count: Count);
        AssertSolves((turned + turned.Transpose()) / 2, new Cpu(2), count: Count);
        AssertSolves(matrix, new Cpu(2));
    }

    [Fact]
    public void More_eigenvalues_than_a_matrix_has_are_refused()
    {
        const int N = 64;
        double[] diagonal = Make.Values(N * N, i => i % (N + 1) == 0 ? i + 1 : 0);

        Action solve = () => SymmetricEigen.Leading(diagonal, N, N + 1, Cpu.Serial);

        solve.Should().Throw<ArgumentOutOfRangeException>().WithParameterName("count");
    }

    private static void AssertSolves(Matrix<double> matrix, Cpu cpu, double scale = 1, int? count = null)
    {
        int n = matrix.RowCount;
        int k = count ?? n;
        SymmetricEigen solved = SymmetricEigen.Leading((matrix * scale).ToRowMajorArray(), n, k, cpu);
        double[] values = Array.ConvertAll(solved.Values, value => value / scale);
        Matrix<double> vectors = Matrix<double>.Build.DenseOfRowMajor(n, k, solved.Vectors);
        double tolerance = 1e-12 * Math.Max(1, matrix.InfinityNorm());

        values.Should().Equal(
            matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderDescending().Take(k),
            (a, b) => Math.Abs(a - b) < tolerance);
        ((matrix * vectors) - (vectors * Matrix<double>.Build.Diagonal(values))).InfinityNorm().Should().BeLessThan(tolerance);
        (vectors.TransposeThisAndMultiply(vectors) - Matrix<double>.Build.DenseIdentity(k)).InfinityNorm().Should().BeLessThan(1e-12);
    }
}

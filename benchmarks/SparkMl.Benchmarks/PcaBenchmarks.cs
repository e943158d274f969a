using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;

namespace SparkMl.Benchmarks;

/// <summary>Why PCA has kernels of its own: 50 components of 1,000 rows of 784 values, beside MathNet's eigensolver alone.</summary>
public class PcaBenchmarks
{
    private const int Rows = 1000;
    private const int Length = 784;

    private readonly Frame _frame;
    private readonly Matrix<double> _scatter;

    public PcaBenchmarks()
    {
        double[] values = Inputs.Noise(Rows, Length, 0.995);
        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowMajor(Rows, Length, values);
        _frame = Frame.FromArrays(values.Chunk(Length).ToArray());
        _scatter = matrix.TransposeThisAndMultiply(matrix);
    }

    [Benchmark(Baseline = true)]
    public PcaModel WholeFit() => new Pca { K = 50 }.Fit(_frame);

    [Benchmark]
    public Matrix<double> MathNetEigenvectors() => _scatter.Evd(Symmetricity.Symmetric).EigenVectors;
}

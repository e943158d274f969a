using BenchmarkDotNet.Attributes;
using SparkMl.Authoring;
using SparkMl.Kernels;

#pragma warning disable SPARKML001

namespace SparkMl.Benchmarks;

/// <summary>The kernels of training on one thread, for 200 rows of 784 floats, 100 hidden units and 10 classes.</summary>
public class LayerBenchmarks
{
    private const int Rows = 200;
    private const int Features = 784;
    private const int Hidden = 100;
    private const int Classes = 10;

    private readonly NumericColumn _column =
        NumericColumn.Of(Conversions.ToArray<double, float>(Inputs.Noise(Rows + 1, Features)), Features);
    private readonly int[] _rows = [.. Enumerable.Range(0, Rows + 1)];
    private readonly PaddedMatrix<float> _inputs = Noise(Rows, Features);
    private readonly PaddedMatrix<float> _weights = Noise(Features, Hidden);
    private readonly PaddedMatrix<float> _gradient = Noise(Features, Hidden);
    private readonly PaddedMatrix<float> _hidden = Noise(Rows, Hidden);
    private readonly PaddedMatrix<float> _thinWeights = Noise(Classes, Features);
    private readonly PaddedMatrix<float> _thinSums = Noise(Classes, Features);
    private readonly PaddedMatrix<float> _scores = Noise(Classes, Rows);
    private readonly float[] _means = new float[2 * Features * Hidden];
    private readonly float[] _squares = new float[2 * Features * Hidden];
    private Cpu _cpu = Cpu.Serial;

    public static IEnumerable<SimdWidth> Widths => Inputs.NativeWidths;

    [ParamsSource(nameof(Widths))]
    public SimdWidth Width { get; set; }

    [GlobalSetup]
    public void Setup() => _cpu = new Cpu(1, Width);

    [Benchmark]
    public void Gather() =>
        RowGather.Standardize<float>(_column, _rows.AsSpan(0, Rows), _thinWeights.Row(0), _thinWeights.Row(1), _inputs, _cpu);

    [Benchmark]
    public void Forward() => new PaddedProduct<float>(Width).Multiply(_inputs, _weights, _hidden);

    [Benchmark]
    public void Gradient() => new PaddedProduct<float>(Width) { TransposesLeft = true }.Multiply(_inputs, _hidden, _gradient);

    [Benchmark]
    public void ThinForward() => RowDots.Multiply(_thinWeights, _inputs, _scores, Width);

    [Benchmark]
    public void ThinPassInPlace()
    {
        using StoredBlock<float> block = StoredBlock.Of<float>(_column, Rows, Width);
        block.MoveTo(_rows, Rows, productsPerValue: 2 * Classes);
        block.Dot(_thinWeights, _scores);
        block.AddTo(_thinSums, _scores);
    }

    [Benchmark]
    public void Adam() =>
        new AdamStep(1e-3, 1.0 / Rows, number: 100).Apply<float>(_weights.Values, _means, _squares, _gradient.Values, Width);

    private static PaddedMatrix<float> Noise(int rows, int columns)
    {
        var matrix = new PaddedMatrix<float>(rows, columns);
        matrix.Values.Clear();
        double[] values = Inputs.Noise(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            Conversions.Convert<double, float>(values.AsSpan(row * columns, columns), matrix.Row(row));
        }

        return matrix;
    }
}

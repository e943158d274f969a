using BenchmarkDotNet.Attributes;
using SparkMl.Authoring;
using SparkMl.Kernels;

#pragma warning disable SPARKML001

namespace SparkMl.Benchmarks;

/// <summary>The kernels of PCA on one thread and one partition: 2,048 rows of 784 floats, or of bytes that are mostly 0.</summary>
public class ScatterBenchmarks
{
    private const int Rows = 2048;
    private const int Length = 784;
    private const int Components = 50;

    private readonly NumericColumn _floats;
    private readonly NumericColumn _bytes;
    private readonly int[] _positions = [.. Enumerable.Range(0, Length)];
    private readonly double[] _mean = new double[Length];
    private readonly double[] _triangle = new double[Length * (Length + 1) / 2];
    private readonly double[] _symmetric = Inputs.Noise(Length, Length);
    private readonly double[] _overwritten = new double[Length * Length];
    private readonly double[] _deviations = new double[Rows * Length];
    private Cpu _cpu = Cpu.Serial;

    public ScatterBenchmarks()
    {
        double[] noise = Inputs.Noise(Rows, Length);
        _floats = NumericColumn.Of(Array.ConvertAll(noise, value => (float)value), Length);
        _bytes = NumericColumn.Of(Array.ConvertAll(noise, value => (byte)(value > 0.4 ? 255 * value : 0)), Length);
    }

    public static IEnumerable<SimdWidth> Widths => Inputs.NativeWidths;

    [ParamsSource(nameof(Widths))]
    public SimdWidth Width { get; set; }

    [GlobalSetup]
    public void Setup() => _cpu = new Cpu(1, Width);

    [Benchmark]
    public Moments MomentsOfFloats() => Moments.Of(_floats, [], _cpu);

    [Benchmark]
    public Moments MomentsOfBytes() => Moments.Of(_bytes, [], _cpu);

    [Benchmark]
    public void DeviationsOfFloats() => Deviations.Read(_floats, 0, _mean, _deviations, _cpu);

    [Benchmark]
    public void ScatterOfFloats()
    {
        using var sum = new ScatterSum(Length, _cpu);
        sum.Add(_floats, _mean);
        sum.CopyTo(_triangle);
    }

    [Benchmark]
    public void ScatterOfBytes() => ByteScatter.Sum(_bytes, _mean, _positions, _triangle, _cpu);

    [Benchmark]
    public SymmetricEigen LeadingEigenvectors()
    {
        _symmetric.CopyTo(_overwritten, 0);
        return SymmetricEigen.Leading(_overwritten, Length, Components, _cpu);
    }
}

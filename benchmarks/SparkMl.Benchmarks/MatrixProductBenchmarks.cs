using System.Numerics;
using BenchmarkDotNet.Attributes;
using SparkMl.Kernels;

namespace SparkMl.Benchmarks;

/// <summary>Square products of 1,024 rows on all cores: 2.15 billion operations each.</summary>
[GenericTypeArguments(typeof(float))]
[GenericTypeArguments(typeof(double))]
public class MatrixProductBenchmarks<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Side = 1024;

    private readonly T[] _factor = Array.ConvertAll(Inputs.Noise(Side, Side), T.CreateChecked);
    private readonly T[] _result = new T[Side * Side];
    private Cpu _cpu = Cpu.Default;

    public static IEnumerable<SimdWidth> Widths => Inputs.NativeWidths;

    [ParamsSource(nameof(Widths))]
    public SimdWidth Width { get; set; }

    [GlobalSetup]
    public void Setup() => _cpu = new Cpu(Environment.ProcessorCount, Width);

    [Benchmark]
    public void Multiply() =>
        MatrixProduct.Multiply(new MatrixSpan<T>(_factor, Side, Side), new MatrixSpan<T>(_factor, Side, Side), _result, _cpu);
}

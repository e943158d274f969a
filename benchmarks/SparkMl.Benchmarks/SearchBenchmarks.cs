using BenchmarkDotNet.Attributes;
using SparkMl.Kernels;

namespace SparkMl.Benchmarks;

/// <summary>The 5 nearest of 60,000 rows of 50 values, for 2,000 queries. With a decay of 1 nothing can be pruned.</summary>
public class SearchBenchmarks
{
    private const int Length = 50;

    private NeighborIndex _index = null!;
    private NumericColumn _queries = null!;
    private Cpu _cpu = Cpu.Default;

    public static IEnumerable<SimdWidth> Widths => Inputs.NativeWidths.TakeLast(2);

    public static IEnumerable<Distance> Distances => [Distance.Euclidean, Distance.Cosine, Distance.Manhattan];

    [ParamsSource(nameof(Widths))]
    public SimdWidth Width { get; set; }

    [ParamsSource(nameof(Distances))]
    public Distance Distance { get; set; } = Distance.Euclidean;

    [Params(1, 0.9)]
    public double Decay { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _cpu = new Cpu(Environment.ProcessorCount, Width);
        _index = new NeighborIndex(NumericColumn.Of(Inputs.Noise(60_000, Length, Decay), Length), Distance);
        _queries = NumericColumn.Of(Inputs.Noise(2_000, Length, Decay), Length);
    }

    [Benchmark]
    public Neighbors Search() => _index.Search(_queries, 5, _cpu);
}

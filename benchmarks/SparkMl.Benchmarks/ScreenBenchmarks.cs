using BenchmarkDotNet.Attributes;
using SparkMl.Kernels;

namespace SparkMl.Benchmarks;

/// <summary>The index of 60,000 rows, from floats in few dimensions to bytes in many. With a decay, wide rows are coded on axes.</summary>
public class ScreenBenchmarks
{
    private NumericColumn _rows = null!;
    private NumericColumn _queries = null!;
    private NeighborIndex _index = null!;
    private NeighborSearcher _searcher = null!;
    private double[] _query = [];
    private Cpu _cpu = Cpu.Default;

    public static IEnumerable<SimdWidth> Widths => Inputs.NativeWidths.TakeLast(2);

    [ParamsSource(nameof(Widths))]
    public SimdWidth Width { get; set; }

    [Params(3, 384)]
    public int Length { get; set; }

    [Params(1, 0.97)]
    public double Decay { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        _cpu = new Cpu(Environment.ProcessorCount, Width);
        NumericColumn all = NumericColumn.Of(Inputs.Noise(61_000, Length, Decay), Length);
        _rows = all.Slice(0, 60_000);
        _queries = all.Slice(60_000, 1_000);
        _index = Build();
        _searcher = _index.CreateSearcher(5);
        _query = _queries.Slice(0, 1).ToArray();
    }

    [Benchmark]
    public NeighborIndex Build() => new(_rows, cpu: _cpu);

    [Benchmark]
    public Neighbors FiveNearest() => _index.Search(_queries, 5, _cpu);

    [Benchmark]
    public Neighbors ThousandNearest() => _index.Search(_queries, 1_000, _cpu);

    [Benchmark]
    public void OneQuery() => _searcher.Search(_query);
}

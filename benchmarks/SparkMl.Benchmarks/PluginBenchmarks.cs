using BenchmarkDotNet.Attributes;
using SparkMl.Kernels;

namespace SparkMl.Benchmarks;

/// <summary>A user's operator beside Manhattan: the 5 nearest of 60,000 rows of 50 values for 500 queries, by index and by scan.</summary>
public class PluginBenchmarks
{
    private const int Length = 50;
    private const int BlockRows = 256;

    private readonly double[] _block = Inputs.Noise(BlockRows, Length);
    private readonly double[] _distances = new double[BlockRows];
    private NeighborIndex _indexed = null!;
    private NeighborIndex _scanned = null!;
    private NumericColumn _queries = null!;
    private Cpu _cpu = Cpu.Default;

    public static IEnumerable<SimdWidth> Widths => Inputs.NativeWidths.TakeLast(2);

    public static IEnumerable<Distance> Distances => [Distance.Manhattan, new LargestGapDistance()];

    [ParamsSource(nameof(Widths))]
    public SimdWidth Width { get; set; }

    [ParamsSource(nameof(Distances))]
    public Distance Distance { get; set; } = Distance.Manhattan;

    [GlobalSetup]
    public void Setup()
    {
        var rows = NumericColumn.Of(Inputs.Noise(60_000, Length), Length);
        _cpu = new Cpu(Environment.ProcessorCount, Width);
        _indexed = new NeighborIndex(rows, Distance);
        _scanned = new NeighborIndex(rows, Distance, new OwnSelection());
        _queries = NumericColumn.Of(Inputs.Noise(500, Length), Length);
    }

    [Benchmark]
    public Neighbors Boxes() => _indexed.Search(_queries, 5, _cpu);

    [Benchmark]
    public Neighbors Scan() => _scanned.Search(_queries, 5, _cpu);

    [Benchmark]
    public void MeasureBlock() => Distance.MeasureBlock(_block.AsSpan(0, Length), _block, _distances);

    private readonly struct LargestGap : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => T.Max(total, T.Abs(a - b));

        public double Finish(double total) => total;
    }

    private sealed class LargestGapDistance : Distance<LargestGap>
    {
        public override string Name => "chebyshev";
    }

    private sealed class OwnSelection : Selection
    {
        public override string Name => "own";

        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions) =>
            ArgPartition.SelectSmallest(values, positions);
    }
}

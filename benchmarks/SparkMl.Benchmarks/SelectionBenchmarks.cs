using BenchmarkDotNet.Attributes;
using SparkMl.Kernels;

namespace SparkMl.Benchmarks;

/// <summary>The k smallest of 60,000 values, in order.</summary>
public class SelectionBenchmarks
{
    private readonly double[] _values = Inputs.Noise(60_000, 1);
    private readonly int[] _positions = new int[1000];

    public static IEnumerable<Selection> Selections => [Selection.TopK, Selection.ArgPartition, Selection.ArgSort];

    [ParamsSource(nameof(Selections))]
    public Selection Selection { get; set; } = Selection.TopK;

    [Params(5, 1000)]
    public int K { get; set; }

    [Benchmark]
    public void SelectSmallest() => Selection.SelectSmallest(_values, _positions.AsSpan(0, K));
}

using BenchmarkDotNet.Attributes;
using SparkMl.Authoring;
using SparkMl.Kernels;

#pragma warning disable SPARKML001

namespace SparkMl.Benchmarks;

/// <summary>What 100 small trees do with a block of rows of 28 features.</summary>
public class SweepBenchmarks
{
    private const int Features = 28;

    private readonly double[] _rows = Inputs.Noise(FeatureCoder.BlockRows, Features);
    private readonly double[] _sums = new double[FeatureCoder.BlockRows];
    private readonly sbyte[] _codes = new sbyte[2 * Features * FeatureCoder.BlockRows];
    private RankCoder[] _coders = [];
    private TreeSweep[] _trees = [];

    [Params(31, 255)]
    public int Leaves { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        double[] thresholds = Inputs.Noise(200, 1);
        _coders = [.. Enumerable.Range(0, Features).Select(feature => RankCoder.Of(feature, 2 * feature, thresholds)!)];
        LeafSplit Split(int leaves) =>
            new((byte)random.Next(leaves), _coders[random.Next(Features)].TestOf(random.GetItems(thresholds, 1)[0], false));
        TreeSweep Tree(int _) => new([.. Enumerable.Range(1, Leaves - 1).Select(Split)], Inputs.Noise(Leaves, 1));
        _trees = [.. Enumerable.Range(0, 100).Select(Tree)];
        Code();
    }

    [Benchmark]
    public void Code()
    {
        foreach (RankCoder coder in _coders)
        {
            coder.Code<double>(_rows, Features, _codes);
        }
    }

    [Benchmark]
    public void Sweep() => TreeSweep.Add(_trees, _codes, _sums, outputs: 1, Cpu.WidestSupported);
}

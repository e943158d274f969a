using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using SparkMl.Authoring;
using SparkMl.Kernels;

#pragma warning disable SPARKML001

namespace SparkMl.Benchmarks;

/// <summary>What a forest does at a node that has a share of 60,000 rows, with 32 bins and the root of the features.</summary>
public class HistogramBenchmarks
{
    private const int RowCount = 60_000;
    private const int Bins = 32;

    private DenseBins _bins = null!;
    private HistogramLayout _layout = null!;
    private int[] _lanes = [];
    private double[] _totals = [];
    private int[] _positions = [];
    private RowEntry[] _drawn = [];
    private RowEntry[] _entries = [];
    private RowAmounts[] _amounts = [];
    private Vector256<double>[] _sums = [];

    [Params(40, 784)]
    public int Width { get; set; }

    /// <summary>0 stands for regression.</summary>
    [Params(0, 2, 10)]
    public int Classes { get; set; }

    [Params(2, 64)]
    public int OneRowIn { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new Random(1);
        byte[] bytes = random.GetItems<byte>([.. Enumerable.Range(0, Bins).Select(bin => (byte)bin)], RowCount * Width);
        int drawn = (int)Math.Ceiling(Math.Sqrt(Width));
        int[] features = [.. Enumerable.Range(0, drawn).Select(i => i * Width / drawn)];
        _bins = new DenseBins(NumericColumn.Of(bytes, Width), alsoByFeature: true, Cpu.Default);
        _layout = new HistogramLayout(features, [.. Enumerable.Repeat(Bins + 1, Width)], new BinShape(Classes, HasCount: false));
        _drawn = [.. Enumerable.Range(0, RowCount)
            .Where(_ => random.Next(OneRowIn) == 0)
            .Select(row => new RowEntry(row, (ushort)random.Next(Classes), 1))];
        _totals = [.. Enumerable.Range(0, Classes).Select(lane => (double)_drawn.Count(entry => entry.Lane == lane))];
        _positions = [.. Enumerable.Range(0, drawn)];
        _entries = [.. _drawn];
        _amounts = Classes > 0 ? [] : [.. _drawn.Select(_ => new RowAmounts(random.Next(100), 1))];
        _lanes = [.. Enumerable.Range(0, _layout.Shape.Lanes)];
        _sums = new Vector256<double>[_layout.MostBins * _layout.Shape.Lanes];
    }

    [Benchmark]
    public void Add()
    {
        using Rented<double> histogram = _layout.Rent();
        _bins.Add(new NodeRows(_drawn, _amounts), _layout, histogram.Span);
    }

    /// <summary>Regression has nothing to do here.</summary>
    [Benchmark]
    public float CountAndScoreClasses()
    {
        if (Classes == 0)
        {
            return 0;
        }

        using var counts = new ClassCounts(_bins, _drawn, _layout, _totals);
        float greatest = 0;
        for (int position = 0; position < _layout.Features.Length; position++)
        {
            greatest = Math.Max(greatest, counts.GreatestScore(position, leastDraws: 1));
        }

        return greatest;
    }

    [Benchmark]
    public int Partition()
    {
        _drawn.CopyTo(_entries, 0);
        return _bins.Partition(new NodeRows(_entries, _amounts), Width / 2, BinSet.Below(Bins / 2));
    }

    [Benchmark]
    public void AddUpBins()
    {
        using Rented<double> histogram = _layout.Rent();
        for (int first = 0; first < _layout.Features.Length; first += RunningSums.Abreast)
        {
            RunningSums.Of(_layout, histogram.Span, _positions.AsSpan(first), _lanes, _sums);
        }
    }
}

/// <summary>The bins of 100,000 values.</summary>
public class EdgeSearchBenchmarks
{
    private readonly double[] _values = Inputs.Noise(100_000, 1);
    private readonly byte[] _found = new byte[100_000];
    private EdgeSearch _search = null!;

    [Params(32, 255)]
    public int Bins { get; set; }

    [GlobalSetup]
    public void Setup() => _search = new EdgeSearch([.. _values.Take(Bins - 1).Order()]);

    [Benchmark]
    public void Find() => _search.Find(_values, step: 1, _found);
}

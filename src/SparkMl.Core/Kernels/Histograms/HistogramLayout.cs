using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Authoring;

/// <summary>The sums in each bin of a histogram.</summary>
/// <param name="Classes">If above 0, a bin has a weight for each of so many classes. Otherwise it has a value and a weight.</param>
/// <param name="HasCount">Whether a count of rows comes last.</param>
[Experimental(Experiments.LowLevel)]
public readonly record struct BinShape(int Classes, bool HasCount)
{
    /// <summary>Whether the rows' own weight follows the first sums, which may hold a curvature instead.</summary>
    public bool HasRowWeight { get; init; }

    /// <summary>How many come before the rows' own weight and their count.</summary>
    public int Sums
    {
        [MethodImpl(Simd.Inline)]
        get => Classes > 0 ? Classes : 2;
    }

    /// <summary>How many they are.</summary>
    public int Lanes
    {
        [MethodImpl(Simd.Inline)]
        get => Sums + (HasRowWeight ? 1 : 0) + (HasCount ? 1 : 0);
    }
}

/// <summary>Which features a histogram covers, and where their bins lie in it.</summary>
[Experimental(Experiments.LowLevel)]
public sealed class HistogramLayout
{
    /// <summary>A histogram's memory goes on for this many bins past its last feature's start, so that no byte can lead outside.</summary>
    internal const int SpareBins = 257;

    private readonly int[] _features;
    private readonly int[] _starts;

    /// <summary>Lays chosen features end to end.</summary>
    /// <param name="features">The chosen features.</param>
    /// <param name="binCounts">The number of bins of every feature, chosen or not, from 1 to 256.</param>
    /// <param name="shape">The sums in each bin.</param>
    [MethodImpl(Simd.Hot)]
    public HistogramLayout(int[] features, ReadOnlySpan<int> binCounts, BinShape shape)
    {
        _features = features;
        _starts = new int[features.Length + 1];
        for (int i = 0; i < features.Length; i++)
        {
            _starts[i + 1] = checked(_starts[i] + (ushort)binCounts[features[i]]);
            MostBins = Math.Max(MostBins, _starts[i + 1] - _starts[i]);
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(MostBins, byte.MaxValue + 1, nameof(binCounts));
        Shape = shape;
        Lanes = shape.Lanes;
        ArgumentOutOfRangeException.ThrowIfNegative(Lanes, nameof(shape));
        Length = NumericColumn.CheckedSize(_starts[^1] + (long)SpareBins, Lanes) - (SpareBins * Lanes);
    }

    /// <summary>The chosen features.</summary>
    public ReadOnlySpan<int> Features => _features;

    /// <summary>The sums in each bin.</summary>
    public BinShape Shape { get; }

    /// <summary>The numbers in all bins.</summary>
    public int Length { get; }

    /// <summary>The bins of the feature that has the most.</summary>
    public int MostBins { get; }

    internal int Lanes { get; }

    /// <summary>Each feature's first bin, and at last the number of bins.</summary>
    internal ReadOnlySpan<int> Starts => _starts;

    /// <summary>Where the feature at a position among <see cref="Features" /> starts; after the last, the length.</summary>
    [MethodImpl(Simd.Inline)]
    public int StartOf(int position) => _starts[position] * Lanes;

    /// <summary>The bins of the feature at a position among <see cref="Features" />.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> BinsOf(int position, Span<double> histogram) =>
        histogram[(_starts[position] * Lanes)..(_starts[position + 1] * Lanes)];

    /// <summary>An empty histogram, with the room after it that the kernels demand.</summary>
    [MethodImpl(Simd.Hot)]
    public Rented<double> Rent()
    {
        var histogram = new Rented<double>(Length + (SpareBins * Lanes));
        histogram.Span[..Length].Clear();
        return histogram;
    }

    /// <summary>Works out each feature's commonest bin, which a storage may have skipped, from the sums of all rows.</summary>
    [MethodImpl(Simd.Hot)]
    public void Complete(Span<double> histogram, ReadOnlySpan<byte> commonest, ReadOnlySpan<double> totals)
    {
        // Backwards, since the last bins are still in the cache from being summed, and the first will be for the search.
        for (int i = _features.Length - 1; i >= 0; i--)
        {
            Span<double> bins = BinsOf(i, histogram);
            if (totals.Length == 2)
            {
                Span<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(bins);
                pairs[commonest[_features[i]]] += Vector128.Create(totals) - Sum(pairs);
                continue;
            }

            for (int lane = 0; lane < totals.Length; lane++)
            {
                double sum = 0;
                for (int at = lane; at < bins.Length; at += totals.Length)
                {
                    sum += bins[at];
                }

                bins[(commonest[_features[i]] * Lanes) + lane] += totals[lane] - sum;
            }
        }
    }

    /// <summary>Takes the complete histogram of some of its rows out of one in this layout.</summary>
    /// <param name="histogram">That of all rows.</param>
    /// <param name="part">This layout, or one of some of its features. Both must ascend.</param>
    /// <param name="partHistogram">That of some rows, which are all in the commonest bin of each feature that it lacks.</param>
    /// <param name="commonest">Each feature's commonest bin.</param>
    /// <param name="partTotals">The sums of those rows.</param>
    public void Subtract(
        Span<double> histogram, HistogramLayout part, Span<double> partHistogram, byte[] commonest, ReadOnlySpan<double> partTotals)
    {
        if (part._features.Length == _features.Length)
        {
            VectorOps.Subtract<double>(histogram[..Length], partHistogram[..Length]);
        }
        else
        {
            SubtractNarrower(histogram, part, partHistogram, commonest, partTotals);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<double> Sum(ReadOnlySpan<Vector128<double>> pairs)
    {
        ReadOnlySpan<Vector256<double>> twos = MemoryMarshal.Cast<Vector128<double>, Vector256<double>>(pairs);
        Vector256<double> sums = default;
        for (; twos.Length >= 4; twos = twos[4..])
        {
            sums += twos[0] + twos[1] + (twos[2] + twos[3]);
        }

        Vector128<double> sum = sums.GetLower() + sums.GetUpper();
        foreach (Vector128<double> pair in pairs[(pairs.Length & -8)..])
        {
            sum += pair;
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private void SubtractNarrower(
        Span<double> histogram, HistogramLayout part, Span<double> partHistogram, byte[] commonest, ReadOnlySpan<double> partTotals)
    {
        for (int i = 0, shared = 0; i < _features.Length; i++)
        {
            bool isShared = shared < part._features.Length && part._features[shared] == _features[i];
            ReadOnlySpan<double> terms = isShared ? part.BinsOf(shared, partHistogram) : partTotals;
            Span<double> sums = BinsOf(i, histogram).Slice(isShared ? 0 : commonest[_features[i]] * Lanes, terms.Length);
            for (int at = 0; at < terms.Length; at++)
            {
                sums[at] -= terms[at];
            }

            shared += isShared ? 1 : 0;
        }
    }
}

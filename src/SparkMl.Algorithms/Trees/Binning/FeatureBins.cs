using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>How one feature's values map to bins. After its regular bins comes one for missing values.</summary>
/// <param name="Edges">A quantity's ascending edges: a value's bin is the number of edges below it.</param>
/// <param name="Categories">The number of categories that have a bin each, or 0 for a quantity.</param>
/// <param name="Commonest">The bin that most rows of the sample fall in.</param>
internal sealed record FeatureBins(double[] Edges, int Categories, int Commonest)
{
    public const int MaxBins = 255;

    // Up to so many categories, chance gains little more by them than by a quantity's ranges.
    private const int FewCategories = 32;

    /// <summary>The categories that no row has.</summary>
    public int[] Unused { get; init; } = [];

    public bool HasManyCategories => Categories - Unused.Length > FewCategories;

    /// <summary>The bin of missing values, which is also the number of regular bins.</summary>
    public int Missing
    {
        [MethodImpl(Simd.Inline)]
        get => Categories > 0 ? Categories : Edges.Length + 1;
    }

    /// <summary>Cuts a sample into ranges of about equally many values. It reorders the sample.</summary>
    /// <param name="sample">The values of some rows.</param>
    /// <param name="all">The distinct values of all rows in ascending order, or null if they are many.</param>
    /// <param name="categories">How many categories the values stand for, if they do.</param>
    /// <param name="maxBins">The most ranges.</param>
    [MethodImpl(Simd.Hot)]
    public static FeatureBins Of(Span<double> sample, double[]? all, int? categories, int maxBins)
    {
        Sort(sample);
        int missing = sample.Length > 0 && double.IsNaN(sample[0]) ? sample.Count(double.NaN) : 0;
        var bins = categories > 0
            ? OfCategories(Math.Min(categories.Value, MaxBins), all)
            : new FeatureBins(BinEdges.Of(sample[missing..], all, Math.Min(maxBins, MaxBins)), 0, 0);

        Span<int> counts = stackalloc int[MaxBins + 1];
        counts.Clear();
        int commonest = 0;
        for (int i = 0, run; i < sample.Length; i += run)
        {
            int bin = bins.BinOf(sample[i]);
            run = BinEdges.RunLength(sample[i..]);
            counts[bin] += run;
            commonest = counts[bin] > counts[commonest] ? bin : commonest;
        }

        return bins with { Commonest = commonest };
    }

    [MethodImpl(Simd.Inline)]
    public int BinOf(double value)
    {
        if (Categories > 0 || double.IsNaN(value))
        {
            return CategoryList.IsIndex(value, Categories) ? (int)value : Missing;
        }

        // A binary search without branches on the data.
        double[] edges = Edges;
        int below = 0;
        for (int length = edges.Length, half; length > 1; length -= half)
        {
            half = length >> 1;
            below += half & -(edges[below + half - 1] < value ? 1 : 0);
        }

        return below + (edges.Length > 0 && edges[below] < value ? 1 : 0);
    }

    /// <summary>The greatest value in a set of a quantity's lowest bins.</summary>
    [MethodImpl(Simd.Inline)]
    public double ThresholdOf(BinSet lowest)
    {
        int count = 0;
        while (count < Missing && lowest.Contains(count))
        {
            count++;
        }

        // Parting the missing values from all others is always found with the others on the left.
        return count > Edges.Length ? double.PositiveInfinity : Edges[count - 1];
    }

    private static FeatureBins OfCategories(int count, double[]? all) => new([], count, 0)
    {
        Unused = all is null ? [] : [.. Enumerable.Range(0, count).Where(category => Array.BinarySearch(all, (double)category) < 0)],
    };

    // NaN comes first. Zeros, which are most of an image or a sparse table, are put in place without being sorted.
    [MethodImpl(Simd.Hot)]
    private static void Sort(Span<double> values)
    {
        if (Conversions.NarrowestStorage(values) == Storage.Bytes)
        {
            SortBytes(values);
            return;
        }

        int others = 0;
        int belowZero = 0;
        foreach (double value in values)
        {
            values[others] = value;
            others += value != 0 ? 1 : 0;
            belowZero += value >= 0 ? 0 : 1;
        }

        values[..others].Sort();
        values[belowZero..others].CopyTo(values[^(others - belowZero)..]);
        values.Slice(belowZero, values.Length - others).Clear();
    }

    [MethodImpl(Simd.Hot)]
    private static void SortBytes(Span<double> values)
    {
        Span<int> counts = stackalloc int[byte.MaxValue + 1];
        counts.Clear();
        foreach (double value in values)
        {
            counts[double.ConvertToIntegerNative<int>(value)]++;
        }

        for (int value = 0; value < counts.Length; value++)
        {
            values[..counts[value]].Fill(value);
            values = values[counts[value]..];
        }
    }
}

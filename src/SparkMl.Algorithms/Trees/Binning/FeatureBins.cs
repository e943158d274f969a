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

    /// <summary>The share of the sample that is not in the commonest bin, and so takes time to sum.</summary>
    public float RareShare { get; init; } = 1;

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
    /// <param name="zeros">How many more rows of the sample are 0.</param>
    [MethodImpl(Simd.Hot)]
    public static FeatureBins Of(Span<double> sample, double[]? all, int? categories, int maxBins, int zeros = 0)
    {
        using var runs = new SampleRuns(sample, zeros);
        ReadOnlySpan<double> values = runs.Values;
        ReadOnlySpan<int> counts = runs.Counts;
        var bins = categories > 0
            ? OfCategories(Math.Min(categories.Value, MaxBins), all)
            : new FeatureBins(BinEdges.Of(values, counts, all, Math.Min(maxBins, MaxBins)), 0, 0);

        Span<int> inBins = stackalloc int[bins.Missing + 1];
        inBins.Clear();
        inBins[bins.Missing] = runs.Missing;
        int commonest = bins.Missing;
        for (int i = 0, below = 0; i < values.Length; i++)
        {
            while (below < bins.Edges.Length && bins.Edges[below] < values[i])
            {
                below++;
            }

            int bin = bins.Categories > 0 ? bins.BinOf(values[i]) : below;
            inBins[bin] += counts[i];
            commonest = inBins[bin] > inBins[commonest] ? bin : commonest;
        }

        return bins with { Commonest = commonest, RareShare = 1 - (inBins[commonest] / Math.Max(1f, sample.Length + zeros)) };
    }

    /// <summary>Writes the bins of any number of features as a few arrays.</summary>
    public static void SaveAll(StateWriter state, FeatureBins[] features) => state
        .AddArray<int>("edgeCounts", Array.ConvertAll(features, bins => bins.Edges.Length))
        .AddArray<double>("edges", features.SelectMany(bins => bins.Edges).ToArray())
        .AddArray<int>("unusedCounts", Array.ConvertAll(features, bins => bins.Unused.Length))
        .AddArray<int>("unused", features.SelectMany(bins => bins.Unused).ToArray())
        .AddArray<int>("categories", Array.ConvertAll(features, bins => bins.Categories))
        .AddArray<float>("rareShares", Array.ConvertAll(features, bins => bins.RareShare))
        .AddArray<int>("commonest", Array.ConvertAll(features, bins => bins.Commonest));

    public static FeatureBins[] ReadAll(StateReader state)
    {
        int[] edgeCounts = state.GetArray<int>("edgeCounts");
        int[] unusedCounts = state.GetArray<int>("unusedCounts", edgeCounts.Length);
        int[] categories = state.GetArray<int>("categories", edgeCounts.Length);
        int[] commonest = state.GetArray<int>("commonest", edgeCounts.Length);
        float[] rareShares = state.GetArray<float>("rareShares", edgeCounts.Length);
        ReadOnlySpan<double> edges = state.GetArray<double>("edges");
        ReadOnlySpan<int> unused = state.GetArray<int>("unused");
        var features = new FeatureBins[edgeCounts.Length];
        for (int i = 0; i < features.Length; i++)
        {
            features[i] = new([.. edges[..edgeCounts[i]]], categories[i], commonest[i])
            {
                Unused = [.. unused[..unusedCounts[i]]],
                RareShare = rareShares[i],
            };
            edges = edges[edgeCounts[i]..];
            unused = unused[unusedCounts[i]..];
        }

        return features;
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
        int count = lowest.FirstAbsent;

        // Parting the missing values from all others is always found with the others on the left.
        return count > Edges.Length ? double.PositiveInfinity : Edges[count - 1];
    }

    private static FeatureBins OfCategories(int count, double[]? all) => new([], count, 0)
    {
        Unused = all is null ? [] : [.. Enumerable.Range(0, count).Where(category => Array.BinarySearch(all, (double)category) < 0)],
    };
}

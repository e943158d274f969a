using System.Runtime.CompilerServices;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>How one feature's values map to bins. After its regular bins comes one for missing values.</summary>
/// <param name="Edges">A quantity's ascending edges: a value's bin is the number of edges below it.</param>
/// <param name="Categories">The number of categories that have a bin each, or 0 for a quantity.</param>
/// <param name="Commonest">The bin that most rows of the sample fall in.</param>
internal sealed record FeatureBins(double[] Edges, int Categories, int Commonest)
{
    public const int MaxBins = 255;

    /// <summary>The bin of missing values, which is also the number of regular bins.</summary>
    public int Missing
    {
        [MethodImpl(Simd.Inline)]
        get => Categories > 0 ? Categories : Edges.Length + 1;
    }

    public static FeatureBins Read(StateReader state) =>
        new(state.GetArray<double>("edges"), state.GetInt32("categories"), state.GetInt32("commonest"));

    /// <summary>Cuts a sample into ranges of about equally many values. It reorders the sample.</summary>
    [MethodImpl(Simd.Hot)]
    public static FeatureBins Of(Span<double> sample, int? categories, int maxBins)
    {
        Sort(sample);
        ReadOnlySpan<double> values = sample[(sample.Length > 0 && double.IsNaN(sample[0]) ? sample.Count(double.NaN) : 0)..];
        var bins = categories > 0
            ? new FeatureBins([], Math.Min(categories.Value, MaxBins), 0)
            : new FeatureBins(Cut(values, Math.Min(maxBins, MaxBins)), 0, 0);

        Span<int> counts = stackalloc int[MaxBins + 1];
        counts.Clear();
        int commonest = 0;
        for (int i = 0, run; i < sample.Length; i += run)
        {
            int bin = bins.BinOf(sample[i]);
            counts[bin] += run = RunLength(sample[i..]);
            commonest = counts[bin] > counts[commonest] ? bin : commonest;
        }

        return bins with { Commonest = commonest };
    }

    public void Save(StateWriter state) => state.AddArray<double>("edges", Edges).Add("categories", Categories).Add("commonest", Commonest);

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

    // NaN comes first. Zeros, which are most of an image or a sparse table, are put in place without being sorted.
    [MethodImpl(Simd.Hot)]
    private static void Sort(Span<double> values)
    {
        if (Conversions.NarrowestStorage(values) == Storage.Bytes)
        {
            SortBytes(values);
            return;
        }

        (int others, int belowZero) = (0, 0);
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

        for (int value = 0, start = 0; value < counts.Length; start += counts[value++])
        {
            values.Slice(start, counts[value]).Fill(value);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Cut(ReadOnlySpan<double> sorted, int bins)
    {
        int distinctLeft = 0;
        for (int i = 0; i < sorted.Length; i += RunLength(sorted[i..]))
        {
            distinctLeft++;
        }

        // Each bin aims at an equal share of what is left, so that one very common value does not use up the bins.
        List<double> edges = [];
        for (int start = 0, end = 0; distinctLeft-- > 1 && edges.Count < bins - 1;)
        {
            end += RunLength(sorted[end..]);
            int binsLeft = bins - edges.Count;
            if (distinctLeft < binsLeft || end - start + (RunLength(sorted[end..]) / 2.0) >= (double)(sorted.Length - start) / binsLeft)
            {
                double middle = (sorted[end - 1] / 2) + (sorted[end] / 2);
                edges.Add(middle >= sorted[end - 1] && middle < sorted[end] ? middle : sorted[end - 1]);
                start = end;
            }
        }

        return [.. edges];
    }

    [MethodImpl(Simd.Inline)]
    private static int RunLength(ReadOnlySpan<double> sorted)
    {
        int length = 1;
        while (length < sorted.Length && sorted[length] == sorted[0])
        {
            length++;
        }

        return length;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Chooses where a quantity is cut into ranges.</summary>
internal static class BinEdges
{
    /// <param name="sorted">A sample in ascending order, without missing values.</param>
    /// <param name="all">The distinct values of all rows in ascending order, or null if they are many.</param>
    /// <param name="bins">The most ranges.</param>
    [MethodImpl(Simd.Hot)]
    public static double[] Of(ReadOnlySpan<double> sorted, double[]? all, int bins)
    {
        if (all?.Length <= bins)
        {
            return Between(all);
        }

        int distinct = 0;
        for (int i = 0; i < sorted.Length; i += RunLength(sorted[i..]))
        {
            distinct++;
        }

        return distinct < bins ? Between(WithRareValues(sorted, all, bins)) : Quantiles(sorted, distinct, bins);
    }

    /// <summary>How many values equal the first.</summary>
    [MethodImpl(Simd.Inline)]
    public static int RunLength(ReadOnlySpan<double> sorted)
    {
        int length = 1;
        while (length < sorted.Length && sorted[length] == sorted[0])
        {
            length++;
        }

        return length;
    }

    // The bins that a sample leaves over go to the extremes, and to the neighbours of its commonest values.
    // A rare value then shares its bin with other rare ones at most.
    [MethodImpl(Simd.Hot)]
    private static double[] WithRareValues(ReadOnlySpan<double> sorted, double[]? all, int bins)
    {
        List<double> values = [];
        List<double> minusCounts = [];
        for (int i = 0, run; i < sorted.Length; i += run)
        {
            run = RunLength(sorted[i..]);
            values.Add(sorted[i]);
            minusCounts.Add(-run);
        }

        var order = new int[values.Count];
        Selection.ArgSort.SelectSmallest(CollectionsMarshal.AsSpan(minusCounts), order);
        List<double> wanted = all is null ? [] : [all[0], all[^1]];
        for (int i = 0; i < order.Length && minusCounts[order[i]] < -1; i++)
        {
            wanted.AddRange(Neighbours(values[order[i]], all));
        }

        foreach (double value in wanted)
        {
            if (values.Count < bins && !values.Contains(value))
            {
                values.Add(value);
            }
        }

        values.Sort();
        return [.. values];
    }

    private static double[] Neighbours(double value, double[]? all)
    {
        if (all is null)
        {
            return [Math.BitIncrement(value), Math.BitDecrement(value)];
        }

        int place = Array.BinarySearch(all, value);
        return [all[Math.Min(place + 1, all.Length - 1)], all[Math.Max(place - 1, 0)]];
    }

    // Each bin aims at an equal share of what is left, so that one very common value does not use up the bins.
    [MethodImpl(Simd.Hot)]
    private static double[] Quantiles(ReadOnlySpan<double> sorted, int distinctLeft, int bins)
    {
        List<double> edges = [];
        int start = 0;
        int end = 0;
        while (distinctLeft > 1 && edges.Count < bins - 1)
        {
            distinctLeft--;
            end += RunLength(sorted[end..]);
            int binsLeft = bins - edges.Count;
            if (distinctLeft < binsLeft || end - start + (RunLength(sorted[end..]) / 2.0) >= (double)(sorted.Length - start) / binsLeft)
            {
                edges.Add(Between(sorted[end - 1], sorted[end]));
                start = end;
            }
        }

        return [.. edges];
    }

    private static double[] Between(double[] ascending)
    {
        var edges = new double[Math.Max(0, ascending.Length - 1)];
        for (int i = 0; i < edges.Length; i++)
        {
            edges[i] = Between(ascending[i], ascending[i + 1]);
        }

        return edges;
    }

    private static double Between(double lower, double upper)
    {
        double middle = (lower / 2) + (upper / 2);
        return middle >= lower && middle < upper ? middle : lower;
    }
}

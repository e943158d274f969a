using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Finds the <see cref="Moments" /> of vectors that are nearly all zeros, from their other values alone.</summary>
internal static class SparseMoments
{
    /// <summary>Fills in the means, squares and ranges of fresh moments, whose weight is known.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Fill(NumericColumn vectors, ReadOnlySpan<double> weights, Moments moments)
    {
        using var entries = new NonZeros(vectors);
        var seen = new double[vectors.Width];
        for (int row = 0; row < vectors.RowCount; row++)
        {
            double weight = weights.IsEmpty ? 1 : weights[row];
            if (weight > 0)
            {
                entries.MoveTo(row);
                Add(entries, weight, seen, moments);
            }
        }

        AddZeros(seen, moments);
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(NonZeros entries, double weight, double[] seen, Moments moments)
    {
        Span<double> mean = moments.Mean;
        Span<double> squares = moments.Squares;
        Span<double> min = moments.Min;
        Span<double> max = moments.Max;
        ReadOnlySpan<int> positions = entries.Positions;
        ReadOnlySpan<double> values = entries.Values;
        for (int entry = 0; entry < values.Length; entry++)
        {
            int i = positions[entry];
            double deviation = values[entry] - mean[i];
            double share = weight / (seen[i] + weight);
            squares[i] += seen[i] * share * deviation * deviation;
            mean[i] += share * deviation;
            seen[i] += weight;
            min[i] = Math.Min(min[i], values[entry]);
            max[i] = Math.Max(max[i], values[entry]);
        }
    }

    // A position without zeros has summed the same weights in the same order as the total, so their difference is exactly 0.
    [MethodImpl(Simd.Hot)]
    private static void AddZeros(double[] seen, Moments moments)
    {
        Span<double> mean = moments.Mean;
        Span<double> squares = moments.Squares;
        Span<double> min = moments.Min;
        Span<double> max = moments.Max;
        for (int i = 0; i < seen.Length; i++)
        {
            double zeros = moments.Weight - seen[i];
            if (zeros > 0)
            {
                double share = seen[i] / moments.Weight;
                squares[i] += zeros * share * mean[i] * mean[i];
                mean[i] *= share;
                min[i] = Math.Min(min[i], 0);
                max[i] = Math.Max(max[i], 0);
            }
        }
    }
}

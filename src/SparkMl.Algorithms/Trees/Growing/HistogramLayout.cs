using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Which features a node's histogram covers, and where their bins lie in it.</summary>
internal sealed class HistogramLayout
{
    private readonly FeatureBins[] _bins;

    /// <summary>Lays chosen features end to end.</summary>
    [MethodImpl(Simd.Hot)]
    public HistogramLayout(TreeProblem problem, int[] features)
    {
        (_bins, Features, Lanes, Starts) = (problem.Bins.Features, features, problem.Lanes, new int[features.Length + 1]);
        for (int i = 0; i < features.Length; i++)
        {
            Starts[i + 1] = Starts[i] + _bins[features[i]].Missing + 1;
        }

        Length = NumericColumn.CheckedSize(Starts[^1] + Histograms.SpareBins, Lanes) - (Histograms.SpareBins * Lanes);
    }

    public int[] Features { get; }

    /// <summary>Each feature's first bin, and at last the number of bins.</summary>
    public int[] Starts { get; }

    public int Lanes { get; }

    /// <summary>The numbers in all bins.</summary>
    public int Length { get; }

    /// <summary>The bins of the feature at a position among <see cref="Features" />.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> BinsOf(int position, ReadOnlySpan<double> histogram) =>
        histogram[(Starts[position] * Lanes)..(Starts[position + 1] * Lanes)];

    /// <summary>An empty histogram, with the room after it that the kernels demand.</summary>
    public Rented<double> Rent()
    {
        var histogram = new Rented<double>(Length + (Histograms.SpareBins * Lanes));
        histogram.Span[..Length].Clear();
        return histogram;
    }

    /// <summary>Works out each feature's commonest bin, which rows may have skipped, from the node's totals.</summary>
    [MethodImpl(Simd.Hot)]
    public void Complete(Span<double> histogram, ReadOnlySpan<double> totals)
    {
        for (int i = 0; i < Features.Length; i++)
        {
            Span<double> bins = histogram[(Starts[i] * Lanes)..(Starts[i + 1] * Lanes)];
            for (int lane = 0; lane < totals.Length; lane++)
            {
                double sum = 0;
                for (int at = lane; at < bins.Length; at += totals.Length)
                {
                    sum += bins[at];
                }

                bins[(_bins[Features[i]].Commonest * Lanes) + lane] += totals[lane] - sum;
            }
        }
    }
}

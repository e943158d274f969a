using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Gives a node of a classifying forest the histogram of only those features that may have a say in its split.</summary>
internal static class FeatureShortlist
{
    /// <summary>Whether scores can rank a problem's features, and its histograms serve nothing but the search.</summary>
    public static bool Suits(TreeProblem problem) =>
        Vector256.IsHardwareAccelerated && problem is { OnlyCounts: true, Objective: GiniObjective, KeepsHistograms: false };

    /// <param name="problem">What is grown.</param>
    /// <param name="node">A node without a histogram.</param>
    /// <param name="drawn">The layout of all features that it has drawn.</param>
    /// <param name="counts">Those of all its rows in that layout.</param>
    [MethodImpl(Simd.Hot)]
    public static void Measure(TreeProblem problem, GrowingNode node, HistogramLayout drawn, in ClassCounts counts)
    {
        ReadOnlySpan<int> features = drawn.Features;
        bool[] hasCategories = problem.Bins.HasCategories;
        Span<float> scores = stackalloc float[features.Length];
        float greatest = 0;
        for (int i = 0; i < features.Length; i++)
        {
            // Categories are searched in orders of their own, so they always stay.
            bool isQuantity = !hasCategories[features[i]];
            scores[i] = isQuantity ? counts.GreatestScore(i, problem.MinInstances) : float.PositiveInfinity;
            greatest = float.MaxNative(greatest, isQuantity ? scores[i] : 0);
        }

        // A score exceeds its gain, so a share of it covers that share of the gain.
        double least = Math.Max(float.Epsilon, greatest * (1 - (2 * counts.Rounding) - Split.ReachOfTies(drawn)));
        Span<int> positions = stackalloc int[features.Length];
        int count = 0;
        for (int i = 0; i < features.Length; i++)
        {
            positions[count] = i;
            count += scores[i] >= least ? 1 : 0;
        }

        var hopefuls = new int[count];
        for (int i = 0; i < hopefuls.Length; i++)
        {
            hopefuls[i] = features[positions[i]];
        }

        HistogramLayout layout = problem.LayoutOf(hopefuls);
        Span<double> histogram = node.StartHistogram(layout).Span;
        for (int i = 0; i < hopefuls.Length; i++)
        {
            counts.CopyTo(positions[i], layout.BinsOf(i, histogram));
        }
    }
}

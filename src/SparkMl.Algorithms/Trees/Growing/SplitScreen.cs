using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Finds what each quantity of a node can gain, four at a time, so that only the best are searched for their split.</summary>
internal readonly ref struct SplitScreen<TImpurity, TShape>(TreeProblem problem, TImpurity impurity, ReadOnlySpan<double> totals)
    where TImpurity : struct, IImpurity
    where TShape : struct
{
    // The screen may add the squares of classes in another order than the search.
    private const double Rounding = 1 + 1e-10;

    private readonly ReadOnlySpan<double> _totals = totals;

    private int Lanes
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TShape) == typeof(TwoSums) ? 2 : _totals.Length;
    }

    /// <summary>Writes for each feature of a node what none of its splits exceeds, or 0 if none has a say in which split wins.</summary>
    [MethodImpl(Simd.Hot)]
    public void Bound(HistogramLayout layout, ReadOnlySpan<double> histogram, Span<double> bounds)
    {
        ReadOnlySpan<int> features = layout.Features;
        if (!TImpurity.HasVectors || features.Length < 2)
        {
            bounds.Fill(double.PositiveInfinity);
            return;
        }

        using var room = new Rented<Vector256<double>>(layout.MostBins * Lanes);
        for (int first = 0; first < features.Length; first += RunningSums.Abreast)
        {
            int bins = RunningSums.Of(layout, histogram, first, room.Span);
            GreatestGains(room.Span[..(bins * Lanes)], room.Span.Slice(bins * Lanes, Lanes)).CopyTo(bounds[first..]);
        }

        bool[] hasCategories = problem.Bins.HasCategories;
        double greatest = 0;
        for (int i = 0; i < features.Length; i++)
        {
            greatest = double.MaxNative(greatest, hasCategories[features[i]] ? 0 : bounds[i]);
        }

        // A lesser split sways the outcome only through a chain of near ties up to the greatest, with at most a link per split.
        double least = greatest * (1 - (2 * (Split.Margin - 1) * layout.Length));
        for (int i = 0; i < features.Length; i++)
        {
            bounds[i] = hasCategories[features[i]] ? double.PositiveInfinity : bounds[i] < least ? 0 : bounds[i] * Rounding;
        }
    }

    [MethodImpl(Simd.Inline)]
    private Vector256<double> GreatestGains(Span<Vector256<double>> lefts, ReadOnlySpan<Vector256<double>> missing)
    {
        Vector256<double> greatest = GreatestGains(lefts);
        if (TImpurity.Weights(missing[..problem.Shape.Sums]) == Vector256<double>.Zero)
        {
            return greatest;
        }

        for (int start = 0; start < lefts.Length; start += missing.Length)
        {
            for (int lane = 0; lane < missing.Length; lane++)
            {
                lefts[start + lane] += missing[lane];
            }
        }

        return Vector256.MaxNative(greatest, GreatestGains(lefts));
    }

    [MethodImpl(Simd.Hot)]
    private Vector256<double> GreatestGains(ReadOnlySpan<Vector256<double>> lefts)
    {
        int lanes = Lanes;
        int sums = typeof(TShape) == typeof(TwoSums) ? 2 : problem.Shape.Sums;
        ReadOnlySpan<double> totals = _totals[..lanes];
        TImpurity judge = impurity;
        var weight = Vector256.Create(TImpurity.Weight(totals[..sums]));
        var leastWeight = Vector256.Create<double>(sums == lanes ? problem.MinInstances : 1);
        Vector256<double> greatest = default;
        for (; lefts.Length >= lanes; lefts = lefts[lanes..])
        {
            ReadOnlySpan<Vector256<double>> left = lefts[..sums];
            Vector256<double> leftWeight = TImpurity.Weights(left);
            Vector256<double> allowed = BothReach(leftWeight, weight, leastWeight);
            for (int lane = sums; lane < lanes; lane++)
            {
                double least = lane == sums && problem.Shape.HasRowWeight ? problem.MinRowWeight : problem.MinInstances;
                allowed &= BothReach(lefts[lane], Vector256.Create(totals[lane]), Vector256.Create(least));
            }

            Vector256<double> gains = judge.Gains(left, totals, leftWeight, weight - leftWeight);
            greatest = Vector256.MaxNative(greatest, gains & allowed & ~Vector256.IsNaN(gains));
        }

        return greatest;
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> BothReach(Vector256<double> left, Vector256<double> total, Vector256<double> least) =>
        Vector256.GreaterThanOrEqual(Vector256.MinNative(left, total - left), least);
}

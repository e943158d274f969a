using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Finds what each quantity of a node can gain, four at a time, so that only the best are searched for their split.</summary>
internal readonly ref struct SplitScreen<TImpurity, TShape>
    where TImpurity : struct, IImpurity
    where TShape : struct
{
    // The screen may add the squares of classes in another order than the search.
    private const double Rounding = 1 + 1e-10;
    private const int MostLanesOnStack = 64;

    private readonly TreeProblem _problem;
    private readonly TImpurity _impurity;

    // These leave out the classes that the node lacks, which add nothing to any gain.
    private readonly ReadOnlySpan<int> _lanes;
    private readonly ReadOnlySpan<double> _totals;
    private readonly int _sums;

    [MethodImpl(Simd.Inline)]
    private SplitScreen(TreeProblem problem, TImpurity impurity, double[] allTotals, Span<int> lanes, Span<double> totals)
    {
        BinShape shape = problem.Shape;
        int count = 0;
        for (int lane = 0; lane < allTotals.Length; lane++)
        {
            lanes[count] = lane;
            totals[count] = allTotals[lane];
            count += (lane < shape.Classes) & (allTotals[lane] == 0) ? 0 : 1;
        }

        _problem = problem;
        _impurity = impurity;
        _lanes = lanes[..count];
        _totals = totals[..count];
        _sums = shape.Sums - (allTotals.Length - count);
    }

    /// <summary>Writes for each feature of a node what none of its splits exceeds, or 0 if none has a say in which split wins.</summary>
    /// <remarks>The bounds need room for <see cref="RunningSums.Abreast" /> more.</remarks>
    [MethodImpl(Simd.Hot)]
    public static void Bound(TreeProblem problem, GrowingNode node, TImpurity impurity, Span<double> bounds)
    {
        int count = node.Totals.Length;
        Span<int> lanes = count <= MostLanesOnStack ? stackalloc int[MostLanesOnStack] : new int[count];
        Span<double> totals = count <= MostLanesOnStack ? stackalloc double[MostLanesOnStack] : new double[count];
        var screen = new SplitScreen<TImpurity, TShape>(problem, impurity, node.Totals, lanes, totals);
        HistogramLayout layout = node.Layout!;
        if (TImpurity.HasVectors && layout.Features.Length > 1 && screen._sums > 1)
        {
            screen.FindGreatestGains(layout, node.Histogram!.Value.Span, bounds);
            screen.KeepHopefuls(layout, bounds);
        }
        else
        {
            bounds.Fill(double.PositiveInfinity);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> BothReach(Vector256<double> left, Vector256<double> total, Vector256<double> least) =>
        Vector256.GreaterThanOrEqual(Vector256.MinNative(left, total - left), least);

    [MethodImpl(Simd.Inline)]
    private static void AddToEach(Span<Vector256<double>> lefts, ReadOnlySpan<Vector256<double>> bin)
    {
        for (int start = 0; start < lefts.Length; start += bin.Length)
        {
            for (int lane = 0; lane < bin.Length; lane++)
            {
                lefts[start + lane] += bin[lane];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FindGreatestGains(HistogramLayout layout, ReadOnlySpan<double> histogram, Span<double> gains)
    {
        using var room = new Rented<double>(layout.MostBins * _lanes.Length * RunningSums.Abreast);
        Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(room.Span);
        for (int first = 0; first < layout.Features.Length; first += RunningSums.Abreast)
        {
            Span<Vector256<double>> lefts = sums[..(RunningSums.Of(layout, histogram, first, _lanes, sums) * _lanes.Length)];
            ReadOnlySpan<Vector256<double>> missing = sums.Slice(lefts.Length, _lanes.Length);
            Vector256<double> greatest = GreatestGains(lefts);
            if (TImpurity.Weights(missing[.._sums]) != Vector256<double>.Zero)
            {
                AddToEach(lefts, missing);
                greatest = Vector256.MaxNative(greatest, GreatestGains(lefts));
            }

            greatest.CopyTo(gains[first..]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private Vector256<double> GreatestGains(ReadOnlySpan<Vector256<double>> lefts)
    {
        int lanes = typeof(TShape) == typeof(TwoSums) ? 2 : _lanes.Length;
        int sums = typeof(TShape) == typeof(TwoSums) ? 2 : _sums;
        ReadOnlySpan<double> totals = _totals[..lanes];
        TImpurity impurity = _impurity;
        var weight = Vector256.Create(TImpurity.Weight(totals[..sums]));
        var leastWeight = Vector256.Create<double>(sums == lanes ? _problem.MinInstances : 1);
        Vector256<double> greatest = default;
        for (; lefts.Length >= lanes; lefts = lefts[lanes..])
        {
            ReadOnlySpan<Vector256<double>> left = lefts[..sums];
            Vector256<double> leftWeight = TImpurity.Weights(left);
            Vector256<double> allowed = BothReach(leftWeight, weight, leastWeight);
            for (int lane = sums; lane < lanes; lane++)
            {
                double least = lane == sums && _problem.MinRowWeight > 0 ? _problem.MinRowWeight : _problem.MinInstances;
                allowed &= BothReach(lefts[lane], Vector256.Create(totals[lane]), Vector256.Create(least));
            }

            Vector256<double> gains = impurity.Gains(left, totals, leftWeight, weight - leftWeight);
            greatest = Vector256.MaxNative(greatest, gains & allowed & ~Vector256.IsNaN(gains));
        }

        return greatest;
    }

    // Categories are searched in orders of their own, so their gains here mean nothing.
    [MethodImpl(Simd.Inline)]
    private void KeepHopefuls(HistogramLayout layout, Span<double> gains)
    {
        ReadOnlySpan<int> features = layout.Features;
        bool[] hasCategories = _problem.Bins.HasCategories;
        double greatest = 0;
        for (int i = 0; i < features.Length; i++)
        {
            greatest = double.MaxNative(greatest, hasCategories[features[i]] ? 0 : gains[i]);
        }

        double least = greatest * (1 - Split.ReachOfTies(layout));
        for (int i = 0; i < features.Length; i++)
        {
            gains[i] = hasCategories[features[i]] ? double.PositiveInfinity : gains[i] < least ? 0 : gains[i] * Rounding;
        }
    }
}

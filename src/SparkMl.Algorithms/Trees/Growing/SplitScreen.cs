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
    private readonly double _leastWeight;

    [MethodImpl(Simd.Inline)]
    private SplitScreen(TreeProblem problem, TImpurity impurity, GrowingNode node, Span<int> lanes, Span<double> totals)
    {
        double[] allTotals = node.Totals;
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
        _leastWeight = problem.LeastWeight(node.Scale);
    }

    /// <summary>Writes for each feature of a node what none of its splits exceeds, or 0 if none has a say in which split wins.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Bound(TreeProblem problem, GrowingNode node, TImpurity impurity, Span<double> bounds)
    {
        int count = node.Totals.Length;
        Span<int> lanes = count <= MostLanesOnStack ? stackalloc int[MostLanesOnStack] : new int[count];
        Span<double> totals = count <= MostLanesOnStack ? stackalloc double[MostLanesOnStack] : new double[count];
        var screen = new SplitScreen<TImpurity, TShape>(problem, impurity, node, lanes, totals);
        HistogramLayout layout = node.Layout!;
        using var room = new Rented<int>(layout.Features.Length);
        ReadOnlySpan<int> screened = screen.ChooseScreened(node, bounds, room.Span);
        ReadOnlySpan<double> histogram = node.Histogram!.Value.Span;
        if (!TImpurity.HasVectors || screened.Length < 2 || screen._sums < 2)
        {
            return;
        }

        if (count == 2 && impurity.AsPairScores(screen._leastWeight) is (double penalty, double ownScore))
        {
            var scores = new PairScores(node.Totals[0], node.Totals[1], penalty, screen._leastWeight);
            KeepHopefuls(layout, screened, bounds, FindGreatestGains(layout, histogram, screened, scores, ownScore, bounds));
        }
        else
        {
            screen.FindGreatestGains(layout, histogram, screened, bounds);
            KeepHopefuls(layout, screened, bounds, error: 0);
        }
    }

    /// <returns>How far each may be off.</returns>
    [MethodImpl(Simd.Inline)]
    private static double FindGreatestGains(
        HistogramLayout layout,
        ReadOnlySpan<double> histogram,
        ReadOnlySpan<int> screened,
        PairScores scores,
        double own,
        Span<double> gains)
    {
        double greatest = own;
        for (int first = 0; first < screened.Length; first += RunningSums.Abreast)
        {
            ReadOnlySpan<int> four = screened.Slice(first, Math.Min(RunningSums.Abreast, screened.Length - first));
            Vector256<double> found = scores.Greatest(layout, histogram, four);
            for (int i = 0; i < four.Length; i++)
            {
                gains[four[i]] = found[i] - own;
                greatest = double.MaxNative(greatest, found[i]);
            }
        }

        return PairScores.Rounding * greatest;
    }

    // The screen knows neither the orders in which categories are searched, nor the directions of features.
    [MethodImpl(Simd.Inline)]
    private Span<int> ChooseScreened(GrowingNode node, Span<double> bounds, Span<int> positions)
    {
        TreeProblem problem = _problem;
        ReadOnlySpan<int> features = node.Layout!.Features;
        bool hasUndrawn = problem.SumsAllFeatures && !problem.UsesAllFeatures;
        ReadOnlySpan<int> drawn = hasUndrawn ? new FeatureDraw(problem, node.Tree, node.Key).Among([.. features]) : features;
        bool[] hasCategories = problem.Bins.HasCategories;
        int count = 0;
        for (int i = 0, next = 0; i < features.Length; i++)
        {
            bool isDrawn = next < drawn.Length && drawn[next] == features[i];
            next += isDrawn ? 1 : 0;
            isDrawn = isDrawn && !IsTooUniform(node, i);
            bounds[i] = isDrawn ? double.PositiveInfinity : 0;
            positions[count] = i;
            count += isDrawn && !hasCategories[features[i]] && problem.DirectionOf(features[i]) == 0 ? 1 : 0;
        }

        return positions[..count];
    }

    // One side of any split lacks the commonest bin. Deep in a tree, that rules out most features of an image at a glance.
    [MethodImpl(Simd.Inline)]
    private bool IsTooUniform(GrowingNode node, int position)
    {
        HistogramLayout layout = node.Layout!;
        int commonest = layout.StartOf(position) + (_problem.Bins.Commonest[layout.Features[position]] * node.Totals.Length);
        return !_problem.ByClass && node.Totals[1] - node.Histogram!.Value.Span[commonest + 1] < _leastWeight;
    }

    [MethodImpl(Simd.Inline)]
    private static void KeepHopefuls(HistogramLayout layout, ReadOnlySpan<int> screened, Span<double> gains, double error)
    {
        double greatest = 0;
        foreach (int position in screened)
        {
            greatest = double.MaxNative(greatest, gains[position]);
        }

        double least = (greatest * (1 - Split.ReachOfTies(layout))) - (2 * error);
        foreach (int position in screened)
        {
            gains[position] = gains[position] < least ? 0 : (gains[position] * Rounding) + error;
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
    private void FindGreatestGains(HistogramLayout layout, ReadOnlySpan<double> histogram, ReadOnlySpan<int> screened, Span<double> gains)
    {
        using var room = new Rented<double>(layout.MostBins * _lanes.Length * RunningSums.Abreast);
        Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(room.Span);
        for (int first = 0; first < screened.Length; first += RunningSums.Abreast)
        {
            ReadOnlySpan<int> four = screened.Slice(first, Math.Min(RunningSums.Abreast, screened.Length - first));
            Span<Vector256<double>> lefts = sums[..(RunningSums.Of(layout, histogram, four, _lanes, sums) * _lanes.Length)];
            ReadOnlySpan<Vector256<double>> missing = sums.Slice(lefts.Length, _lanes.Length);
            Vector256<double> greatest = GreatestGains(lefts);
            if (TImpurity.Weights(missing[.._sums]) != Vector256<double>.Zero)
            {
                AddToEach(lefts, missing);
                greatest = Vector256.MaxNative(greatest, GreatestGains(lefts));
            }

            for (int i = 0; i < four.Length; i++)
            {
                gains[four[i]] = greatest[i];
            }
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
        var leastWeight = Vector256.Create(_leastWeight);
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
}

using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Finds a node's best split in its histogram. Of equally good ones, the first feature's lowest wins.</summary>
internal ref struct SplitFinder<TImpurity>
    where TImpurity : struct, IImpurity
{
    // Gains below this share of the score are rounding.
    private const double Noise = 1e-13;

    private readonly TreeProblem _problem;
    private readonly ReadOnlySpan<double> _totals;
    private readonly int _sums;
    private readonly double _weight;
    private readonly double _parentScore;
    private readonly Span<double> _left;
    private double _bestScore;
    private Split? _best;

    [MethodImpl(Simd.Inline)]
    private SplitFinder(TreeProblem problem, double[] totals, Span<double> left)
    {
        (_problem, _sums) = (problem, totals.Length - (problem.HasCounts ? 1 : 0));
        _totals = totals;
        _left = left;
        _weight = TImpurity.Weight(_totals[.._sums]);
        _parentScore = TImpurity.Score(_totals[.._sums], _totals, _weight, 1, problem.Lambda);
        _bestScore = _parentScore + Math.Max(Noise * Math.Abs(_parentScore), problem.MinInfoGain * _weight);
    }

    [MethodImpl(Simd.Hot)]
    public static Split? Find(TreeProblem problem, GrowingNode node)
    {
        using var left = new Rented<double>(node.Totals.Length);
        var finder = new SplitFinder<TImpurity>(problem, node.Totals, left.Span);
        Span<int> order = stackalloc int[FeatureBins.MaxBins + 1];
        HistogramLayout layout = node.Layout!;
        ReadOnlySpan<double> histogram = node.Histogram!.Value.Span;
        for (int i = 0; i < layout.Features.Length; i++)
        {
            finder.TryFeature(layout.Features[i], histogram[(layout.Starts[i] * layout.Lanes)..], order);
        }

        return finder._best;
    }

    [MethodImpl(Simd.Hot)]
    private void TryFeature(int feature, ReadOnlySpan<double> bins, scoped Span<int> order)
    {
        FeatureBins kind = _problem.Bins.Features[feature];
        int filled = 0;
        for (int bin = 0, missing = kind.Missing, lanes = _totals.Length; bin <= missing; bin++)
        {
            order[filled] = bin;
            filled += TImpurity.Weight(bins.Slice(bin * lanes, _sums)) > 0 ? 1 : 0;
        }

        order = order[..filled];
        if (filled < 2)
        {
            return;
        }

        if (kind.Categories > 0)
        {
            TryCategories(feature, bins, order);
            return;
        }

        TryOrder(feature, bins, order);
        if (order[^1] == kind.Missing)
        {
            order[..^1].CopyTo(order[1..]);
            order[0] = kind.Missing;
            TryOrder(feature, bins, order);
        }
    }

    // For a mean or two classes, the best set of categories is a prefix in the order of their means. More classes each get a turn.
    private void TryCategories(int feature, ReadOnlySpan<double> bins, scoped Span<int> order)
    {
        Span<Ranked> ranks = stackalloc Ranked[order.Length];
        for (int lane = 0; lane < (_problem.ByClass && _sums > 2 ? _sums : 1); lane++)
        {
            for (int i = 0; i < order.Length; i++)
            {
                ReadOnlySpan<double> sums = bins.Slice(order[i] * _totals.Length, _sums);
                ranks[i] = new Ranked(sums[lane] / (TImpurity.Weight(sums) + _problem.Lambda), order[i]);
            }

            Ranking.Sort(ranks);
            Ranking.CopyPositions(ranks, order);
            TryOrder(feature, bins, order);
        }
    }

    /// <summary>Tries sending each prefix of some bins left.</summary>
    [MethodImpl(Simd.Hot)]
    private void TryOrder(int feature, ReadOnlySpan<double> bins, scoped ReadOnlySpan<int> order)
    {
        Span<double> left = _left;
        ReadOnlySpan<double> totals = _totals;
        (double lambda, int least, bool counted) = (_problem.Lambda, _problem.MinInstances, _sums < totals.Length);
        (double bestScore, int bestLength, double leftWeight) = (_bestScore, 0, 0);
        left.Clear();
        for (int i = 0; i < order.Length - 1; i++)
        {
            ReadOnlySpan<double> bin = bins.Slice(order[i] * left.Length, left.Length);
            for (int lane = 0; lane < left.Length; lane++)
            {
                left[lane] += bin[lane];
            }

            leftWeight += TImpurity.Weight(bin[.._sums]);
            double score = TImpurity.Score(left[.._sums], totals, leftWeight, _weight - leftWeight, lambda);
            if (score > bestScore
                && (least == 1
                    || (counted ? Math.Min(left[^1], totals[^1] - left[^1]) : Math.Min(leftWeight, _weight - leftWeight)) >= least))
            {
                (bestScore, bestLength) = (score, i + 1);
            }
        }

        if (bestLength > 0)
        {
            (_bestScore, _best) = (bestScore, Describe(feature, bins, order, bestLength, bestScore - _parentScore));
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly Split Describe(int feature, ReadOnlySpan<double> bins, scoped ReadOnlySpan<int> order, int length, double gain)
    {
        FeatureBins kind = _problem.Bins.Features[feature];
        (BinSet left, BinSet seen, double[] totals) = (default, default, new double[_totals.Length]);
        for (int i = 0; i < order.Length; i++)
        {
            seen.Add(order[i]);
            if (i < length)
            {
                left.Add(order[i]);
                VectorOps.Add(totals, bins.Slice(order[i] * totals.Length, totals.Length));
            }
        }

        // Values that this node never saw: a quantity goes to the nearer side, a category or a missing value to the heavier.
        bool leftIsHeavier = 2 * TImpurity.Weight(totals.AsSpan(0, _sums)) >= _weight;
        (int last, int next) = (order[length - 1], order[length]);
        int middle = last == kind.Missing ? -1 : next == kind.Missing ? next - 1 : (last + next - 1) / 2;
        for (int bin = 0; bin <= kind.Missing; bin++)
        {
            if (!seen.Contains(bin) && (kind.Categories > 0 || bin == kind.Missing ? leftIsHeavier : bin <= middle))
            {
                left.Add(bin);
            }
        }

        return new Split(feature, left, gain, totals);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>The commonest shape of a bin, for which the search is compiled without its inner loops: two sums, and no count.</summary>
internal readonly struct TwoSums;

/// <summary>Any shape of a bin.</summary>
internal readonly struct AnySums;

/// <summary>Finds a node's best split in its histogram. Of equally good ones, the first feature's lowest wins.</summary>
internal ref struct SplitFinder<TImpurity, TShape>
    where TImpurity : struct, IImpurity
    where TShape : struct
{
    // Gains below this share of the score are rounding.
    private const double Noise = 1e-13;

    private readonly TreeProblem _problem;
    private readonly ReadOnlySpan<double> _totals;
    private readonly int _counts;
    private readonly double _weight;
    private readonly double _parentScore;
    private readonly Span<double> _left;
    private readonly Span<int> _bestOrder;
    private double _bestScore;

    // The best split so far sends the first few of these many bins, in that order, left.
    private (int Bins, int Left) _best;

    [MethodImpl(Simd.Inline)]
    private SplitFinder(TreeProblem problem, double[] totals, Span<double> left, Span<int> bestOrder)
    {
        (_problem, _counts) = (problem, problem.HasCounts ? 1 : 0);
        _totals = totals;
        _left = left;
        _bestOrder = bestOrder;
        _weight = TImpurity.Weight(_totals[..Sums]);
        _parentScore = TImpurity.Score(_totals[..Sums], _totals, _weight, 1, problem.Lambda);
        _bestScore = _parentScore + Math.Max(Noise * Math.Abs(_parentScore), problem.MinInfoGain * _weight);
    }

    private readonly int Lanes
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TShape) == typeof(TwoSums) ? 2 : _totals.Length;
    }

    private readonly int Sums
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TShape) == typeof(TwoSums) ? 2 : _totals.Length - _counts;
    }

    [MethodImpl(Simd.Hot)]
    public static Split? Find(TreeProblem problem, GrowingNode node)
    {
        using var left = new Rented<double>(node.Totals.Length);
        var finder = new SplitFinder<TImpurity, TShape>(problem, node.Totals, left.Span, stackalloc int[FeatureBins.MaxBins + 1]);
        Span<int> order = stackalloc int[FeatureBins.MaxBins + 1];
        HistogramLayout layout = node.Layout!;
        ReadOnlySpan<double> histogram = node.Histogram!.Value.Span;
        int best = -1;
        for (int i = 0; i < layout.Features.Length; i++)
        {
            double before = finder._bestScore;
            finder.TryFeature(layout.Features[i], histogram[(layout.Starts[i] * layout.Lanes)..], order);
            best = finder._bestScore > before ? i : best;
        }

        return best < 0 ? null : finder.Describe(layout.Features[best], histogram[(layout.Starts[best] * layout.Lanes)..]);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(Span<double> sums, ReadOnlySpan<double> bin)
    {
        Span<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(sums);
        ReadOnlySpan<Vector128<double>> terms = MemoryMarshal.Cast<double, Vector128<double>>(bin)[..pairs.Length];
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] += terms[i];
        }

        if (sums.Length % 2 == 1)
        {
            sums[^1] += bin[^1];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TryFeature(int feature, ReadOnlySpan<double> bins, scoped Span<int> order)
    {
        FeatureBins kind = _problem.Bins.Features[feature];
        int filled = 0;
        for (int bin = 0, missing = kind.Missing, lanes = Lanes; bin <= missing; bin++)
        {
            order[filled] = bin;
            filled += TImpurity.Weight(bins.Slice(bin * lanes, Sums)) > 0 ? 1 : 0;
        }

        order = order[..filled];
        if (filled < 2)
        {
            return;
        }

        if (kind.Categories > 0)
        {
            TryCategories(bins, order);
            return;
        }

        TryOrder(bins, order);
        if (order[^1] == kind.Missing)
        {
            order[..^1].CopyTo(order[1..]);
            order[0] = kind.Missing;
            TryOrder(bins, order);
        }
    }

    // For a mean or two classes, the best set of categories is a prefix in the order of their means. More classes each get a turn.
    private void TryCategories(ReadOnlySpan<double> bins, scoped Span<int> order)
    {
        Span<Ranked> ranks = stackalloc Ranked[order.Length];
        for (int lane = 0; lane < (_problem.ByClass && Sums > 2 ? Sums : 1); lane++)
        {
            for (int i = 0; i < order.Length; i++)
            {
                ReadOnlySpan<double> sums = bins.Slice(order[i] * _totals.Length, Sums);
                ranks[i] = new Ranked(sums[lane] / (TImpurity.Weight(sums) + _problem.Lambda), order[i]);
            }

            Ranking.Sort(ranks);
            Ranking.CopyPositions(ranks, order);
            TryOrder(bins, order);
        }
    }

    /// <summary>Tries sending each prefix of some bins left.</summary>
    [MethodImpl(Simd.Hot)]
    private void TryOrder(ReadOnlySpan<double> bins, scoped ReadOnlySpan<int> order)
    {
        Span<double> left = _left[..Lanes];
        ReadOnlySpan<double> totals = _totals[..Lanes];
        (double lambda, int least, bool counted) = (_problem.Lambda, _problem.MinInstances, Sums < totals.Length);
        (double bestScore, int bestLength, double leftWeight) = (_bestScore, 0, 0);
        left.Clear();
        for (int i = 0; i < order.Length - 1; i++)
        {
            ReadOnlySpan<double> bin = bins.Slice(order[i] * left.Length, left.Length);
            Add(left, bin);

            leftWeight += TImpurity.Weight(bin[..Sums]);
            double score = TImpurity.Score(left[..Sums], totals, leftWeight, _weight - leftWeight, lambda);
            if (score > bestScore
                && (least == 1
                    || (counted ? Math.Min(left[^1], totals[^1] - left[^1]) : Math.Min(leftWeight, _weight - leftWeight)) >= least))
            {
                (bestScore, bestLength) = (score, i + 1);
            }
        }

        if (bestLength > 0)
        {
            (_bestScore, _best) = (bestScore, (order.Length, bestLength));
            order.CopyTo(_bestOrder);
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly Split Describe(int feature, ReadOnlySpan<double> bins)
    {
        (FeatureBins kind, int length) = (_problem.Bins.Features[feature], _best.Left);
        ReadOnlySpan<int> order = _bestOrder[.._best.Bins];
        (BinSet left, BinSet seen, double[] totals) = (default, default, new double[_totals.Length]);
        for (int i = 0; i < order.Length; i++)
        {
            seen.Add(order[i]);
            if (i < length)
            {
                left.Add(order[i]);
                Add(totals, bins.Slice(order[i] * totals.Length, totals.Length));
            }
        }

        // Values that this node never saw: a quantity goes to the nearer side, a category or a missing value to the heavier.
        bool leftIsHeavier = 2 * TImpurity.Weight(totals.AsSpan(0, Sums)) >= _weight;
        (int last, int next) = (order[length - 1], order[length]);
        int middle = last == kind.Missing ? -1 : next == kind.Missing ? next - 1 : (last + next - 1) / 2;
        for (int bin = 0; bin <= kind.Missing; bin++)
        {
            if (!seen.Contains(bin) && (kind.Categories > 0 || bin == kind.Missing ? leftIsHeavier : bin <= middle))
            {
                left.Add(bin);
            }
        }

        return new Split(feature, left, _bestScore - _parentScore, totals);
    }
}

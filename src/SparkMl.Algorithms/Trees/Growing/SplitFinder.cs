using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>The commonest shape of a bin, for which the search is compiled without its inner loops: two sums, and no more.</summary>
internal readonly struct TwoSums;

/// <summary>Any shape of a bin.</summary>
internal readonly struct AnySums;

/// <summary>Which property of a node a search sets.</summary>
internal enum SearchGoal
{
    Split,
    Contenders,
    Rivals,
}

/// <summary>Finds a node's best split in its histogram. Of equally good ones, the first feature's lowest wins.</summary>
internal ref struct SplitFinder<TImpurity, TShape>
    where TImpurity : struct, IImpurity
    where TShape : struct
{
    private readonly TreeProblem _problem;
    private readonly TImpurity _impurity;
    private readonly Damping _damping;
    private readonly ReadOnlySpan<double> _totals;
    private readonly int _sums;
    private readonly double _weight;
    private readonly double _leastWeight;
    private readonly double _dispersion;
    private readonly Span<double> _left;
    private readonly Span<int> _bestOrder;

    // What a split must gain to be the best so far, and how many times the best's gain that is.
    private double _bar;
    private double _margin = Split.Margin;

    // Whether the feature at hand may only raise scores, or only lower them; and its bin of missing values.
    private int _direction;
    private int _missing;

    // The first split to gain this much stays the best.
    private double _enough = double.PositiveInfinity;

    // The best split so far sends the first few of these many bins, in that order, left. It passed the bar that it has beaten.
    private (int Bins, int Left, double Gain, double Beaten) _best;

    [MethodImpl(Simd.Inline)]
    private SplitFinder(TreeProblem problem, GrowingNode node, TImpurity impurity, Span<double> left, Span<int> bestOrder)
    {
        _problem = problem;
        _impurity = impurity;
        _damping = problem.Damping(node.Scale);
        _sums = problem.Shape.Sums;
        _totals = node.Totals;
        _left = left;
        _bestOrder = bestOrder;
        _weight = TImpurity.Weight(_totals[..Sums]);
        _leastWeight = problem.LeastWeight(node.Scale);
        _dispersion = node.Scale.Dispersion;
        double stepsPerUnit = node.Scale.WeightStep / node.Scale.ValueStep;
        _bar = Math.Max(impurity.Noise + node.Scale.Noise, problem.MinInfoGain * stepsPerUnit * stepsPerUnit * _weight);
    }

    private readonly int Lanes
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TShape) == typeof(TwoSums) ? 2 : _totals.Length;
    }

    private readonly int Sums
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TShape) == typeof(TwoSums) ? 2 : _sums;
    }

    [MethodImpl(Simd.Hot)]
    public static void Search(TreeProblem problem, GrowingNode node, TImpurity impurity, SearchGoal goal)
    {
        using var room = new Rented<double>(node.Totals.Length + node.Layout!.Features.Length);
        var finder = new SplitFinder<TImpurity, TShape>(problem, node, impurity, room.Span, stackalloc int[FeatureBins.MaxBins + 1]);
        Span<int> order = stackalloc int[FeatureBins.MaxBins + 1];
        if (goal == SearchGoal.Rivals)
        {
            node.Rivals = finder.FindRivals(node, order);
            return;
        }

        Span<double> bounds = room.Span[node.Totals.Length..];
        SplitScreen<TImpurity, TShape>.Bound(problem, node, impurity, bounds);
        if (goal == SearchGoal.Split)
        {
            node.Split = finder.FindBest(node, bounds, order);
        }
        else
        {
            node.Contenders = finder.FindContenders(node, bounds, order);
        }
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
    private Split? FindBest(GrowingNode node, scoped ReadOnlySpan<double> bounds, scoped Span<int> order)
    {
        HistogramLayout layout = node.Layout!;
        Span<double> histogram = node.Histogram!.Value.Span;
        int best = -1;
        for (int i = 0; i < layout.Features.Length; i++)
        {
            int feature = layout.Features[i];
            if (bounds[i] > _bar && !IsRival(feature) && TryFeature(feature, layout.BinsOf(i, histogram), order))
            {
                best = i;
            }
        }

        return best < 0 ? null : Describe(layout.Features[best], layout.BinsOf(best, histogram));
    }

    // Whatever came before these features, only a split that gains more than all earlier ones can win. And one that beats those by
    // the margin passes any bar that they pass, which leaves the best split and the few that lead up to it in near ties.
    [MethodImpl(Simd.Hot)]
    private List<Split> FindContenders(GrowingNode node, scoped ReadOnlySpan<double> bounds, scoped Span<int> order)
    {
        double least = _bar;
        List<Split> contenders = [];
        _margin = 1;
        while (FindBest(node, bounds, order) is { } split)
        {
            contenders.Insert(0, split);
            if (_best.Beaten == least || _best.Gain > _best.Beaten * Split.Margin)
            {
                break;
            }

            _enough = _best.Beaten;
            _bar = least;
        }

        return contenders;
    }

    [MethodImpl(Simd.Hot)]
    private List<CategorySplit>? FindRivals(GrowingNode node, scoped Span<int> order)
    {
        HistogramLayout layout = node.Layout!;
        double bar = node.Split?.Bar ?? _bar;
        List<CategorySplit>? rivals = null;
        for (int i = 0; i < layout.Features.Length; i++)
        {
            int feature = layout.Features[i];
            ReadOnlySpan<double> bins = layout.BinsOf(i, node.Histogram!.Value.Span);
            _bar = bar;
            if (IsRival(feature) && TryFeature(feature, bins, order))
            {
                rivals ??= [];
                rivals.Add(new CategorySplit(Describe(feature, bins), ChancePass.For(_problem, node, feature, bins)));
            }
        }

        return rivals;
    }

    [MethodImpl(Simd.Inline)]
    private readonly bool IsRival(int feature) => _problem.HasRivals && _problem.Bins.HasManyCategories(feature);

    /// <summary>Whether a feature has a better split than the best so far, which it then becomes.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryFeature(int feature, ReadOnlySpan<double> bins, scoped Span<int> order)
    {
        int missing = _problem.Bins.BinCounts[feature] - 1;
        int filled = 0;
        for (int bin = 0, lanes = Lanes; bin <= missing; bin++)
        {
            order[filled] = bin;
            filled += TImpurity.Weight(bins.Slice(bin * lanes, Sums)) > 0 ? 1 : 0;
        }

        order = order[..filled];
        if (filled < 2)
        {
            return false;
        }

        double before = _bar;
        _direction = _problem.DirectionOf(feature);
        _missing = missing;
        if (_problem.Bins.HasCategories[feature])
        {
            TryCategories(bins, order);
            return _bar > before;
        }

        TryOrder(bins, order);
        if (order[^1] == missing)
        {
            order[..^1].CopyTo(order[1..]);
            order[0] = missing;
            TryOrder(bins, order);
        }

        return _bar > before;
    }

    // For a mean or two classes, the best set of categories is a prefix in the order of their means. More classes each get a turn.
    private void TryCategories(ReadOnlySpan<double> bins, scoped ReadOnlySpan<int> filled)
    {
        Span<double> means = stackalloc double[filled.Length];
        if (_problem.RegularisesCategories)
        {
            double trust = new CategoryOrder(bins, _totals, _damping, _dispersion).FindEffects(filled, means);
            if (trust > 0)
            {
                TrySorted(bins, filled, means, trust);
            }

            return;
        }

        for (int lane = 0; lane < (_problem.ByClass && Sums > 2 ? Sums : 1); lane++)
        {
            for (int i = 0; i < filled.Length; i++)
            {
                ReadOnlySpan<double> sums = bins.Slice(filled[i] * _totals.Length, Sums);
                means[i] = sums[lane] / _damping.Divisor(TImpurity.Weight(sums));
            }

            TrySorted(bins, filled, means, trust: 1);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TrySorted(ReadOnlySpan<double> bins, scoped ReadOnlySpan<int> filled, scoped Span<double> means, double trust)
    {
        Span<int> order = stackalloc int[filled.Length];
        Selection.ArgSort.SelectSmallest(means, order);
        foreach (ref int place in order)
        {
            place = filled[place];
        }

        TryOrder(bins, order, trust);
    }

    /// <summary>Tries sending each prefix of some bins left. Only the trusted share of a gain counts.</summary>
    [MethodImpl(Simd.Hot)]
    private void TryOrder(ReadOnlySpan<double> bins, scoped ReadOnlySpan<int> order, double trust = 1)
    {
        Span<double> left = _left[..Lanes];
        ReadOnlySpan<double> totals = _totals[..Lanes];
        TImpurity impurity = _impurity;
        bool takesAnySize = _leastWeight == 1 && Sums == totals.Length;
        double bar = _bar;
        double leftWeight = 0;
        int bestLength = 0;
        left.Clear();
        for (int i = 0; i < order.Length - 1; i++)
        {
            ReadOnlySpan<double> bin = bins.Slice(order[i] * left.Length, left.Length);
            Add(left, bin);

            leftWeight += TImpurity.Weight(bin[..Sums]);
            double gain = trust * impurity.Gain(left[..Sums], totals, leftWeight, _weight - leftWeight);
            if (gain > bar && (takesAnySize || AreLargeEnough(left, totals, leftWeight)) && FollowsDirection(order, i, left[0], leftWeight))
            {
                _best.Beaten = bar;
                _best.Gain = gain;
                bar = gain < _enough ? gain * _margin : double.PositiveInfinity;
                bestLength = i + 1;
            }
        }

        if (bestLength > 0)
        {
            _bar = bar;
            _best.Bins = order.Length;
            _best.Left = bestLength;
            order.CopyTo(_bestOrder);
        }
    }

    // Missing values have no place in a feature's order, so they may be parted from all others either way.
    [MethodImpl(Simd.Inline)]
    private readonly bool FollowsDirection(scoped ReadOnlySpan<int> order, int lastLeft, double leftValue, double leftWeight) =>
        _impurity is not LeafRule rule || _direction == 0 || order[lastLeft] == _missing || order[lastLeft + 1] == _missing
        || rule.Follows(_direction, leftValue, leftWeight, _weight - leftWeight);

    /// <summary>Whether both sides have the fewest rows and the least weight that a node may.</summary>
    [MethodImpl(Simd.Inline)]
    private readonly bool AreLargeEnough(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight)
    {
        bool areHeavyEnough = Math.Min(leftWeight, _weight - leftWeight) >= _leastWeight;
        if (Sums == totals.Length)
        {
            return areHeavyEnough;
        }

        BinShape shape = _problem.Shape;
        return areHeavyEnough
            && (!shape.HasCount || Math.Min(left[^1], totals[^1] - left[^1]) >= _problem.MinInstances)
            && (!shape.HasRowWeight || Math.Min(left[Sums], totals[Sums] - left[Sums]) >= _problem.MinRowWeight);
    }

    [MethodImpl(Simd.Hot)]
    private readonly Split Describe(int feature, ReadOnlySpan<double> bins)
    {
        FeatureBins kind = _problem.Bins.Features[feature];
        ReadOnlySpan<int> order = _bestOrder[.._best.Bins];
        var totals = new double[Lanes];
        foreach (int bin in order[.._best.Left])
        {
            Add(totals.AsSpan(0, Lanes), bins.Slice(bin * Lanes, Lanes));
        }

        bool leftIsHeavier = 2 * TImpurity.Weight(totals.AsSpan(0, Sums)) * Split.Margin >= _weight;
        BinSet left = kind.Categories > 0
            ? LeftBins.OfCategories(kind, order, _best.Left, leftIsHeavier)
            : LeftBins.OfQuantity(kind.Missing, order, _best.Left, leftIsHeavier);
        return new Split(feature, left, _best.Gain, totals);
    }
}

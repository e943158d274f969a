using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Judges the splits of one node by their sums.</summary>
/// <remarks>
/// A gain comes from the contrast of the two sides where it can, since the difference of two scores loses the digits that they share.
/// It is the same to the last bit if the sides change places.
/// </remarks>
internal interface IImpurity
{
    /// <summary>Gains up to this share of a node's own score are rounding.</summary>
    const double NoiseShare = 1e-18;

    /// <summary>The gain that rounding alone may give.</summary>
    double Noise { get; }

    /// <summary>If sides from some weight on score as in <see cref="PairScores" />, the penalty and the node's own score.</summary>
    (double Penalty, double Score)? AsPairScores(double leastWeight);

    /// <summary>Whether it has <see cref="Gains" />.</summary>
    static virtual bool HasVectors => true;

    static abstract double Weight(ReadOnlySpan<double> sums);

    static abstract Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums);

    /// <summary>The fall in weighted impurity from parting one side from the rest of the totals.</summary>
    double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight);

    /// <summary>The same for four splits. Whatever cancels must be worked out in the very same steps.</summary>
    Vector256<double> Gains(
        ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<double> totals, Vector256<double> leftWeight, Vector256<double> rightWeight);
}

internal readonly struct GiniImpurity(double weight) : IImpurity
{
    public double Noise => IImpurity.NoiseShare * weight;

    public (double Penalty, double Score)? AsPairScores(double leastWeight) => null;

    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums)
    {
        Vector128<double> weights = default;
        foreach (Vector128<double> pair in Pairs(sums))
        {
            weights += pair;
        }

        return Vector128.Sum(weights) + (sums.Length % 2 == 1 ? sums[^1] : 0);
    }

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums)
    {
        Vector256<double> weights = sums[0] + sums[1];
        for (int i = 2; i < sums.Length; i++)
        {
            weights += sums[i];
        }

        return weights;
    }

    [MethodImpl(Simd.Inline)]
    public double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight)
    {
        ReadOnlySpan<Vector128<double>> lefts = Pairs(left);
        ReadOnlySpan<Vector128<double>> wholes = Pairs(totals)[..lefts.Length];
        Vector128<double> squares = default;
        for (int i = 0; i < lefts.Length; i++)
        {
            Vector128<double> contrast = (lefts[i] * rightWeight) - ((wholes[i] - lefts[i]) * leftWeight);
            squares += contrast * contrast;
        }

        double last = left.Length % 2 == 1 ? (left[^1] * rightWeight) - ((totals[left.Length - 1] - left[^1]) * leftWeight) : 0;
        return (Vector128.Sum(squares) + (last * last)) / (leftWeight * rightWeight * weight);
    }

    [MethodImpl(Simd.Inline)]
    public Vector256<double> Gains(
        ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<double> totals, Vector256<double> leftWeight, Vector256<double> rightWeight)
    {
        Vector256<double> squares = Square(left[0], totals[0], leftWeight, rightWeight);
        squares += Square(left[1], totals[1], leftWeight, rightWeight);
        for (int i = 2; i < left.Length; i++)
        {
            squares += Square(left[i], totals[i], leftWeight, rightWeight);
        }

        return squares / (leftWeight * rightWeight * weight);
    }

    /// <summary>The square of the contrast between one side's sum and the rest of a total.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Square(
        Vector256<double> left, double total, Vector256<double> leftWeight, Vector256<double> rightWeight)
    {
        Vector256<double> contrast = (left * rightWeight) - ((Vector256.Create(total) - left) * leftWeight);
        return contrast * contrast;
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<Vector128<double>> Pairs(ReadOnlySpan<double> sums) => MemoryMarshal.Cast<double, Vector128<double>>(sums);
}

internal readonly struct EntropyImpurity(ReadOnlySpan<double> classWeights) : IImpurity
{
    private readonly double _parentScore = Score(classWeights, classWeights, Weight(classWeights), 1);

    public static bool HasVectors => false;

    public double Noise => 1e-13 * Math.Abs(_parentScore);

    public (double Penalty, double Score)? AsPairScores(double leastWeight) => null;

    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums) => GiniImpurity.Weight(sums);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums) => GiniImpurity.Weights(sums);

    [MethodImpl(Simd.Inline)]
    public double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight) =>
        Score(left, totals, leftWeight, rightWeight) - _parentScore;

    public Vector256<double> Gains(
        ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<double> totals, Vector256<double> leftWeight, Vector256<double> rightWeight) =>
        throw new NotSupportedException();

    [MethodImpl(Simd.Inline)]
    private static double Score(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight)
    {
        double score = 0;
        for (int i = 0; i < left.Length; i++)
        {
            score += Term(left[i], leftWeight) + Term(totals[i] - left[i], rightWeight);
        }

        return score;
    }

    private static double Term(double part, double whole) => part > 0 ? part * Math.Log2(part / whole) : 0;
}

/// <summary>The variance; and with gradients and curvatures for values and weights, boosting's second-order loss.</summary>
internal readonly struct SquaredImpurity(double value, double weight) : IImpurity
{
    public double Noise => IImpurity.NoiseShare * value * value / weight;

    public (double Penalty, double Score)? AsPairScores(double leastWeight) => (0, value * value / weight);

    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums) => sums[1];

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums) => sums[1];

    [MethodImpl(Simd.Inline)]
    public double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight)
    {
        double contrast = (left[0] * rightWeight) - ((value - left[0]) * leftWeight);
        return contrast * contrast / (leftWeight * rightWeight * weight);
    }

    [MethodImpl(Simd.Inline)]
    public Vector256<double> Gains(
        ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<double> totals, Vector256<double> leftWeight, Vector256<double> rightWeight) =>
        GiniImpurity.Square(left[0], value, leftWeight, rightWeight) / (leftWeight * rightWeight * weight);
}

/// <summary>The second-order loss when leaves are damped.</summary>
internal readonly struct DampedImpurity(double value, double weight, Damping damping) : IImpurity
{
    private readonly double _parentScore = value * value / damping.Divisor(weight);
    private readonly double _parentExtra = damping.Extra(weight);

    public double Noise => IImpurity.NoiseShare * _parentScore;

    public (double Penalty, double Score)? AsPairScores(double leastWeight) =>
        damping.Extra(leastWeight) == damping.Penalty ? (damping.Penalty, _parentScore) : null;

    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums) => sums[1];

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums) => sums[1];

    // With divisors a and b, this is left^2 / a + right^2 / b less the parent's score, over their common denominator.
    [MethodImpl(Simd.Inline)]
    public double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight)
    {
        double leftExtra = damping.Extra(leftWeight);
        double rightExtra = damping.Extra(rightWeight);
        double a = leftWeight + leftExtra;
        double b = rightWeight + rightExtra;
        double contrast = (left[0] * b) - ((value - left[0]) * a);
        double cost = _parentScore * (leftExtra + rightExtra - _parentExtra);
        return ((contrast * contrast) - (cost * (a * b))) / (a * b * (a + b));
    }

    [MethodImpl(Simd.Inline)]
    public Vector256<double> Gains(
        ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<double> totals, Vector256<double> leftWeight, Vector256<double> rightWeight)
    {
        Vector256<double> leftExtra = damping.Extra(leftWeight);
        Vector256<double> rightExtra = damping.Extra(rightWeight);
        Vector256<double> a = leftWeight + leftExtra;
        Vector256<double> b = rightWeight + rightExtra;
        Vector256<double> cost = _parentScore * (leftExtra + rightExtra - Vector256.Create(_parentExtra));
        return (GiniImpurity.Square(left[0], value, a, b) - (cost * (a * b))) / (a * b * (a + b));
    }
}

/// <summary>What keeps a leaf with little curvature from taking a long step.</summary>
/// <param name="Penalty">What is added to any curvature.</param>
/// <param name="Least">What the sum is raised to.</param>
internal readonly record struct Damping(double Penalty, double Least)
{
    [MethodImpl(Simd.Inline)]
    public double Extra(double curvature) => double.MaxNative(Penalty, Least - curvature);

    [MethodImpl(Simd.Inline)]
    public Vector256<double> Extra(Vector256<double> curvatures) =>
        Vector256.MaxNative(Vector256.Create(Penalty), Vector256.Create(Least) - curvatures);

    [MethodImpl(Simd.Inline)]
    public double Divisor(double curvature) => curvature + Extra(curvature);
}

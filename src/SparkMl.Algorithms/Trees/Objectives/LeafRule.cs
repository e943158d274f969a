using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>The second-order loss when leaves have an L1 penalty or must stay in a range. All of it counts in a node's steps.</summary>
internal readonly struct LeafRule : IImpurity
{
    // A gain is a difference of scores here, which leaves more rounding.
    private const double NoiseShare = 1e-12;

    private readonly Damping _damping;
    private readonly double _alpha;
    private readonly double _least;
    private readonly double _greatest;
    private readonly double _value;
    private readonly double _parentScore;

    [MethodImpl(Simd.Inline)]
    public LeafRule(TreeProblem problem, GrowingNode node)
    {
        double stepsPerUnit = node.Scale.WeightStep / node.Scale.ValueStep;
        _damping = problem.Damping(node.Scale);
        _alpha = problem.Alpha / node.Scale.ValueStep;
        _least = node.Range.Least * stepsPerUnit;
        _greatest = node.Range.Greatest * stepsPerUnit;
        _value = node.Totals[0];
        _parentScore = Score(Vector256.Create(_value), Vector256.Create(node.Totals[1])).ToScalar();
    }

    public double Noise => NoiseShare * Math.Abs(_parentScore);

    public (double Penalty, double Score)? AsPairScores(double leastWeight) => null;

    /// <summary>The step that would be best for a node's rows, whatever its range.</summary>
    [MethodImpl(Simd.Inline)]
    public static double NewtonStep(TreeProblem problem, GrowingNode node)
    {
        NodeScale scale = node.Scale;
        double alpha = problem.Alpha / scale.ValueStep;
        double value = node.Totals[0] - Math.Clamp(node.Totals[0], -alpha, alpha);
        double weight = node.Totals[1];
        return weight > 0 ? value / problem.Damping(scale).Divisor(weight) * (scale.ValueStep / scale.WeightStep) : 0;
    }

    [MethodImpl(Simd.Inline)]
    public static double Weight(ReadOnlySpan<double> sums) => sums[1];

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums) => sums[1];

    /// <summary>Whether the right side of a split gets a greater step for the direction 1, or a smaller one for -1.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Follows(int direction, double leftValue, double leftWeight, double rightWeight)
    {
        Vector256<double> steps = Step(BothSides(leftValue, _value - leftValue), BothSides(leftWeight, rightWeight));
        return direction * (steps[1] - steps[0]) > 0;
    }

    [MethodImpl(Simd.Inline)]
    public double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight)
    {
        Vector256<double> scores = Score(BothSides(left[0], _value - left[0]), BothSides(leftWeight, rightWeight));
        return scores[0] + scores[1] - _parentScore;
    }

    [MethodImpl(Simd.Inline)]
    public Vector256<double> Gains(
        ReadOnlySpan<Vector256<double>> left, ReadOnlySpan<double> totals, Vector256<double> leftWeight, Vector256<double> rightWeight) =>
        Score(left[0], leftWeight) + Score(Vector256.Create(_value) - left[0], rightWeight) - Vector256.Create(_parentScore);

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> BothSides(double left, double right) => Vector256.Create(left, right, left, right);

    [MethodImpl(Simd.Inline)]
    private Vector256<double> Step(Vector256<double> value, Vector256<double> weight)
    {
        Vector256<double> shrunk = value - Vector256.ClampNative(value, Vector256.Create(-_alpha), Vector256.Create(_alpha));
        return Vector256.ClampNative(shrunk / (weight + _damping.Extra(weight)), Vector256.Create(_least), Vector256.Create(_greatest));
    }

    /// <summary>Twice the fall in the loss when rows take their step.</summary>
    [MethodImpl(Simd.Inline)]
    private Vector256<double> Score(Vector256<double> value, Vector256<double> weight)
    {
        Vector256<double> step = Step(value, weight);
        return (2 * ((value * step) - (_alpha * Vector256.Abs(step)))) - ((weight + _damping.Extra(weight)) * step * step);
    }
}

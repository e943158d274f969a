using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>The part that a row plays in boosting.</summary>
internal enum RowGroup
{
    Training,
    HeldOut,

    /// <summary>Held out, with a label beyond <see cref="TreeProblem.TameLabels" />.</summary>
    Wild,
}

/// <summary>The mean losses after a round of boosting; NaN where there are no rows.</summary>
/// <param name="Training">That of the training rows.</param>
/// <param name="HeldOut">That of all held-out rows.</param>
/// <param name="Watched">What decides when to stop: the tame labels' part of that, in the problem's unit.</param>
internal readonly record struct RoundLosses(double Training, double HeldOut, double Watched);

/// <summary>The exact loss and weight of each group of rows. They travel as digits, which add up across blocks and shards.</summary>
internal sealed class LossSums
{
    public const int Length = 2 * Groups * ExactSum.Digits;

    private const int Groups = 3;

    private readonly ExactSum[] _losses = [new(), new(), new()];
    private readonly ExactSum[] _weights = [new(), new(), new()];

    // Most weights are 1, and counting those is faster.
    private readonly int[] _ones = new int[Groups];

    public static RoundLosses Means(double[] digits, TreeProblem problem)
    {
        double Loss(RowGroup group) => ExactSum.ValueOf(Place(digits, (int)group));
        double Weight(RowGroup group) => ExactSum.ValueOf(Place(digits, Groups + (int)group));
        double InLabels(double loss) => loss * problem.LabelUnit * (problem.Goal == TreeGoal.SquaredLoss ? problem.LabelUnit : 1);

        double heldOutWeight = Weight(RowGroup.HeldOut) + Weight(RowGroup.Wild);
        return new RoundLosses(
            InLabels(Loss(RowGroup.Training) / Weight(RowGroup.Training)),
            InLabels((Loss(RowGroup.HeldOut) + Loss(RowGroup.Wild)) / heldOutWeight),
            Loss(RowGroup.HeldOut) / heldOutWeight);
    }

    [MethodImpl(Simd.Inline)]
    public void Add(RowGroup group, double loss, double weight)
    {
        _losses[(int)group].Add(weight * loss);
        if (weight == 1)
        {
            _ones[(int)group]++;
        }
        else
        {
            _weights[(int)group].Add(weight);
        }
    }

    /// <summary>Adds the sums to digits, once all rows are in.</summary>
    public void AddTo(double[] digits)
    {
        for (int group = 0; group < Groups; group++)
        {
            _weights[group].Add(_ones[group]);
            _losses[group].AddTo(Place(digits, group));
            _weights[group].AddTo(Place(digits, Groups + group));
        }
    }

    private static Span<double> Place(double[] digits, int sum) => digits.AsSpan(sum * ExactSum.Digits, ExactSum.Digits);
}

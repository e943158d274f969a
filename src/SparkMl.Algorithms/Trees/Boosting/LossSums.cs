using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The part that a row plays in boosting.</summary>
internal enum RowGroup
{
    Training,
    HeldOut,

    /// <summary>Held out, with a label beyond <see cref="LabelScale.Radius" />.</summary>
    Outlier,
}

/// <summary>The mean losses after a round of boosting; NaN where there are no rows.</summary>
/// <param name="Training">That of the training rows.</param>
/// <param name="HeldOut">That of all held-out rows.</param>
/// <param name="Watched">What decides when to stop: the part of that which is not from outliers, in the problem's unit.</param>
internal sealed record RoundLosses(double Training, double HeldOut, double Watched);

/// <summary>The exact loss and weight of each group of rows.</summary>
/// <param name="Losses">The weighted losses.</param>
/// <param name="Weights">The weights that are not 1.</param>
/// <param name="Ones">How many are 1, as most are. Counting those is faster.</param>
internal sealed record LossSums(ExactSum[] Losses, ExactSum[] Weights, long[] Ones)
{
    private const int Groups = 3;

    public LossSums()
        : this([new(), new(), new()], [new(), new(), new()], new long[Groups])
    {
    }

    public static LossSums Read(StateReader state) =>
        new(ExactSum.Read(state, "losses", Groups), ExactSum.Read(state, "weights", Groups), state.GetArray<long>("ones", Groups));

    [MethodImpl(Simd.Inline)]
    public void Add(RowGroup group, double loss, double weight)
    {
        Losses[(int)group].Add(weight * loss);
        if (weight == 1)
        {
            Ones[(int)group]++;
        }
        else
        {
            Weights[(int)group].Add(weight);
        }
    }

    /// <summary>Adds many training rows at once, and overwrites their numbers. Any other row among them must have zeros.</summary>
    /// <param name="losses">Their losses.</param>
    /// <param name="weights">Their weights, or none if all are 1.</param>
    /// <param name="count">How many they are.</param>
    public void AddTraining(Span<double> losses, Span<double> weights, int count)
    {
        if (weights.IsEmpty)
        {
            Ones[(int)RowGroup.Training] += count;
        }
        else
        {
            VectorOps.Multiply<double>(losses, weights);
            Weights[(int)RowGroup.Training].AddAll(weights);
        }

        Losses[(int)RowGroup.Training].AddAll(losses);
    }

    public void Merge(LossSums other)
    {
        for (int group = 0; group < Groups; group++)
        {
            Losses[group].Merge(other.Losses[group]);
            Weights[group].Merge(other.Weights[group]);
            Ones[group] += other.Ones[group];
        }
    }

    public RoundLosses Means(TreeProblem problem)
    {
        int exponent = problem.Loss!.UnitPower * Math.ILogB(problem.LabelScale.Unit);
        double heldOutWeight = Weight(RowGroup.HeldOut) + Weight(RowGroup.Outlier);
        return new RoundLosses(
            Math.ScaleB(Loss(RowGroup.Training) / Weight(RowGroup.Training), exponent),
            Math.ScaleB((Loss(RowGroup.HeldOut) + Loss(RowGroup.Outlier)) / heldOutWeight, exponent),
            Loss(RowGroup.HeldOut) / heldOutWeight);
    }

    public void Save(StateWriter state)
    {
        ExactSum.Save(state, "losses", Losses);
        ExactSum.Save(state, "weights", Weights);
        state.AddArray<long>("ones", Ones);
    }

    private double Loss(RowGroup group) => Losses[(int)group].ToDouble();

    private double Weight(RowGroup group) => Weights[(int)group].ToDouble() + Ones[(int)group];
}

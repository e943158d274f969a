namespace SparkMl;

/// <summary>The mean loss before boosting and after each round. It is NaN where only other fits of the same model measured it.</summary>
internal sealed record BoostingHistory(double[] Training, double[] HeldOut)
{
    public static BoostingHistory None => new([], []);

    /// <summary>The rounds after which another fit went on.</summary>
    public int[] ContinuedAfter { get; init; } = [];

    /// <summary>The binary logarithm of what all splits gained, which itself may be beyond a double. Null if it is not known.</summary>
    public double? LogGain { get; init; }

    public static BoostingHistory Read(StateReader state) =>
        new(state.GetArray<double>("lossHistory"), state.GetArray<double>("validationLossHistory"))
        {
            ContinuedAfter = state.Has("continuedAfter") ? state.GetArray<int>("continuedAfter") : [],
            LogGain = state.Has("logGain") ? state.GetDouble("logGain") : null,
        };

    public StateWriter Save(StateWriter state)
    {
        state.AddArray<double>("lossHistory", Training).AddArray<double>("validationLossHistory", HeldOut);
        if (ContinuedAfter.Length > 0)
        {
            state.AddArray<int>("continuedAfter", ContinuedAfter);
        }

        return LogGain is { } gain ? state.Add("logGain", gain) : state;
    }

    /// <summary>This history with the gain of the trees that were kept, if they were boosted.</summary>
    public BoostingHistory WithGainOf(List<GrownTree> trees, TreeProblem problem) => problem.Loss is null
        ? this
        : this with { LogGain = Math.Log2(trees.Sum(tree => tree.Gains.Sum())) + (2 * Math.ILogB(problem.GainUnit)) };

    /// <summary>The losses of the rounds that were kept, and then those of a fit that went on from there.</summary>
    /// <param name="further">That fit's history.</param>
    /// <param name="rounds">The rounds that were kept.</param>
    /// <param name="furtherRounds">Those that it kept.</param>
    public BoostingHistory FollowedBy(BoostingHistory further, int rounds, int furtherRounds)
    {
        double[] Joined(double[] before, double[] after)
        {
            var losses = new double[rounds + further.Training.Length];
            Array.Fill(losses, double.NaN);
            after.CopyTo(losses, rounds);
            for (int round = 0; round <= rounds && round < before.Length; round++)
            {
                losses[round] = double.IsNaN(before[round]) ? losses[round] : before[round];
            }

            return Array.TrueForAll(losses, double.IsNaN) ? [] : losses;
        }

        return new BoostingHistory(Joined(Training, further.Training), Joined(HeldOut, further.HeldOut))
        {
            ContinuedAfter = [.. ContinuedAfter.Where(round => round < rounds), rounds],
            LogGain = furtherRounds == 0 ? LogGain : LogOfSum(LogGain, further.LogGain),
        };
    }

    private static double? LogOfSum(double? first, double? second)
    {
        if (first is not { } one || second is not { } other)
        {
            return null;
        }

        double greater = Math.Max(one, other);
        return double.IsFinite(greater) ? greater + Math.Log2(1 + double.Exp2(-Math.Abs(one - other))) : greater;
    }
}

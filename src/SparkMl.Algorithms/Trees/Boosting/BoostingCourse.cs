namespace SparkMl;

/// <summary>How far boosting has come, and when it ends.</summary>
/// <param name="MaxRounds">The most rounds.</param>
/// <param name="FirstTreeFactor">What the first tree's values are multiplied by.</param>
/// <param name="Stopping">Null unless it stops early.</param>
/// <param name="LossCount">The losses so far: that at the start, and one after each round.</param>
internal sealed record BoostingCourse(int MaxRounds, double FirstTreeFactor, EarlyStopping? Stopping, long LossCount)
{
    public int Rounds => (int)Math.Max(0, LossCount - 1);

    public int RoundsLeft => MaxRounds - Rounds;

    /// <summary>How many more rounds are grown whatever their losses.</summary>
    public int SureRounds => Math.Min(RoundsLeft, Stopping?.SureRoundsAfter(Rounds) ?? int.MaxValue);

    public bool IsOver => SureRounds <= 0;

    public static BoostingCourse Of(IBoostingLearner settings, int rounds, bool stopsEarly) => new(
        rounds,
        settings is GbtRegressor { FullFirstTree: true } ? 1 / settings.StepSize : 1,
        stopsEarly ? EarlyStopping.Of(settings) : null,
        LossCount: 0);

    /// <exception cref="BadDataException">The losses at the start show that rows are lacking.</exception>
    public BoostingCourse After(RoundLosses losses)
    {
        if (LossCount == 0 && (double.IsNaN(losses.Training) || (Stopping is not null && double.IsNaN(losses.HeldOut))))
        {
            throw new BadDataException($"There are no rows {(double.IsNaN(losses.Training) ? "left to learn from" : "held out")} " +
                "after setting those for validation apart.");
        }

        return this with { Stopping = Stopping?.After((int)LossCount, losses.Watched), LossCount = LossCount + 1 };
    }
}

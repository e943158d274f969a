namespace SparkMl;

/// <summary>How what a regressor computes becomes its prediction: back into the label's unit, and then within the bounds.</summary>
internal sealed record PredictionRule(LabelFunction? Function, double Least, double Greatest)
{
    private static readonly PredictionRule Unchanged = new(null, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Null for a stage that predicts what it computes.</summary>
    /// <exception cref="ParameterException">No number lies within its bounds.</exception>
    public static PredictionRule? Of(IStage stage)
    {
        if (stage is not IRegressor { MinPrediction: var least, MaxPrediction: var greatest } regressor)
        {
            return null;
        }

        if (!(least <= greatest && least < double.PositiveInfinity && greatest > double.NegativeInfinity))
        {
            throw new ParameterException(
                $"No number lies between minPrediction={Display.Number(least)} and maxPrediction={Display.Number(greatest)}.");
        }

        var rule = new PredictionRule(LabelFunction.Of(regressor.LabelTransform), least, greatest);
        return rule == Unchanged ? null : rule;
    }

    public double Apply(double score)
    {
        // An exponential soon overflows, so it stops at the largest label that a learner takes.
        double value = Function is null ? score : Math.Min(Function.Undo(score), NeighborIndex.MaxMagnitude);
        return Math.Clamp(value, Least, Greatest);
    }
}

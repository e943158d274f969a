using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>Turns one class's score into its probability.</summary>
internal interface ICalibrator
{
    double At(double score);

    void Save(StateWriter state);

    JsonObject Describe();
}

/// <summary>The number that a calibrator reads from a row of a classifier's scores.</summary>
internal static class CalibratorInput
{
    private const double LeastProbability = 1e-16;
    private const double LargestScore = 1e15;

    /// <param name="scores">Probabilities, or raw scores.</param>
    /// <param name="column">The class's place among them, or -1 if it has none and so scores 0.</param>
    /// <param name="logOdds">Whether to turn a probability into log-odds.</param>
    public static double Of(ReadOnlySpan<double> scores, int column, bool logOdds)
    {
        double own = column < 0 ? 0 : scores[column];
        if (!logOdds)
        {
            return Math.Clamp(own, -LargestScore, LargestScore);
        }

        // The other of two probabilities has the digits that 1 - own has lost.
        double rest = scores.Length == 2 && column >= 0 ? scores[1 - column] : 1 - own;
        return Math.Log(Math.Max(own, LeastProbability) / Math.Max(rest, LeastProbability));
    }
}

/// <summary>The rising line of least squares through the shares of positive rows.</summary>
internal sealed class IsotonicCalibrator(IsotonicCurve curve) : ICalibrator
{
    public static IsotonicCalibrator Fit(ScoreCell[] cells) => new(IsotonicCurve.Fit(
        Array.ConvertAll(cells, cell => cell.Middle),
        Array.ConvertAll(cells, cell => cell.Positives / cell.Weight),
        Array.ConvertAll(cells, cell => cell.Weight)));

    public double At(double score) => curve.At(score);

    public void Save(StateWriter state) => curve.Save(state);

    public JsonObject Describe() => new() { ["scores"] = Json.Numbers(curve.Boundaries), ["probabilities"] = Json.Numbers(curve.Values) };
}

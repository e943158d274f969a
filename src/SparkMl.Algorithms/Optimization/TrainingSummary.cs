using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>How a model's training went.</summary>
public sealed class TrainingSummary
{
    internal TrainingSummary(IEnumerable<double> lossHistory, int iterations, bool converged)
    {
        LossHistory = [.. lossHistory];
        Iterations = iterations;
        Converged = converged;
    }

    /// <summary>The objective, penalty included, at the start and after each iteration. Adam has the mean loss during each pass.</summary>
    public IReadOnlyList<double> LossHistory { get; }

    /// <summary>The iterations, or passes over the data, that were made.</summary>
    public int Iterations { get; }

    /// <summary>Whether training met its tolerance, rather than running out of iterations or of ways to improve.</summary>
    public bool Converged { get; }

    /// <summary>For a model that was trained elsewhere.</summary>
    internal static TrainingSummary None => new([], 0, converged: true);

    internal static TrainingSummary Read(StateReader state) =>
        new(state.GetArray<double>("lossHistory"), state.GetInt32("iterations"), state.GetBoolean("converged"));

    internal StateWriter Save(StateWriter state) =>
        state.AddArray<double>("lossHistory", LossHistory.ToArray()).Add("iterations", Iterations).Add("converged", Converged);

    internal JsonObject AddTo(JsonObject description) =>
        description.With("iterations", Iterations).With("converged", Converged).With("lossHistory", Json.Numbers(LossHistory));
}

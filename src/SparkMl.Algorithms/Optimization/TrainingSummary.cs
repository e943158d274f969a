using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>How a model's training went.</summary>
public sealed class TrainingSummary
{
    internal TrainingSummary(IEnumerable<double> lossHistory, int iterations, bool converged) =>
        (LossHistory, Iterations, Converged) = ([.. lossHistory], iterations, converged);

    /// <summary>The objective, penalty included, at the start and after each iteration. Adam has the mean loss during each pass.</summary>
    public IReadOnlyList<double> LossHistory { get; }

    /// <summary>The iterations, or passes over the data, that were made.</summary>
    public int Iterations { get; }

    /// <summary>Whether training met its tolerance, rather than running out of iterations or of ways to improve.</summary>
    public bool Converged { get; }

    internal static TrainingSummary Read(StateReader state) =>
        new(state.GetArray<double>("lossHistory"), state.GetInt32("iterations"), state.GetBoolean("converged"));

    internal StateWriter Save(StateWriter state) =>
        state.AddArray<double>("lossHistory", LossHistory.ToArray()).Add("iterations", Iterations).Add("converged", Converged);

    internal JsonObject AddTo(JsonObject description) =>
        description.With("iterations", Iterations).With("converged", Converged).With("lossHistory", Json.Numbers(LossHistory));

    internal void WarnIfUnconverged(ILinearLearner learner, bool inBatches, Job job)
    {
        // The noise of mini-batches keeps the gradient above any tolerance, so there only a loss that still falls is news.
        if (Converged || (inBatches && !IsStillFalling()))
        {
            return;
        }

        string iterations = Display.Count(Iterations, "iteration");
        job.Warn?.Invoke(Iterations < learner.MaxIter
            ? $"{learner.Name}: Training had not converged after {iterations}, when no step could lower the loss any more. " +
                "Raise tol or regParam, or leave out features that nearly repeat others."
            : $"{learner.Name}: Training had not converged after {iterations}. Raise maxIter or tol to change that.");
    }

    // By over a hundredth, in the second half of the iterations.
    private bool IsStillFalling() => Iterations < 2 || LossHistory[^1] < 0.99 * LossHistory[Iterations / 2];
}

namespace SparkMl;

/// <summary>A network's mean loss over a session's examples.</summary>
internal sealed class NetworkObjective(ISession session, NetworkProblem problem, Moments features) : IObjective
{
    // Below this many multiplications per pass, floats would save nothing worth their noise.
    private const double WorkWorthFloats = 2e6;

    public Broadcast<NetworkProblem> Problem { get; } = session.Broadcast(problem with { MeanWeight = features.Weight / features.Count });

    public long RowCount => features.Count;

    public bool IsRough { get; private set; } = (double)features.Count * problem.ParameterCount > WorkWorthFloats;

    public double Evaluate(double[] point, double[] gradient)
    {
        LossGradient total = session.Aggregate(new GradientTask(Problem, point, IsRough))!;
        total.Gradient.CopyTo(gradient);
        total.Release();
        VectorOps.Scale<double>(gradient, 1.0 / RowCount);
        return total.Loss / RowCount;
    }

    public void Refine() => IsRough = false;
}

namespace SparkMl;

/// <summary>Runs a task on all examples, through a session or a team, and adds up its results.</summary>
internal delegate LossGradient GradientSum(IPartitionTask<LossGradient> task);

/// <summary>All that a <see cref="NetworkObjective" /> is made of, so that workers can make their own.</summary>
/// <param name="Network">What is to be learned.</param>
/// <param name="Shared">The same, for tasks.</param>
/// <param name="RowCount">The examples.</param>
/// <param name="IsRough">Whether to begin in floats.</param>
/// <param name="IsSparse">Whether the rows are read as their values other than 0.</param>
/// <param name="Reach">See <see cref="IObjective.Reach" />.</param>
internal sealed record ObjectiveTerms(
    NetworkProblem Network, Broadcast<NetworkProblem> Shared, long RowCount, bool IsRough, bool IsSparse = false, double Reach = 1)
{
    // Below this many multiplications per pass, floats would save nothing worth their noise.
    private const double WorkWorthFloats = 2e6;

    /// <summary>Shares a network with a session's tasks.</summary>
    /// <param name="session">The examples.</param>
    /// <param name="problem">The network.</param>
    /// <param name="features">The moments of the examples' features.</param>
    /// <param name="work">The multiplications in a pass.</param>
    public static ObjectiveTerms Of(ISession session, NetworkProblem problem, Moments features, double work)
    {
        Broadcast<NetworkProblem> shared = session.Broadcast(problem with { MeanWeight = features.Weight / features.Count });
        return new ObjectiveTerms(problem, shared, features.Count, IsRough: work > WorkWorthFloats);
    }
}

/// <summary>A network's mean loss over some examples.</summary>
internal class NetworkObjective(ObjectiveTerms terms, GradientSum sum) : IObjective
{
    public ObjectiveTerms Terms => terms;

    public long RowCount => terms.RowCount;

    public bool IsRough { get; private set; } = terms.IsRough;

    public double Reach => terms.Reach;

    /// <summary>How mini-batches are to be computed now.</summary>
    public virtual BatchArithmetic Arithmetic => IsRough ? BatchArithmetic.Floats : BatchArithmetic.Doubles;

    protected GradientSum Sum => sum;

    /// <summary>The objective that reads any rows a dense block at a time.</summary>
    public static NetworkObjective Dense(ISession session, NetworkProblem problem, Moments features) =>
        new(DenseTerms(session, problem, features), Over(session));

    /// <summary>The objective of a linear model, which takes rows as they are stored if it can.</summary>
    public static NetworkObjective Linear(ISession session, NetworkProblem problem, ExampleSummary seen, Cpu cpu) => Of(
        seen.IsSparse ? SparseObjective.TermsOf(session, problem, seen) : DenseTerms(session, problem, seen.Features), Over(session), cpu);

    public static NetworkObjective Of(ObjectiveTerms terms, GradientSum sum, Cpu cpu) =>
        terms.IsSparse ? new SparseObjective(terms, sum, cpu)
        : FoldedObjective.Suits(terms.Network) ? new FoldedObjective(terms, sum)
        : new NetworkObjective(terms, sum);

    public virtual double Evaluate(double[] point, double[] gradient)
    {
        LossGradient total = sum(new GradientTask(terms.Shared, point, IsRough));
        total.Gradient.CopyTo(gradient);
        total.Release();
        VectorOps.Scale<double>(gradient, 1.0 / RowCount);
        return total.Loss / RowCount;
    }

    public void Refine() => IsRough = false;

    private static ObjectiveTerms DenseTerms(ISession session, NetworkProblem problem, Moments features) =>
        ObjectiveTerms.Of(session, problem, features, (double)features.Count * problem.ParameterCount);

    private static GradientSum Over(ISession session) => task => session.Aggregate(task)!;
}

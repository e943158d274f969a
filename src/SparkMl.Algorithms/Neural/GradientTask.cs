using System.Numerics;

namespace SparkMl;

/// <summary>A loss and its gradient, each summed over some rows.</summary>
internal sealed partial record LossGradient(double Loss, PooledVector Gradient) : IMergeable<LossGradient>
{
    public LossGradient Merge(LossGradient later) => new(Loss + later.Loss, Gradient.Merge(later.Gradient));

    public void Release() => Gradient.Release();
}

/// <summary>Evaluates a network on a partition.</summary>
internal sealed class GradientTask(Broadcast<NetworkProblem> problem, double[] parameters, bool inFloats)
    : IPartitionTask<LossGradient>
{
    public static GradientTask Load(StateReader state)
    {
        bool inFloats = state.Has("floats");
        double[] parameters = inFloats
            ? Conversions.ToArray<float, double>(state.GetArray<float>("floats"))
            : state.GetArray<double>("doubles");
        return new GradientTask(new Broadcast<NetworkProblem>(state.GetInt32("problem")), parameters, inFloats);
    }

    // A pass in floats would round the parameters anyway, so half of the bytes do.
    public void Save(StateWriter state)
    {
        state.Add("problem", problem.Id);
        if (inFloats)
        {
            state.AddArray<float>("floats", Conversions.ToArray<double, float>(parameters));
        }
        else
        {
            state.AddArray<double>("doubles", parameters);
        }
    }

    public LossGradient Run(Partition partition, TaskContext context) =>
        inFloats ? Run<float>(partition, context) : Run<double>(partition, context);

    private LossGradient Run<T>(Partition partition, TaskContext context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        NetworkProblem network = context.Open(problem);
        Examples examples = Examples.Of(partition, network, context);
        if (examples.Rows.Length == 0)
        {
            return new LossGradient(0, PooledVector.Of<T>(new T[parameters.Length]));
        }

        using var weights = NetworkWeights<T>.Of(network, parameters);
        using var pass = new Backpropagation<T>(network, weights, partition.Numbers(0), examples, context.Cpu);
        double loss = pass.Run(examples.Rows);
        var gradient = PooledVector.Rent(parameters.Length, out Span<T> sums);
        pass.Gradient.CopyTo(sums);
        return new LossGradient(loss, gradient);
    }
}

using System.Numerics;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Returns a partition's summed gradient, followed by its summed loss.</summary>
internal sealed class GradientTask(Broadcast<NetworkProblem> problem, double[] parameters, bool inFloats) : IPartitionTask<Sums>
{
    public static GradientTask Load(StateReader state) =>
        new(new(state.GetInt32("problem")), state.GetArray<double>("parameters"), state.GetBoolean("inFloats"));

    public Sums Run(Partition partition, TaskContext context)
    {
        NetworkProblem network = context.Open(problem);
        Examples examples = context.Memo(() => new Examples(partition, network));
        return examples.Rows.Length == 0 ? new Sums(new double[parameters.Length + 1])
            : inFloats ? Sum<float>(network, partition.Numbers(0), examples, context.Cpu)
            : Sum<double>(network, partition.Numbers(0), examples, context.Cpu);
    }

    public void Save(StateWriter state) =>
        state.Add("problem", problem.Id).AddArray<double>("parameters", parameters).Add("inFloats", inFloats);

    private Sums Sum<T>(NetworkProblem network, NumericColumn features, Examples examples, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var pass = new Backpropagation<T>(network, features, examples, cpu);
        using var converted = new Rented<T>(parameters.Length);
        Conversions.Convert<double, T>(parameters, converted.Span);
        double loss = 0;
        for (int first = 0, count; first < examples.Rows.Length; first += count)
        {
            count = Math.Min(network.BlockSize, examples.Rows.Length - first);
            loss += pass.Add(converted.Span, examples.Rows.AsSpan(first, count));
        }

        var sums = Sums.Rent(parameters.Length + 1);
        Conversions.Convert<T, double>(pass.TakeGradient(), sums.Unfilled);
        sums.Unfilled[^1] = loss;
        return sums;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Which share of a pass a shard is to step through, and how.</summary>
internal sealed record MiniBatchSchedule(UpdateRule Rule, double StepSize, long Seed, int Round, int Rounds, bool InFloats);

/// <summary>
/// Steps through a shard's batches of one round. Returns the state that it reached, the shard's rows, and the summed loss.
/// </summary>
/// <param name="problem">The network.</param>
/// <param name="schedule">The batches.</param>
/// <param name="state">The parameters, the rule's running sums for each, and the number of steps so far.</param>
internal sealed class MiniBatchTask(Broadcast<NetworkProblem> problem, MiniBatchSchedule schedule, double[] state) : IPartitionTask<Sums>
{
    public static int StateLength(UpdateRule rule, int parameters) => ((1 + rule.SumsPerParameter()) * parameters) + 1;

    public static MiniBatchTask Load(StateReader saved) => new(
        new(saved.GetInt32("problem")),
        new MiniBatchSchedule(
            (UpdateRule)saved.GetInt32("rule"),
            saved.GetDouble("stepSize"),
            saved.GetInt64("seed"),
            saved.GetInt32("round"),
            saved.GetInt32("rounds"),
            saved.GetBoolean("inFloats")),
        saved.GetArray<double>("state"));

    public Sums Run(Partition partition, TaskContext context)
    {
        NetworkProblem network = context.Open(problem);
        Examples examples = context.Memo(() => new Examples(partition, network));
        int[] rows = Draw(examples.Rows, network.BlockSize, RowRandom.Derive(schedule.Seed, context.PartitionIndex));
        var result = Sums.Rent(state.Length + 2);
        result.Unfilled[^2] = examples.Rows.Length;
        result.Unfilled[^1] = schedule.InFloats
            ? Step<float>(network, partition.Numbers(0), examples, rows, result.Unfilled[..^2], context.Cpu)
            : Step<double>(network, partition.Numbers(0), examples, rows, result.Unfilled[..^2], context.Cpu);
        return result;
    }

    void ISaveable.Save(StateWriter saved) => saved
        .Add("problem", problem.Id)
        .Add("rule", (int)schedule.Rule)
        .Add("stepSize", schedule.StepSize)
        .Add("seed", schedule.Seed)
        .Add("round", schedule.Round)
        .Add("rounds", schedule.Rounds)
        .Add("inFloats", schedule.InFloats)
        .AddArray<double>("state", state);

    // This round's whole batches of the pass's shuffled order.
    [MethodImpl(Simd.Hot)]
    private int[] Draw(int[] rows, int batchSize, long seed)
    {
        long batches = (rows.Length + (long)batchSize - 1) / batchSize;
        long first = batches * schedule.Round / schedule.Rounds * batchSize;
        var drawn = new int[Math.Min(rows.Length, batches * (schedule.Round + 1) / schedule.Rounds * batchSize) - first];
        RowRandom.Shuffle(seed, (int)first, rows.Length, drawn);
        foreach (ref int row in drawn.AsSpan())
        {
            row = rows[row];
        }

        return drawn;
    }

    private double Step<T>(NetworkProblem network, NumericColumn features, Examples examples, int[] rows, Span<double> reached, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var pass = new Backpropagation<T>(network, features, examples, cpu);
        using var working = new Rented<T>(reached.Length - 1);
        Conversions.Convert<double, T>(state.AsSpan(..^1), working.Span);
        reached[^1] = state[^1];
        double loss = 0;
        for (int first = 0, count; first < rows.Length; first += count)
        {
            // A short last batch counts for less, so that every row counts the same.
            count = Math.Min(network.BlockSize, rows.Length - first);
            loss += pass.Add(working.Span[..network.ParameterCount], rows.AsSpan(first, count));
            var step = new UpdateStep(schedule.StepSize, 1.0 / Math.Min(network.BlockSize, examples.Rows.Length), ++reached[^1]);
            schedule.Rule.Apply<T>(working.Span, pass.TakeGradient(), network.Penalty, step);
        }

        Conversions.Convert<T, double>(working.Span, reached);
        return loss;
    }
}

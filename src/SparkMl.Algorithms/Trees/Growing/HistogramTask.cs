using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>
/// Divides some nodes' rows, and returns other nodes' histograms end to end. Without nodes, it starts the tree and returns its totals.
/// </summary>
internal sealed class HistogramTask(
    Broadcast<TreeProblem> problem, int tree, int[] divided, int[] features, long[] leftBins, int[] measured)
    : IPartitionTask<Sums>
{
    public static HistogramTask Load(StateReader state) => new(
        new(state.GetInt32("problem")),
        state.GetInt32("tree"),
        state.GetArray<int>("divided"),
        state.GetArray<int>("features"),
        state.GetArray<long>("leftBins"),
        state.GetArray<int>("measured"));

    public Sums Run(Partition partition, TaskContext context)
    {
        var shard = Shard.Of(partition, problem, context);
        Growth growth = context.State(() => new Growth());
        if (measured.Length == 0)
        {
            growth.Rows?.Dispose();
            (growth.Rows, growth.Nodes) = (new ShardRows(shard, tree, context.Cpu), new() { [1] = .. });
            return new Sums(growth.Rows.Totals);
        }

        (ShardRows rows, Dictionary<int, Range> nodes) = (growth.Rows!, growth.Nodes);
        var halves = new (Range, Range)[divided.Length];
        context.Cpu.For(divided.Length, i =>
            halves[i] = rows.Divide(nodes[divided[i]], features[i], MemoryMarshal.Cast<long, BinSet>(leftBins)[i]));
        for (int i = 0; i < divided.Length; i++)
        {
            (nodes[2 * divided[i]], nodes[(2 * divided[i]) + 1]) = halves[i];
        }

        HistogramLayout[] layouts =
            Array.ConvertAll(measured, node => new HistogramLayout(shard.Problem, shard.Problem.FeaturesOf(tree, node)));
        long[] starts = Plan.Offsets(Array.ConvertAll(layouts, layout => layout.Length));
        var result = Sums.Rent(NumericColumn.CheckedSize(starts[^1], 1));
        context.Cpu.For(measured.Length, i =>
        {
            using Rented<double> histogram = layouts[i].Rent();
            rows.Measure(nodes[measured[i]], layouts[i], histogram);
            histogram.Span[..layouts[i].Length].CopyTo(result.Unfilled[(int)starts[i]..]);
        });
        return result;
    }

    public bool NeedsRows(TaskContext context) => !context.Has<Shard>();

    public void Save(StateWriter state) => state
        .Add("problem", problem.Id)
        .Add("tree", tree)
        .AddArray<int>("divided", divided)
        .AddArray<int>("features", features)
        .AddArray<long>("leftBins", leftBins)
        .AddArray<int>("measured", measured);

    private sealed class Growth
    {
        public ShardRows? Rows { get; set; }

        public Dictionary<int, Range> Nodes { get; set; } = [];
    }
}

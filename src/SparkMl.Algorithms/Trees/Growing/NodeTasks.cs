using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Returns the histograms of some nodes, end to end.</summary>
internal sealed class HistogramTask(NodeBatch batch) : IPartitionTask<Sums>
{
    public static HistogramTask Load(StateReader state) => new(NodeBatch.Read(state));

    public Sums Run(Partition partition, TaskContext context)
    {
        (ShardRows rows, Range[] nodes) = batch.Open(partition, context);
        TreeProblem problem = context.Open(batch.Problem);
        HistogramLayout[] layouts =
            Array.ConvertAll(batch.Nodes, node => new HistogramLayout(problem, problem.FeaturesOf(batch.Tree, node)));
        long[] starts = Plan.Offsets(Array.ConvertAll(layouts, layout => layout.Length));
        var result = Sums.Rent(NumericColumn.CheckedSize(starts[^1], 1));
        context.Cpu.For(nodes.Length, i =>
        {
            using Rented<double> histogram = layouts[i].Rent();
            rows.Measure(nodes[i], layouts[i], histogram);
            histogram.Span[..layouts[i].Length].CopyTo(result.Unfilled[(int)starts[i]..]);
        });
        return result;
    }

    public bool NeedsRows(TaskContext context) => !context.Has<Shard>();

    public void Save(StateWriter state) => batch.Save(state);
}

/// <summary>Runs a pass over each of some nodes, and returns their results end to end.</summary>
internal sealed class RowPassTask(NodeBatch batch, IRowPass[] passes) : IPartitionTask<Sums>
{
    public static RowPassTask Load(StateReader state) =>
        new(NodeBatch.Read(state), state.GetList("passes", item => item.GetObject<IRowPass>("pass")));

    public Sums Run(Partition partition, TaskContext context)
    {
        (ShardRows rows, Range[] nodes) = batch.Open(partition, context);
        var results = new double[nodes.Length][];
        context.Cpu.For(nodes.Length, i => results[i] = rows.Run(nodes[i], passes[i]));
        return new Sums([.. results.SelectMany(result => result)]);
    }

    public bool NeedsRows(TaskContext context) => !context.Has<Shard>();

    public void Save(StateWriter state) => batch.Save(state).AddList("passes", passes, (item, pass) => item.Add("pass", pass));
}

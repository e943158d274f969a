using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The nodes that a task is about, and the splits that shards must make first to find their rows.</summary>
internal sealed record NodeBatch(Broadcast<TreeProblem> Problem, int Tree, int[] Divided, int[] Features, long[] LeftBins, int[] Nodes)
{
    public static NodeBatch Read(StateReader state) => new(
        new(state.GetInt32("problem")),
        state.GetInt32("tree"),
        state.GetArray<int>("divided"),
        state.GetArray<int>("features"),
        state.GetArray<long>("leftBins"),
        state.GetArray<int>("nodes"));

    /// <summary>Makes the splits in one shard, starting the tree if it is new there, and tells where each node's rows lie.</summary>
    public (ShardRows Rows, Range[] Nodes) Open(Partition partition, TaskContext context)
    {
        var shard = Shard.Of(partition, Problem, context);
        Growth growth = context.State(() => new Growth());
        if (growth.Rows?.Tree != Tree)
        {
            growth.Rows?.Dispose();
            growth.Rows = new ShardRows(shard, Tree, context.Cpu);
            growth.Nodes = new() { [1] = .. };
        }

        (ShardRows rows, Dictionary<int, Range> places) = (growth.Rows, growth.Nodes);
        var halves = new (Range, Range)[Divided.Length];
        context.Cpu.For(Divided.Length, i =>
            halves[i] = rows.Divide(places[Divided[i]], Features[i], MemoryMarshal.Cast<long, BinSet>(LeftBins)[i]));
        for (int i = 0; i < Divided.Length; i++)
        {
            (places[2 * Divided[i]], places[(2 * Divided[i]) + 1]) = halves[i];
        }

        return (rows, Array.ConvertAll(Nodes, node => places[node]));
    }

    public StateWriter Save(StateWriter state) => state
        .Add("problem", Problem.Id)
        .Add("tree", Tree)
        .AddArray<int>("divided", Divided)
        .AddArray<int>("features", Features)
        .AddArray<long>("leftBins", LeftBins)
        .AddArray<int>("nodes", Nodes);

    private sealed class Growth
    {
        public ShardRows? Rows { get; set; }

        public Dictionary<int, Range> Nodes { get; set; } = [];
    }
}

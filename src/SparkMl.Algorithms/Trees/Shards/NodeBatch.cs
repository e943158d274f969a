using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>The nodes that a task is about, and the splits that shards must make first to find their rows.</summary>
/// <param name="Tree">The tree's number.</param>
/// <param name="Divided">The ids of the nodes to split.</param>
/// <param name="Features">The feature of each of those.</param>
/// <param name="LeftBins">Its bins that go left.</param>
/// <param name="FirstChild">The id of the first one's left child. All other children follow it.</param>
/// <param name="Nodes">The ids of the nodes that the task is about.</param>
internal sealed record NodeBatch(int Tree, int[] Divided, int[] Features, long[] LeftBins, int FirstChild, int[] Nodes)
{
    /// <summary>Lets go of the places of a tree's nodes, so that an engine need not run its tasks again after a crash.</summary>
    public static void EndTree(TaskContext context) => context.Release<OpenTree>();

    /// <summary>Makes the splits in one shard, starting the tree if it is new there, and tells where each node's rows lie.</summary>
    public (ShardRows Rows, Range[] Nodes) Open(Shard shard, TaskContext context)
    {
        OpenTree open = context.State(() => new OpenTree());
        if (open.Rows is null || open.Tree != Tree)
        {
            open.Tree = Tree;
            open.Rows = new ShardRows(shard, BoostedScores.Of(shard, context), Tree, slot: 0, context.Cpu);
        }

        ShardRows rows = open.Rows;
        List<Range> places = open.Places;
        CollectionsMarshal.SetCount(places, FirstChild + (2 * Divided.Length));
        context.Cpu.For(Divided.Length, i =>
        {
            BinSet bins = MemoryMarshal.Cast<long, BinSet>(LeftBins)[i];
            Span<Range> children = CollectionsMarshal.AsSpan(places).Slice(FirstChild + (2 * i), 2);
            (children[0], children[1]) = rows.Divide(places[Divided[i]], Features[i], bins);
        });
        return (rows, Array.ConvertAll(Nodes, node => places[node]));
    }

    private sealed class OpenTree
    {
        public int Tree { get; set; }

        public ShardRows? Rows { get; set; }

        /// <summary>Where each node's rows lie, by its id.</summary>
        public List<Range> Places { get; } = [Range.All];
    }
}

using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The rows that one tree is grown on, wherever they are.</summary>
internal interface ITreeRows
{
    /// <summary>How many nodes to divide at once. If 1, branches may be grown on several threads.</summary>
    int NodesPerBatch { get; }

    /// <summary>Hands each parent's rows to its children.</summary>
    void Divide(ReadOnlySpan<GrowingNode> parents);

    /// <summary>Adds each node's rows to its empty histogram.</summary>
    void Measure(IReadOnlyList<GrowingNode> nodes);

    /// <summary>Runs a pass over the rows of each of one or more nodes, and returns what each found. The passes are of one kind.</summary>
    double[][] Run(List<GrowingNode> nodes, List<IRowPass> passes);
}

/// <summary>Work on a node's rows in each shard, whose result does not depend on how they are shared out.</summary>
internal interface IRowPass : ISaveable
{
    /// <param name="shard">What the entries refer to.</param>
    /// <param name="output">In boosting, the score that the tree adds to.</param>
    /// <param name="entries">The node's rows in that shard.</param>
    double[] Run(Shard shard, int output, Span<RowEntry> entries);

    double[] Merge(double[] total, ReadOnlySpan<double> part)
    {
        VectorOps.Add(total, part);
        return total;
    }
}

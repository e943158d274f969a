namespace SparkMl;

/// <summary>The rows that some trees are grown on, wherever they are.</summary>
internal interface ITreeRows
{
    /// <summary>How many nodes to divide at once. If 1, branches may be grown on several threads.</summary>
    int NodesPerBatch { get; }

    /// <summary>Hands each parent's rows to its children.</summary>
    void Divide(List<GrowingNode> parents);

    /// <summary>Gives nodes the histograms of the features that this process searches. Those that are all 0 may be left out.</summary>
    /// <param name="nodes">The nodes. Unless they use all features, some may get none.</param>
    /// <param name="use">Is called on any thread with each one's position, while its histogram is still in the processor's cache.</param>
    void Measure(List<GrowingNode> nodes, Action<int> use);

    /// <summary>The extremes of each node over all shards, from a function of its rows in one and its position among the nodes.</summary>
    RowExtremes[] Bound(List<GrowingNode> nodes, Func<ShardRows, int, RowExtremes> find);

    /// <summary>The same for sums of whole numbers, of which every node has as many.</summary>
    double[][] Sum(List<GrowingNode> nodes, Func<ShardRows, int, double[]> sum);

    /// <summary>Runs a pass over the entries of each node. The passes are of one kind.</summary>
    sealed double[][] Sum(List<GrowingNode> nodes, List<IRowPass> passes) => Sum(nodes, (own, i) => own.Sum(nodes[i], passes[i]));
}

/// <summary>Sums whole numbers over a node's entries in one shard, so that the total does not depend on how they are shared out.</summary>
internal interface IRowPass
{
    double[] Sum(Shard shard, NodeRows rows);
}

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

    /// <summary>Gives the entries of each node their rows' labels or gradients, and curvatures, all unweighted.</summary>
    RowExtremes[] Load(List<GrowingNode> nodes);

    /// <summary>Runs a pass over the entries of each node. The passes are of one kind.</summary>
    double[][] Sum(List<GrowingNode> nodes, List<IRowPass> passes);
}

/// <summary>Sums whole numbers over a node's entries in one shard, so that the total does not depend on how they are shared out.</summary>
internal interface IRowPass
{
    double[] Sum(Shard shard, NodeRows rows);
}

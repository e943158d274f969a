namespace SparkMl;

/// <summary>A member's rows of the trees that a team grows in step. Unless overridden, they are a copy of all rows.</summary>
/// <param name="trees">The rows of each tree.</param>
/// <param name="firstTree">The first one's number.</param>
/// <param name="nodesPerBatch">How many nodes are worth an exchange.</param>
/// <param name="cpu">The member's threads.</param>
internal class TeamRows(ShardRows[] trees, int firstTree, int nodesPerBatch, Cpu cpu) : ITreeRows
{
    public int NodesPerBatch => nodesPerBatch;

    public virtual void Divide(List<GrowingNode> parents) => cpu.For(parents.Count, i => Of(parents[i]).Divide(parents[i], areAll: true));

    public virtual void Measure(List<GrowingNode> nodes, Action<int> use) => cpu.For(nodes.Count, i =>
    {
        Of(nodes[i]).Measure(nodes[i]);
        use(i);
    });

    public virtual RowExtremes[] Bound(List<GrowingNode> nodes, Func<ShardRows, int, RowExtremes> find)
    {
        var extremes = new RowExtremes[nodes.Count];
        cpu.For(nodes.Count, i => extremes[i] = find(Of(nodes[i]), i));
        return extremes;
    }

    public virtual double[][] Sum(List<GrowingNode> nodes, Func<ShardRows, int, double[]> sum)
    {
        var sums = new double[nodes.Count][];
        cpu.For(nodes.Count, i => sums[i] = sum(Of(nodes[i]), i));
        return sums;
    }

    /// <summary>A node's split as the other members should hear of it.</summary>
    public virtual Split Propose(GrowingNode node, Split split) => split;

    protected ShardRows Of(GrowingNode node) => trees[node.Tree - firstTree];
}

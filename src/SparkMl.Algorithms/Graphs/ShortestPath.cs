namespace SparkMl;

/// <summary>A shortest path to one target. Of several, it is the one that a <see cref="ShortestPathTree" /> holds. Immutable.</summary>
public sealed class ShortestPath
{
    private readonly NodeTable _table;
    private readonly int[] _positions;
    private readonly double[] _distances;

    internal ShortestPath(NodeTable table, int[] positions, double[] distances, int reached)
    {
        _table = table;
        _positions = positions;
        _distances = distances;
        Nodes = [.. positions.Select(node => table[node])];
        Reached = reached;
    }

    /// <summary>The distance to the target; infinity if it cannot be reached.</summary>
    public double Distance => _distances is [.., double last] ? last : double.PositiveInfinity;

    /// <summary>The nodes from a source to the target, both included; none if it cannot be reached.</summary>
    public IReadOnlyList<NodeId> Nodes { get; }

    /// <summary>The distance to each of <see cref="Nodes" />.</summary>
    public ReadOnlySpan<double> Distances => _distances;

    /// <summary>How many nodes the search had reached when it stopped. Unlike the path, this may depend on the threads.</summary>
    public int Reached { get; }

    /// <summary>A row per node, from the source on, with the columns of <see cref="ShortestPathTree.ToFrame" />.</summary>
    public Frame ToFrame(bool withPredecessors = false)
    {
        int[] before = [.. _positions.Select((_, step) => _positions[Math.Max(0, step - 1)])];
        Column[] columns = [_table.ToColumn(_positions), NumericColumn.Of(_distances), _table.ToColumn(before)];
        Schema schema = _table.ResultSchema(withPredecessors);
        return Frame.From(new Partition(schema, columns[..schema.Count]));
    }
}

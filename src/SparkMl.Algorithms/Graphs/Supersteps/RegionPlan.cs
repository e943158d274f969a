namespace SparkMl;

/// <summary>How a search is divided among regions.</summary>
/// <param name="Borders">The first id of each region after the first. Ranges of ids keep neighbours together in a road graph.</param>
/// <param name="Sources">The nodes to search from.</param>
/// <param name="Undirected">Whether each edge also leads back.</param>
/// <param name="Negative">Whether any weight is negative.</param>
internal sealed partial record RegionPlan(NodeTable Borders, IdList Sources, bool Undirected, bool Negative) : ISaveable
{
    public int RegionOf(NodeId node)
    {
        int found = Borders.Search(node);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>The positions in a table of the nodes that a region owns.</summary>
    public Range Owned(int region, NodeTable nodes) => (region == 0 ? 0 : End(region - 1, nodes))..End(region, nodes);

    private int End(int region, NodeTable nodes)
    {
        int found = region < Borders.Count ? nodes.Search(Borders[region]) : nodes.Count;
        return found >= 0 ? found : ~found;
    }
}

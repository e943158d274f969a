using SparkMl.Persistence;

namespace SparkMl;

/// <summary>How a search is divided among regions.</summary>
/// <param name="Borders">The first id of each region after the first. Ranges of ids keep neighbours together in a road graph.</param>
/// <param name="Sources">The nodes to search from.</param>
/// <param name="Undirected">Whether each edge also leads back.</param>
/// <param name="Negative">Whether any weight is negative.</param>
internal sealed record RegionPlan(NodeTable Borders, IdList Sources, bool Undirected, bool Negative) : ISaveable
{
    public static RegionPlan Load(StateReader state) =>
        new(NodeTable.Read(state), IdList.Read(state, "sources"), state.GetBoolean("undirected"), state.GetBoolean("negative"));

    public int RegionOf(NodeId node) => Borders.Search(node) is var found && found >= 0 ? found + 1 : ~found;

    /// <summary>The positions in a table of the nodes that a region owns.</summary>
    public Range Owned(int region, NodeTable nodes)
    {
        int Start(int of) => of == 0 ? 0 : of > Borders.Count ? nodes.Count : nodes.Search(Borders[of - 1]) is var at && at >= 0 ? at : ~at;
        return Start(region)..Start(region + 1);
    }

    public void Save(StateWriter state) =>
        Sources.Save(Borders.Save(state).Add("undirected", Undirected).Add("negative", Negative), "sources");
}

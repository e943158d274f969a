using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The paths that <see cref="ShortestPaths" /> found. A node that is not in the graph cannot be reached.</summary>
public sealed class ShortestPathsModel : RowTransformer
{
    private string[]? _names;

    internal ShortestPathsModel(ShortestPaths parameters, Field node, Field predecessor, ShortestPathTree tree)
        : base([node], [Field.Number(parameters.DistanceCol), predecessor]) => (Parameters, Tree) = (parameters, tree);

    /// <summary>What it was fitted with.</summary>
    public ShortestPaths Parameters { get; }

    /// <summary>The result for every node.</summary>
    public ShortestPathTree Tree { get; }

    /// <inheritdoc />
    public override string Name => ShortestPaths.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        ShortestPaths.Table.Describe(Parameters).With("nodes", Tree.Table.Count).With("reached", Tree.Reached);

    internal static ShortestPathsModel Read(StateReader state) =>
        new(ShortestPaths.Table.Load(state), state.GetField("node"), state.GetField("predecessor"), ShortestPathTree.Read(state));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        Tree.Save(ShortestPaths.Table.Save(Parameters, state).Add("node", Inputs[0]).Add("predecessor", Outputs[1]));

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _names = Outputs[1].Kind == ColumnKind.Text
        ? [.. Tree.Nodes.Select(id => id.ToString())]
        : null;

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        NodeId? id = Inputs[0].Kind != ColumnKind.Text ? NodeId.FromCell(row.GetNumber(0))
            : row.GetText(0) is { } text ? NodeId.Parse(text, Parameters.ExactNames)
            : (NodeId?)null;
        int node = Tree.Table.Search(id ?? throw new BadDataException(EdgeBlock.NoId(Inputs[0])));
        int before = node < 0 ? -1 : Tree.PredecessorPositions[node];
        row.SetNumber(0, node < 0 ? double.PositiveInfinity : Tree.Distances[node]);
        if (_names is null)
        {
            row.SetNumber(1, before < 0 ? double.NaN : Tree.Table[before].Number);
        }
        else
        {
            row.SetText(1, before < 0 ? null : _names[before]);
        }
    }
}

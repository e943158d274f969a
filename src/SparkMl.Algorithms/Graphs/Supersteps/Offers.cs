using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Values for nodes: the message between regions, and a region's report.</summary>
internal sealed class Offers : ISaveable
{
    public IdList Nodes { get; private init; } = new();

    public List<double> Values { get; private init; } = [];

    /// <summary>The node that each value came from, if those are being tracked; otherwise empty.</summary>
    public IdList Parents { get; private init; } = new();

    /// <summary>The weight of the edge from each parent.</summary>
    public List<double> Weights { get; private init; } = [];

    /// <summary>The region that a question comes from.</summary>
    public int Sender { get; init; }

    /// <summary>In a report: whether the region sent anything, or has work left.</summary>
    public bool IsBusy { get; init; }

    public static Offers Load(StateReader state) => new()
    {
        Nodes = IdList.Read(state, "nodes"),
        Values = [.. state.GetArray<double>("values")],
        Parents = IdList.Read(state, "parents"),
        Weights = [.. state.GetArray<double>("weights")],
        Sender = state.GetInt32("sender"),
        IsBusy = state.GetBoolean("isBusy"),
    };

    public void Add(NodeId node, double value, Parent? parent = null)
    {
        Nodes.Add(node);
        Values.Add(value);
        if (parent is { } edge)
        {
            Parents.Add(edge.Node);
            Weights.Add(edge.Weight);
        }
    }

    public Parent ParentAt(int index) => Parents.Count > 0 ? new Parent(Parents[index], Weights[index]) : default;

    public void Save(StateWriter state)
    {
        Nodes.Save(state, "nodes");
        Parents.Save(state, "parents");
        state.AddArray<double>("values", Values.ToArray()).AddArray<double>("weights", Weights.ToArray());
        state.Add("sender", Sender).Add("isBusy", IsBusy);
    }
}

/// <summary>The edge by which a node got its value. A node that got it by no edge is its own parent.</summary>
internal readonly record struct Parent(NodeId Node, double Weight);

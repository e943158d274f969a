namespace SparkMl;

/// <summary>Values for nodes: the message between regions, and a region's report.</summary>
internal sealed partial class Offers : ISaveable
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
}

/// <summary>The edge by which a node got its value. A node that got it by no edge is its own parent.</summary>
internal readonly record struct Parent(NodeId Node, double Weight);

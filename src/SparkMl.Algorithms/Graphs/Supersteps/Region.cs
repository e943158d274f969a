using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A range of a graph's nodes with their outgoing edges, and a relaxation in progress on them.</summary>
/// <remarks>
/// The table also holds the nodes of other regions that edges lead to. Their values here are the least that this region has offered,
/// which is how offers are combined before they travel. It relaxes twice: first distances, then the count of edges along shortest
/// paths, which decides the predecessors.
/// </remarks>
internal sealed partial class Region
{
    private const int LeastShare = 2048;
    private const int SharesPerRegion = 24;

    private readonly Adjacency _graph;
    private readonly Range _own;
    private readonly bool _negative;
    private readonly bool[] _isPending;
    private readonly List<int> _improvedElsewhere = [];

    // Nearest first settles each node once. Over negative weights that can take exponential time, so there the order is another.
    private readonly PriorityQueue<int, double> _nearest = new();
    private ScanOrder? _overNegative;
    private double[] _values;
    private Parent[]? _parents;
    private double[]? _finalDistances;

    /// <param name="nodes">Its own nodes and their neighbours.</param>
    /// <param name="graph">Its own nodes' edges.</param>
    /// <param name="own">Which positions are its own.</param>
    /// <param name="negative">Whether the whole graph has a negative weight.</param>
    public Region(NodeTable nodes, Adjacency graph, Range own, bool negative)
    {
        Nodes = nodes;
        _graph = graph;
        _own = own;
        _negative = negative;
        _isPending = new bool[nodes.Count];
        _values = Unreached();
        _parents = negative ? OwnParents() : null;
        _overNegative = negative ? new ScanOrder(graph, _values, _isPending) : null;
    }

    public NodeTable Nodes { get; }

    public double[] Distances => _finalDistances ?? _values;

    public bool HasWorkLeft => _nearest.Count > 0 || _overNegative is { IsEmpty: false };

    public IEnumerable<int> OwnNodes => Enumerable.Range(_own.Start.Value, _own.End.Value - _own.Start.Value);

    public bool Owns(int node) => node >= _own.Start.Value && node < _own.End.Value;

    public void StartFrom(int source) => Offer(source, 0, new Parent(Nodes[source], 0));

    /// <summary>Goes on to count edges. The distances of all nodes in the table must be final.</summary>
    public void StartCountingHops()
    {
        _finalDistances = _values;
        _values = Unreached();
        _parents = OwnParents();
        _overNegative = null;
    }

    public void Receive(Offers offers)
    {
        for (int i = 0; i < offers.Nodes.Count; i++)
        {
            Offer(Nodes.Search(offers.Nodes[i]), offers.Values[i], offers.ParentAt(i));
        }
    }

    /// <summary>
    /// Relaxes a share of the nodes. Running further ahead of the other regions would mean settling the same nodes again when their
    /// offers come. With negative weights it pauses after about one pass, since a cycle would never end.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Relax(CancellationToken cancellation)
    {
        if (_overNegative is { } order)
        {
            long pause = order.Work + order.Pass;
            while (order.Work < pause && order.TryTake(out int node, cancellation))
            {
                Scan(node, cancellation);
            }

            return;
        }

        int budget = Math.Max(LeastShare, (_own.End.Value - _own.Start.Value) / SharesPerRegion);
        while (budget > 0 && _nearest.TryDequeue(out int node, out _))
        {
            budget -= _isPending[node] ? 1 : 0;
            Scan(node, cancellation);
        }
    }

    /// <summary>The other regions' nodes that have improved since the last call.</summary>
    public int[] TakeImproved()
    {
        int[] improved = [.. _improvedElsewhere];
        _improvedElsewhere.ForEach(node => _isPending[node] = false);
        _improvedElsewhere.Clear();
        return improved;
    }

    /// <summary>The values that are being relaxed, with their parents if those are tracked.</summary>
    public Offers Describe(IEnumerable<int> nodes) => Describe(nodes, _values);

    /// <summary>Its own nodes' distances and parents.</summary>
    public Offers Report() => Describe(OwnNodes, Distances);

    private Offers Describe(IEnumerable<int> nodes, double[] values)
    {
        var offers = new Offers();
        foreach (int node in nodes)
        {
            offers.Add(Nodes[node], values[node], _parents?[node]);
        }

        return offers;
    }

    [MethodImpl(Simd.Hot)]
    private void Scan(int node, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!_isPending[node])
        {
            return;
        }

        _isPending[node] = false;
        NodeId id = Nodes[node];
        for (int edge = _graph.Starts[node]; edge < _graph.Starts[node + 1]; edge++)
        {
            int next = _graph.Targets[edge];
            double weight = _graph.Weight(edge);
            double value = _values[node] + (_finalDistances is null ? weight : 1);
            if (value <= _values[next]
                && (_finalDistances is not { } known || Adjacency.IsTight(known[node], weight, known[next], _negative)))
            {
                Offer(next, _overNegative is null ? value : DecimalSum.Of(_values[node], weight), new Parent(id, weight));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Offer(int node, double value, Parent parent)
    {
        bool lower = value < _values[node];
        bool winsTie = _finalDistances is not null && value == _values[node] && parent.Node < _parents![node].Node;
        if (!lower && !winsTie)
        {
            return;
        }

        _values[node] = value;
        _parents?[node] = parent;
        bool wasPending = _isPending[node];
        _isPending[node] |= lower || !Owns(node);
        if (!Owns(node))
        {
            if (!wasPending)
            {
                _improvedElsewhere.Add(node);
            }
        }
        else if (lower && _overNegative is null)
        {
            _nearest.Enqueue(node, value);
        }
        else if (lower && !wasPending)
        {
            _overNegative!.Add(node);
        }
    }

    private double[] Unreached() => [.. Enumerable.Repeat(double.PositiveInfinity, Nodes.Count)];

    private Parent[] OwnParents() => [.. Enumerable.Range(0, Nodes.Count).Select(node => new Parent(Nodes[node], 0))];
}

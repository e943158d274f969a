using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A search in progress, which lowers distances along the edges of its own nodes and can pause.</summary>
/// <remarks>
/// In one process all nodes are its own. On a worker, the distance of another's node is the least that this search has offered it,
/// which is how offers are combined before they travel.
/// </remarks>
internal abstract class Relaxation
{
    private readonly int _firstOwn;
    private readonly int _ownCount;

    protected Relaxation(int nodeCount, NodeRange own, Cpu cpu)
    {
        _firstOwn = own.First;
        _ownCount = own.Count;
        Distances = GC.AllocateUninitializedArray<double>(nodeCount);
        cpu.ForRanges(nodeCount, 1 << 16, (first, count) => Distances.AsSpan(first, count).Fill(double.PositiveInfinity));
    }

    public double[] Distances { get; }

    /// <summary>A node at which it may stop, once that and all nodes that are no further have their distances.</summary>
    public int? Target { get; set; }

    /// <summary>Chooses the method.</summary>
    /// <param name="graph">The edges of its own nodes.</param>
    /// <param name="own">Those nodes.</param>
    /// <param name="negative">Whether any weight of the whole graph is negative.</param>
    /// <param name="cpu">The threads.</param>
    public static Relaxation Of(Adjacency graph, NodeRange own, bool negative, Cpu cpu)
    {
        if (negative)
        {
            return new BellmanFord(graph, own, cpu);
        }

        NumericColumn weights = graph.Weights ?? Ones(graph.Targets.Length);
        return weights.Storage switch
        {
            Storage.Bytes => new DeltaStepping<byte>(graph, weights, own, cpu),
            Storage.Floats => new DeltaStepping<float>(graph, weights, own, cpu),
            _ => new DeltaStepping<double>(graph, weights, own, cpu),
        };
    }

    /// <summary>Gives the distance 0 to those of the sources that are its own.</summary>
    public void StartFrom(int[] sources)
    {
        var offers = new Offers();
        foreach (int source in sources.Where(Owns))
        {
            offers.Add(source, 0);
        }

        Receive(offers);
    }

    /// <summary>Takes the offers that are better than what its own nodes have.</summary>
    public abstract void Receive(Offers offers);

    /// <summary>Goes on until about so many edges have been looked at or no node waits, and returns their number.</summary>
    public abstract long Relax(long edges, Cpu cpu);

    /// <summary>Hands over the nodes of others that have improved since the last call.</summary>
    /// <param name="offersFor">Gives the list for a node's owner.</param>
    public abstract void TakeOffers(Func<int, Offers> offersFor);

    /// <summary>About how far the search has come, or infinity if it is over.</summary>
    /// <param name="leastOffer">The least that it has just offered to others.</param>
    public abstract double FindFront(double leastOffer);

    /// <summary>Its own nodes that have improved since their edges were last relaxed.</summary>
    public abstract IEnumerable<int> ListWaiting();

    [MethodImpl(Simd.Inline)]
    protected bool Owns(int node) => (uint)(node - _firstOwn) < (uint)_ownCount;

    private static NumericColumn Ones(int count)
    {
        byte[] ones = GC.AllocateUninitializedArray<byte>(count);
        ones.AsSpan().Fill(1);
        return NumericColumn.Of(ones);
    }
}

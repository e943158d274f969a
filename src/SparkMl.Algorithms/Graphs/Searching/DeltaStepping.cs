using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>
/// Delta-stepping (Meyer and Sanders): nodes wait in buckets of similar distance, and a bucket's are relaxed in parallel.
/// </summary>
/// <remarks>
/// Rounding keeps the order of sums, so the distances are the least that any path gives, whatever the order of work. Only a window
/// of buckets exists; nodes beyond it wait in a heap, so no spread of weights makes for many empty buckets.
/// </remarks>
internal sealed class DeltaStepping<T> : Relaxation
    where T : unmanaged, INumber<T>
{
    private const int Window = Buckets.Window;
    private const int NodesPerClaim = 64;
    private const int EdgesWorthAThread = 8192;
    private const int LeastSamples = 31;
    private const int MostSamples = 1001;
    private const int EdgesPerSample = 256;
    private const int DegreeSamples = 31;

    private readonly Adjacency _graph;
    private readonly ReadOnlyMemory<T> _weights;
    private readonly Buckets[] _buckets;
    private readonly double _bucketsPerUnit;
    private readonly double _nodesPerEdge;
    private readonly int _nodesWorthAThread;
    private readonly WaitingList _frontier = new();
    private double _windowStart;
    private int _current;
    private int _claimed;
    private long _edgesRelaxed;

    public DeltaStepping(Adjacency graph, NumericColumn weights, NodeRange own, Cpu cpu)
        : base(graph.NodeCount, own, cpu)
    {
        _graph = graph;
        _weights = weights.TryGetMemory(out ReadOnlyMemory<T> values) ? values : throw new UnreachableException();
        _buckets = new Buckets[cpu.Threads];
        for (int thread = 0; thread < _buckets.Length; thread++)
        {
            _buckets[thread] = new Buckets();
        }

        // About one edge per node should be light enough to stay within a bucket.
        _bucketsPerUnit = _weights.IsEmpty ? 1 : Math.Min(TypicalDegree(graph), Window / 4) / TypicalWeight(_weights.Span);
        _nodesPerEdge = (double)own.Count / Math.Max(1, _weights.Length);
        _nodesWorthAThread = (int)Math.Clamp(EdgesWorthAThread * _nodesPerEdge, NodesPerClaim, int.MaxValue);
    }

    [MethodImpl(Simd.Hot)]
    public override void Receive(Offers offers)
    {
        ReadOnlySpan<int> nodes = CollectionsMarshal.AsSpan(offers.Nodes);
        ReadOnlySpan<double> values = CollectionsMarshal.AsSpan(offers.Values);
        for (int i = 0; i < nodes.Length; i++)
        {
            if (values[i] < Distances[nodes[i]])
            {
                if (values[i] < _windowStart)
                {
                    MoveWindowBack(offers.Least);
                }

                Distances[nodes[i]] = values[i];
                Enqueue(_buckets[0], nodes[i], values[i]);
                _current = (int)Math.Min(_current, (values[i] - _windowStart) * _bucketsPerUnit);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override long Relax(long edges, Cpu cpu)
    {
        _edgesRelaxed = 0;
        while (_edgesRelaxed < edges && NextFrontier(mostNodes: (edges - _edgesRelaxed) * _nodesPerEdge))
        {
            if (_frontier.Count / 2 >= _nodesWorthAThread && _buckets.Length > 1)
            {
                _claimed = 0;
                cpu.For(Math.Min(_frontier.Count / _nodesWorthAThread, _buckets.Length), RelaxShare);
                continue;
            }

            cpu.Cancellation.ThrowIfCancellationRequested();
            for (int first = 0; first < _frontier.Count; first += NodesPerClaim)
            {
                _edgesRelaxed += RelaxClaim(first, _buckets[0], isAlone: true);
            }
        }

        return _edgesRelaxed;
    }

    [MethodImpl(Simd.Hot)]
    public override void TakeOffers(Func<int, Offers> offersFor)
    {
        foreach (Buckets buckets in _buckets)
        {
            foreach ((double distance, int node) in buckets.Elsewhere.Items)
            {
                if (distance == Distances[node])
                {
                    offersFor(node).Add(node, distance);
                }
            }

            buckets.Elsewhere.Count = 0;
        }
    }

    public override double FindFront(double leastOffer) =>
        FindBucket() ? Math.Min(leastOffer, _windowStart + ((_current + 1) / _bucketsPerUnit)) : leastOffer;

    public override IEnumerable<int> ListWaiting() => _buckets
        .SelectMany(buckets => buckets.ListAll())
        .Where(waiting => waiting.Distance == Distances[waiting.Node])
        .Select(waiting => waiting.Node);

    [MethodImpl(Simd.Hot)]
    private static double TypicalWeight(ReadOnlySpan<T> weights)
    {
        var sample = new double[Math.Clamp(weights.Length / EdgesPerSample, LeastSamples, MostSamples)];
        int count = 0;
        for (int i = 0; i < sample.Length; i++)
        {
            sample[count] = double.CreateTruncating(weights[(int)((long)i * weights.Length / sample.Length)]);
            count += sample[count] is > 1e-300 and < double.PositiveInfinity ? 1 : 0;
        }

        Array.Sort(sample, 0, count);
        return count == 0 ? 1 : sample[count / 2];
    }

    // That of the node where a typical edge starts. Among hubs it is far above the mean, and relaxing a hub twice costs most.
    private static int TypicalDegree(Adjacency graph)
    {
        var degrees = new int[DegreeSamples];
        for (int i = 0; i < degrees.Length; i++)
        {
            degrees[i] = graph.Degree(graph.StartOf((int)((long)i * graph.Targets.Length / degrees.Length)));
        }

        Array.Sort(degrees);
        return degrees[degrees.Length / 2];
    }

    [MethodImpl(Simd.Hot)]
    private bool NextFrontier(double mostNodes)
    {
        _frontier.Count = 0;
        if (!FindBucket() || HasPassedTarget())
        {
            return false;
        }

        int limit = (int)Math.Clamp(mostNodes, _nodesWorthAThread, int.MaxValue);
        foreach (Buckets buckets in _buckets)
        {
            buckets.Take(_current, _frontier, limit);
        }

        return true;
    }

    // The target's whole bucket must be done, since a node at the same distance may lie on a path with fewer edges.
    [MethodImpl(Simd.Inline)]
    private bool HasPassedTarget() => Target is { } target && (Distances[target] - _windowStart) * _bucketsPerUnit < _current;

    // Goes on to the first bucket in which a node waits.
    [MethodImpl(Simd.Hot)]
    private bool FindBucket()
    {
        for (; _current < Window || MoveWindowOn(); _current++)
        {
            foreach (Buckets buckets in _buckets)
            {
                if (buckets.Has(_current))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private bool MoveWindowOn()
    {
        OpenWindow(_buckets.Min(buckets => buckets.Far.TryPeek(out _, out double nearest) ? nearest : double.PositiveInfinity));
        return _windowStart < double.PositiveInfinity;
    }

    // An offer may be nearer than where the search has come. Some room is left before it, since more such offers tend to follow.
    private void MoveWindowBack(double distance)
    {
        foreach (Buckets buckets in _buckets)
        {
            buckets.CloseWindow();
        }

        OpenWindow(distance - (Window / 4 / _bucketsPerUnit));
    }

    private void OpenWindow(double start)
    {
        _windowStart = start;
        _current = 0;
        foreach (Buckets buckets in _buckets)
        {
            while (buckets.Far.TryPeek(out int node, out double distance) && (distance - _windowStart) * _bucketsPerUnit < Window)
            {
                buckets.Far.Dequeue();
                Enqueue(buckets, node, distance);
            }
        }
    }

    private void RelaxShare(int thread)
    {
        long edges = 0;
        for (int first = Claim(); first < _frontier.Count; first = Claim())
        {
            edges += RelaxClaim(first, _buckets[thread], isAlone: false);
        }

        Interlocked.Add(ref _edgesRelaxed, edges);
    }

    [MethodImpl(Simd.Hot)]
    private int RelaxClaim(int first, Buckets own, bool isAlone)
    {
        ReadOnlySpan<Waiting> claim = _frontier.Items.Slice(first, Math.Min(NodesPerClaim, _frontier.Count - first));
        ReadOnlySpan<T> weights = _weights.Span;
        ReadOnlySpan<int> starts = _graph.Starts;
        ReadOnlySpan<int> targets = _graph.Targets;
        Span<Waiting> offers = own.Offers;
        int count = 0;
        int edges = 0;
        for (ulong fresh = FindFresh(claim); fresh != 0; fresh &= fresh - 1)
        {
            (double distance, int node) = claim[BitOperations.TrailingZeroCount(fresh)];
            int edge = starts[node];
            int end = starts[node + 1];
            edges += end - edge;
            while (edge < end)
            {
                int length = Math.Min(end - edge, offers.Length - count);
                ListOffers(distance, targets.Slice(edge, length), weights.Slice(edge, length), offers.Slice(count, length));
                edge += length;
                count += length;
                if (count == offers.Length)
                {
                    Lower(offers, own, isAlone);
                    count = 0;
                }
            }
        }

        Lower(offers[..count], own, isAlone);
        return edges;
    }

    // The distances that they will be compared with arrive meanwhile.
    [MethodImpl(Simd.Inline)]
    private void ListOffers(double distance, ReadOnlySpan<int> targets, ReadOnlySpan<T> weights, Span<Waiting> offers)
    {
        ReadOnlySpan<double> distances = Distances;
        for (int i = 0; i < offers.Length; i++)
        {
            int target = targets[i];
            Prefetch.Of(in distances[target]);
            offers[i] = new Waiting(distance + double.CreateTruncating(weights[i]), target);
        }
    }

    // Whether an offer is better is a toss-up. A mask finds that out with no branch, so that the cache misses overlap.
    [MethodImpl(Simd.Hot)]
    private void Lower(ReadOnlySpan<Waiting> offers, Buckets own, bool isAlone)
    {
        Span<double> distances = Distances;
        ulong better = 0;
        for (int i = 0; i < offers.Length; i++)
        {
            better |= (offers[i].Distance < distances[offers[i].Node] ? 1UL : 0) << i;
        }

        for (; better != 0; better &= better - 1)
        {
            (double offer, int node) = offers[BitOperations.TrailingZeroCount(better)];
            if (TryLower(ref distances[node], offer, isAlone))
            {
                _graph.PrefetchStart(node);
                Enqueue(own, node, offer);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int Claim() => Interlocked.Add(ref _claimed, NodesPerClaim) - NodesPerClaim;

    // A node that has improved since it began to wait has a newer entry.
    [MethodImpl(Simd.Hot)]
    private ulong FindFresh(ReadOnlySpan<Waiting> claim)
    {
        ReadOnlySpan<double> distances = Distances;
        ulong fresh = 0;
        for (int i = 0; i < claim.Length; i++)
        {
            _graph.PrefetchStart(claim[i].Node);
            fresh |= (claim[i].Distance == distances[claim[i].Node] ? 1UL : 0) << i;
        }

        ReadOnlySpan<T> weights = _weights.Span;
        for (ulong rest = fresh; rest != 0; rest &= rest - 1)
        {
            int node = claim[BitOperations.TrailingZeroCount(rest)].Node;
            _graph.PrefetchEdges(node);
            Prefetch.Of(in MemoryMarshal.GetReference(weights[_graph.Starts[node]..]));
        }

        return fresh;
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryLower(ref double distance, double offer, bool isAlone)
    {
        if (isAlone && offer < distance)
        {
            distance = offer;
            return true;
        }

        double known = Volatile.Read(ref distance);
        while (offer < known)
        {
            double found = Interlocked.CompareExchange(ref distance, offer, known);
            if (found == known)
            {
                return true;
            }

            known = found;
        }

        return false;
    }

    [MethodImpl(Simd.Inline)]
    private void Enqueue(Buckets own, int node, double distance)
    {
        double bucket = (distance - _windowStart) * _bucketsPerUnit;
        if (!Owns(node))
        {
            own.Elsewhere.Add(new Waiting(distance, node));
        }
        else if (bucket < Window)
        {
            own.Add(double.ConvertToIntegerNative<int>(bucket), new Waiting(distance, node));
        }
        else
        {
            own.Far.Enqueue(node, distance);
        }
    }
}

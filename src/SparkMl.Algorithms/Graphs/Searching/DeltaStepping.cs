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
internal sealed class DeltaStepping<T>
    where T : unmanaged, INumber<T>
{
    private const int Window = 1024;
    private const int NodesPerClaim = 64;
    private const int EdgesWorthAThread = 8192;
    private const int WeightSamples = 1001;
    private const int DegreeSamples = 101;

    private readonly Adjacency _graph;
    private readonly ReadOnlyMemory<T> _weights;
    private readonly Cpu _cpu;
    private readonly double[] _distances;
    private readonly Buckets[] _buckets;
    private readonly double _bucketsPerUnit;
    private readonly List<Waiting> _frontier = [];
    private double _windowStart;
    private int _current;
    private int _claimed;
    private int _threads;

    public DeltaStepping(Adjacency graph, NumericColumn weights, Cpu cpu)
    {
        _graph = graph;
        _weights = weights.TryGetMemory(out ReadOnlyMemory<T> values) ? values : throw new UnreachableException();
        _cpu = cpu;
        _distances = GC.AllocateUninitializedArray<double>(graph.NodeCount);
        _buckets = [.. Enumerable.Range(0, cpu.Threads).Select(_ => new Buckets())];

        // About one edge per node should be light enough to stay within a bucket.
        double[] sample = [.. Enumerable.Range(0, WeightSamples)
            .Select(i => weights[(int)((long)i * weights.RowCount / WeightSamples)])
            .Where(weight => weight is > 1e-300 and < double.PositiveInfinity)
            .DefaultIfEmpty(1)
            .Order()];
        _bucketsPerUnit = Math.Min(TypicalDegree(graph), Window / 4) / sample[sample.Length / 2];
    }

    public double[] Run(int[] sources)
    {
        _cpu.ForRanges(_distances.Length, 1 << 16, (first, count) => _distances.AsSpan(first, count).Fill(double.PositiveInfinity));
        foreach (int source in sources)
        {
            _distances[source] = 0;
            Enqueue(_buckets[0], source, 0);
        }

        int nodesWorthAThread = Math.Max(NodesPerClaim, (int)((long)EdgesWorthAThread * _graph.NodeCount / _weights.Length));
        Action<int> relax = thread => Relax(_buckets[thread]);
        while (NextFrontier())
        {
            _claimed = 0;
            _threads = Math.Clamp(_frontier.Count / nodesWorthAThread, 1, _buckets.Length);
            _cpu.For(_threads, relax);
        }

        return _distances;
    }

    // That of the node where a typical edge starts. Among hubs it is far above the mean, and relaxing a hub twice costs most.
    private static int TypicalDegree(Adjacency graph)
    {
        var degrees = new int[DegreeSamples];
        for (int i = 0; i < degrees.Length; i++)
        {
            int edge = (int)((long)i * graph.Targets.Length / degrees.Length);
            int found = Array.BinarySearch(graph.Starts, edge);

            // Nodes without edges start where the next one does.
            degrees[i] = graph.Degree(found < 0 ? ~found - 1 : found + graph.Starts.AsSpan(found).IndexOfAnyExcept(edge) - 1);
        }

        Array.Sort(degrees);
        return degrees[degrees.Length / 2];
    }

    [MethodImpl(Simd.Hot)]
    private bool NextFrontier()
    {
        _frontier.Clear();
        for (; _current < Window || MoveWindow(); _current++)
        {
            foreach (Buckets buckets in _buckets)
            {
                if (buckets.Near[_current] is { } waiting)
                {
                    _frontier.AddRange(CollectionsMarshal.AsSpan(waiting));
                    waiting.Clear();
                    buckets.Spare.Push(waiting);
                    buckets.Near[_current] = null;
                }
            }

            if (_frontier.Count > 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool MoveWindow()
    {
        _windowStart = _buckets.Min(buckets => buckets.Far.TryPeek(out _, out double nearest) ? nearest : double.PositiveInfinity);
        _current = 0;
        foreach (Buckets buckets in _buckets)
        {
            while (buckets.Far.TryPeek(out int node, out double distance) && (distance - _windowStart) * _bucketsPerUnit < Window)
            {
                buckets.Far.Dequeue();
                Enqueue(buckets, node, distance);
            }
        }

        return _windowStart < double.PositiveInfinity;
    }

    [MethodImpl(Simd.Hot)]
    private void Relax(Buckets own)
    {
        ReadOnlySpan<Waiting> frontier = CollectionsMarshal.AsSpan(_frontier);
        ReadOnlySpan<T> weights = _weights.Span;
        Span<Waiting> fresh = stackalloc Waiting[NodesPerClaim];
        double[] distances = _distances;
        for (int first = Claim(); first < frontier.Length; first = Claim())
        {
            foreach ((double distance, int node) in Fresh(frontier.Slice(first, Math.Min(NodesPerClaim, frontier.Length - first)), fresh))
            {
                ReadOnlySpan<int> neighbors = _graph.Neighbors(node);
                ReadOnlySpan<T> lengths = weights.Slice(_graph.Starts[node], neighbors.Length);
                for (int i = 0; i < neighbors.Length; i++)
                {
                    double offer = distance + double.CreateTruncating(lengths[i]);
                    if (offer < distances[neighbors[i]] && TryLower(ref distances[neighbors[i]], offer))
                    {
                        Enqueue(own, neighbors[i], offer);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int Claim() => Interlocked.Add(ref _claimed, NodesPerClaim) - NodesPerClaim;

    // A node that has improved since it began to wait has a newer entry. Sifting a batch first lets its cache misses overlap.
    [MethodImpl(Simd.Hot)]
    private ReadOnlySpan<Waiting> Fresh(ReadOnlySpan<Waiting> waiting, Span<Waiting> fresh)
    {
        int count = 0;
        foreach (Waiting one in waiting)
        {
            _graph.PrefetchStart(one.Node);
            fresh[count] = one;
            count += one.Distance == _distances[one.Node] ? 1 : 0;
        }

        ReadOnlySpan<T> weights = _weights.Span;
        foreach (Waiting one in fresh[..count])
        {
            _graph.PrefetchEdges(one.Node);
            Prefetch.Of(in MemoryMarshal.GetReference(weights[_graph.Starts[one.Node]..]));
        }

        return fresh[..count];
    }

    [MethodImpl(Simd.Inline)]
    private bool TryLower(ref double distance, double offer)
    {
        if (_threads == 1 && offer < distance)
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
        if (bucket < Window)
        {
            own.Near[(int)bucket] ??= own.Spare.TryPop(out List<Waiting>? spare) ? spare : [];
            own.Near[(int)bucket]!.Add(new Waiting(distance, node));
        }
        else
        {
            own.Far.Enqueue(node, distance);
        }
    }

    private readonly record struct Waiting(double Distance, int Node);

    /// <summary>One thread's share of the waiting nodes.</summary>
    private sealed class Buckets
    {
        public List<Waiting>?[] Near { get; } = new List<Waiting>?[Window];

        public Stack<List<Waiting>> Spare { get; } = new();

        public PriorityQueue<int, double> Far { get; } = new();
    }
}

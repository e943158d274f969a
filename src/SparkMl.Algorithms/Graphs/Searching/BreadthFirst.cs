using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Direction-optimising breadth-first search (Beamer, Asanović and Patterson).</summary>
/// <remarks>
/// A small frontier pushes along its edges. Once it holds a good share of all edges, it is cheaper for each unseen node to look
/// among its incoming edges for one from the frontier, and stop at the first. That needs the incoming edges.
/// </remarks>
internal sealed class BreadthFirst(Adjacency outgoing, Adjacency? incoming, Cpu cpu)
{
    private const int PullAtShareOfEdges = 15;
    private const int PullAboveShareOfNodes = 200;
    private const int NodesPerPush = 1024;
    private const int NodesAhead = 8;
    private const int NodesPerPull = 1 << 14;

    private readonly double[] _distances = GC.AllocateUninitializedArray<double>(outgoing.NodeCount);
    private readonly long[] _seen = new long[(outgoing.NodeCount + 63) / 64];

    // Every node that has been reached, level after level.
    private Memory<int> _reached;
    private int _reachedCount;
    private long _frontierEdges;

    /// <summary>The distances of all nodes, or of the levels up to that of a target.</summary>
    public double[] Run(int[] sources, int? target)
    {
        using var reached = new Rented<int>(outgoing.NodeCount);
        _reached = reached.Memory;
        cpu.ForRanges(_distances.Length, 1 << 16, (first, count) => _distances.AsSpan(first, count).Fill(double.PositiveInfinity));
        Array.ForEach(sources, source => _seen[source >> 6] |= 1L << source);
        Publish(sources, 0);
        long edgesLeft = outgoing.Targets.Length;
        int start = 0;
        for (int level = 1; start < _reachedCount && !HasReached(target); level++)
        {
            int end = _reachedCount;
            edgesLeft -= _frontierEdges;
            bool pull = incoming is not null
                && _frontierEdges * PullAtShareOfEdges > edgesLeft
                && _frontierEdges * PullAboveShareOfNodes > outgoing.Targets.Length + outgoing.NodeCount;
            _frontierEdges = 0;
            Step(start, end, level, pull);
            start = end;
        }

        return _distances;
    }

    private bool HasReached(int? target) => target is { } node && _distances[node] < double.PositiveInfinity;

    private void Step(int start, int end, int level, bool pull)
    {
        if (pull)
        {
            // An unseen node has no edge from an earlier level, so the seen nodes can stand in for the frontier.
            long[] before = [.. _seen];
            cpu.ForRanges(outgoing.NodeCount, NodesPerPull, (first, count) => Pull(before, first, count, level));
        }
        else
        {
            cpu.ForRanges(end - start, NodesPerPush, (first, count) => Push(_reached.Span.Slice(start + first, count), level));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Push(ReadOnlySpan<int> frontier, int level)
    {
        Span<int> found = stackalloc int[NodesPerPush];
        int count = 0;
        long[] seen = _seen;
        for (int i = 0; i < frontier.Length; i++)
        {
            outgoing.PrefetchStart(frontier[Math.Min(i + (2 * NodesAhead), frontier.Length - 1)]);
            outgoing.PrefetchEdges(frontier[Math.Min(i + NodesAhead, frontier.Length - 1)]);
            foreach (int next in outgoing.Neighbors(frontier[i]))
            {
                long bit = 1L << next;
                if ((seen[next >> 6] & bit) == 0 && (Interlocked.Or(ref seen[next >> 6], bit) & bit) == 0)
                {
                    found[count++] = next;
                    if (count == found.Length)
                    {
                        Publish(found, level);
                        count = 0;
                    }
                }
            }
        }

        Publish(found[..count], level);
    }

    // A range is whole words of the bitmap, so no other thread writes to them.
    [MethodImpl(Simd.Hot)]
    private void Pull(long[] before, int first, int length, int level)
    {
        Span<int> found = stackalloc int[NodesPerPush];
        int count = 0;
        for (int word = first >> 6; word << 6 < first + length; word++)
        {
            for (long ahead = word + 2 < before.Length ? ~before[word + 1] : 0; ahead != 0; ahead &= ahead - 1)
            {
                incoming!.PrefetchEdges(((word + 1) << 6) + (int)long.TrailingZeroCount(ahead));
            }

            for (long unseen = ~before[word]; unseen != 0; unseen &= unseen - 1)
            {
                int node = (word << 6) + (int)long.TrailingZeroCount(unseen);
                foreach (int previous in node < incoming!.NodeCount ? incoming.Neighbors(node) : [])
                {
                    if (((before[previous >> 6] >> previous) & 1) != 0)
                    {
                        _seen[word] |= 1L << node;
                        found[count++] = node;
                        if (count == found.Length)
                        {
                            Publish(found, level);
                            count = 0;
                        }

                        break;
                    }
                }
            }
        }

        Publish(found[..count], level);
    }

    /// <summary>Adds nodes to the next level.</summary>
    [MethodImpl(Simd.Hot)]
    private void Publish(ReadOnlySpan<int> nodes, int level)
    {
        long edges = 0;
        foreach (int node in nodes)
        {
            _distances[node] = level;
            edges += outgoing.Degree(node);
        }

        int end = Interlocked.Add(ref _reachedCount, nodes.Length);
        nodes.CopyTo(_reached.Span[(end - nodes.Length)..]);
        Interlocked.Add(ref _frontierEdges, edges);
    }
}

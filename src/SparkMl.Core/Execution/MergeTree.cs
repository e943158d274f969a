using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>The merged result of the partitions under one node of a <see cref="MergeTree" />.</summary>
/// <param name="First">The first of the partitions.</param>
/// <param name="Count">How many they are.</param>
/// <param name="Result">Their result.</param>
public sealed record Subtree(int First, int Count, IMergeable Result)
{
    /// <summary>The number of the partition after the last.</summary>
    public int End => First + Count;
}

/// <summary>
/// Merges results in a binary tree that depends on partition numbers alone: 0 with 1 and 2 with 3, then those two pairs, and so on.
/// Results may come in any order and from any thread, and the total is the same bytes.
/// </summary>
/// <remarks>
/// A worker adds its run of partitions to a tree of its own and sends the few <see cref="Subtrees" /> that remain. Whoever adds all
/// workers' subtrees to another tree gets the total of a single process.
/// </remarks>
/// <param name="partitionCount">The partitions in all. Knowing it changes no total, but lets the last partitions merge sooner.</param>
public sealed class MergeTree(int? partitionCount = null)
{
    // In partition order. Each waits for its sibling.
    private readonly List<Subtree> _waiting = [];

    /// <summary>The largest subtrees that the results so far complete, in partition order.</summary>
    public IReadOnlyList<Subtree> Subtrees
    {
        get
        {
            lock (_waiting)
            {
                return _waiting.ToArray();
            }
        }
    }

    /// <summary>Adds one partition's result, and makes the merges that it completes on the calling thread.</summary>
    public void Add(int partition, IMergeable result) => Add(new Subtree(partition, 1, result));

    /// <summary>Adds one of another tree's <see cref="Subtrees" />, and makes the merges that it completes on the calling thread.</summary>
    /// <exception cref="ArgumentException">The partitions are not those of a node, or some of them are here already.</exception>
    public void Add(Subtree subtree)
    {
        RequireNode(subtree);
        while (TakeSiblingOrWait(subtree) is { } sibling)
        {
            subtree = sibling.First < subtree.First ? Join(sibling, subtree) : Join(subtree, sibling);
        }
    }

    /// <summary>Takes out the result of all partitions, which is null if there are none.</summary>
    /// <exception cref="InvalidOperationException">A partition's result is missing.</exception>
    public IMergeable? TakeTotal()
    {
        lock (_waiting)
        {
            RequireAll();
            Subtree? total = null;
            for (int i = _waiting.Count - 1; i >= 0; i--)
            {
                total = total is null ? _waiting[i] : Join(_waiting[i], total);
            }

            _waiting.Clear();
            return total?.Result;
        }
    }

    private static Subtree Join(Subtree earlier, Subtree later) =>
        new(earlier.First, earlier.Count + later.Count, earlier.Result.MergeUntyped(later.Result));

    // A node without a later sibling rises until it is the later one itself.
    private bool IsLaterSibling(Subtree node) => node.End == partitionCount || (node.First & node.Count) != 0;

    private bool AreSiblings(Subtree earlier, Subtree later) =>
        earlier.End == later.First && !IsLaterSibling(earlier) && IsLaterSibling(later);

    private Subtree? TakeSiblingOrWait(Subtree node)
    {
        lock (_waiting)
        {
            int place = _waiting.Count;
            while (place > 0 && _waiting[place - 1].First >= node.End)
            {
                place--;
            }

            if (place > 0 && _waiting[place - 1].End > node.First)
            {
                throw new ArgumentException($"Partition {Math.Max(node.First, _waiting[place - 1].First)} has a result already.");
            }

            if (place > 0 && AreSiblings(_waiting[place - 1], node))
            {
                return TakeAt(place - 1);
            }

            if (place < _waiting.Count && AreSiblings(node, _waiting[place]))
            {
                return TakeAt(place);
            }

            _waiting.Insert(place, node);
            return null;
        }
    }

    private Subtree TakeAt(int place)
    {
        Subtree node = _waiting[place];
        _waiting.RemoveAt(place);
        return node;
    }

    private void RequireNode(Subtree node)
    {
        int largest = node.First == 0 ? int.MaxValue : node.First & -node.First;
        bool fits = node.First >= 0 && node.Count > 0 && node.Count <= largest && node.End <= (partitionCount ?? int.MaxValue);
        if (!fits || !(int.IsPow2(node.Count) || node.End == partitionCount))
        {
            throw new ArgumentException($"Partitions {node.First} to {node.End - 1} are not a node of the merge tree.");
        }
    }

    private void RequireAll()
    {
        int next = 0;
        foreach (Subtree node in _waiting)
        {
            if (node.First == next)
            {
                next = node.End;
            }
        }

        int end = partitionCount ?? (_waiting.Count == 0 ? 0 : _waiting[^1].End);
        if (next < end)
        {
            throw new InvalidOperationException($"Partition {next} has no result yet.");
        }
    }
}

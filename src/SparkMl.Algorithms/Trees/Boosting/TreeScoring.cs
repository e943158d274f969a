using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Adds a grown tree to the scores of a shard's rows. A small tree is walked, and for others the rows are divided.</summary>
internal sealed class TreeScoring
{
    private const int RowsPerBlock = 4096;

    private readonly GrownTree _tree;
    private readonly Shard _shard;
    private readonly BinnedTree? _walk;

    [MethodImpl(Simd.Hot)]
    public TreeScoring(GrownTree tree, Shard shard)
    {
        _tree = tree;
        _shard = shard;
        _walk = shard.Bins.IsByFeature && tree.Features.Length <= BinnedTree.MostNodes ? new BinnedTree() : null;
        for (int node = 0; _walk is not null && node < tree.Features.Length; node++)
        {
            if (tree.Features[node] < 0)
            {
                _walk.SetLeaf((byte)node, tree.Values[tree.Next[node]]);
            }
            else
            {
                _walk.AddSplit((byte)node, new BinSplit(shard.Bins, tree.Features[node], tree.LeftOf(node)), (byte)tree.Next[node]);
            }
        }
    }

    public int Leaves => _tree.Covers.Length;

    /// <param name="first">The first row.</param>
    /// <param name="scores">The scores from that row on.</param>
    /// <param name="covers">Unless empty, gains the weight of each leaf's training rows, in whole steps.</param>
    public void Add(int first, Span<double> scores, Span<long> covers)
    {
        for (int start = 0; start < scores.Length; start += RowsPerBlock)
        {
            Span<double> block = scores.Slice(start, Math.Min(RowsPerBlock, scores.Length - start));
            if (_walk is null)
            {
                Divide(first + start, block, covers);
            }
            else
            {
                Walk(_walk, first + start, block, covers);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Walk(BinnedTree walk, int first, Span<double> scores, Span<long> covers)
    {
        Span<byte> ends = stackalloc byte[RowsPerBlock];
        Span<long> steps = stackalloc long[_tree.Features.Length];
        steps.Clear();
        walk.Add(first, scores, ends, _shard.Weights is null ? steps : []);
        if (covers.IsEmpty)
        {
            return;
        }

        for (int i = 0; _shard.Weights is not null && i < scores.Length; i++)
        {
            steps[ends[i]] += StepsOf(first + i);
        }

        foreach (int row in _shard.HeldOutAmong(first, scores.Length))
        {
            steps[ends[row - first]] -= StepsOf(row);
        }

        for (int node = 0; node < steps.Length; node++)
        {
            if (_tree.Features[node] < 0)
            {
                covers[_tree.Next[node]] += steps[node];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Divide(int first, Span<double> scores, Span<long> covers)
    {
        using var rented = new Rented<RowEntry>(scores.Length);
        Span<RowEntry> entries = rented.Span;
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = new RowEntry(first + i, Lane: 0, Count: 1);
        }

        foreach (int row in _shard.HeldOutAmong(first, scores.Length))
        {
            entries[row - first] = new RowEntry(row, Lane: 0, Count: 0);
        }

        AddBranch(0, entries, first, scores, covers);
    }

    // Only the side with fewer entries takes a call, so the stack stays shallow in a tree of any depth.
    [MethodImpl(Simd.Hot)]
    private void AddBranch(int node, Span<RowEntry> entries, int first, Span<double> scores, Span<long> covers)
    {
        while (!entries.IsEmpty && _tree.Features[node] >= 0)
        {
            int left = _shard.Bins.Partition(new NodeRows(entries), _tree.Features[node], _tree.LeftOf(node));
            int smaller = 2 * left < entries.Length ? 0 : 1;
            AddBranch(_tree.Next[node] + smaller, smaller == 0 ? entries[..left] : entries[left..], first, scores, covers);
            entries = smaller == 0 ? entries[left..] : entries[..left];
            node = _tree.Next[node] + 1 - smaller;
        }

        if (entries.IsEmpty)
        {
            return;
        }

        double value = _tree.Values[_tree.Next[node]];
        long cover = 0;
        foreach (ref readonly RowEntry entry in entries)
        {
            scores[entry.Row - first] += value;
            cover += entry.Count * StepsOf(entry.Row);
        }

        if (!covers.IsEmpty)
        {
            covers[_tree.Next[node]] += cover;
        }
    }

    [MethodImpl(Simd.Inline)]
    private long StepsOf(int row) =>
        _shard.Weights is { } weights ? double.ConvertToIntegerNative<long>(Math.Ceiling(weights[row] / _shard.Problem.CoverStep)) : 1;
}

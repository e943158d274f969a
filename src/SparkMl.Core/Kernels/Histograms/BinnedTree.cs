using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Takes a block of binned rows through a small tree. Each split looks at all rows, 32 at a time, and moves its own on.</summary>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class BinnedTree
{
    /// <summary>The most nodes, each of which is numbered by a byte.</summary>
    public const int MostNodes = byte.MaxValue;

    // Rows take turns among a few counters of their node, so that none waits for the one before it.
    private const int Counters = 4;
    private const int Places = MostNodes + 1;

    private readonly List<(byte Node, BinSplit Split, byte LeftChild)> _branches = [];
    private readonly double[] _values = new double[Places];

    /// <summary>Adds a split, after that of its parent. The root is node 0, and a right child follows the left one.</summary>
    public void AddSplit(byte node, BinSplit split, byte leftChild)
    {
        BinTable.Require(node < leftChild && leftChild < MostNodes);
        _branches.Add((node, split, leftChild));
    }

    /// <summary>Says what a leaf adds to the scores of its rows.</summary>
    public void SetLeaf(byte node, double value) => _values[node] = value;

    /// <summary>Adds its leaf's value to the score of each of some rows.</summary>
    /// <param name="firstRow">The first one's position in the storage.</param>
    /// <param name="scores">Their scores.</param>
    /// <param name="leaves">Receives the node that each ends in.</param>
    /// <param name="counts">Counts the rows of each node.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(int firstRow, Span<double> scores, Span<byte> leaves, Span<long> counts)
    {
        BinTable.Require(counts.Length <= Places);
        leaves = leaves[..scores.Length];
        leaves.Clear();
        Span<int> counters = stackalloc int[Counters * Places];
        counters.Clear();
        fixed (byte* nodes = leaves)
        fixed (double* sums = scores, values = _values)
        fixed (int* counter = counters)
        {
            foreach ((byte node, BinSplit split, byte leftChild) in _branches)
            {
                // In a sorted table, a block often has no row in whole branches.
                ReadOnlySpan<byte> column = split.Column.Slice(firstRow, leaves.Length);
                if (leaves.Contains(node))
                {
                    Move(split, node, leftChild, column, nodes);
                }
            }

            AddValues(nodes, leaves.Length, values, sums, counter);
        }

        for (int node = 0; node < counts.Length; node++)
        {
            counts[node] += counters[node] + counters[Places + node] + counters[(2 * Places) + node] + counters[(3 * Places) + node];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddValues(byte* nodes, nint count, double* values, double* scores, int* counters)
    {
        nint row = 0;
        for (; row + Counters <= count; row += Counters)
        {
            Prefetch.Ahead(in scores[row]);
            nint a = nodes[row];
            nint b = nodes[row + 1];
            nint c = nodes[row + 2];
            nint d = nodes[row + 3];
            (Vector128.Load(scores + row) + Vector128.Create(values[a], values[b])).Store(scores + row);
            (Vector128.Load(scores + row + 2) + Vector128.Create(values[c], values[d])).Store(scores + row + 2);
            counters[a]++;
            counters[Places + b]++;
            counters[(2 * Places) + c]++;
            counters[(3 * Places) + d]++;
        }

        for (; row < count; row++)
        {
            scores[row] += values[nodes[row]];
            counters[nodes[row]]++;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Move(BinSplit split, byte node, byte leftChild, ReadOnlySpan<byte> column, byte* nodes)
    {
        int whole = column.Length & -Vector256<byte>.Count;
        BinSet left = split.Left;
        if (split.Range is { } range)
        {
            Move(range, node, leftChild, column[..whole], nodes);
        }
        else
        {
            Move(new SetTest(left), node, leftChild, column[..whole], nodes);
        }

        for (int row = whole; row < column.Length; row++)
        {
            nodes[row] = nodes[row] != node ? nodes[row] : (byte)(leftChild + (left.Contains(column[row]) ? 0 : 1));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Move<TTest>(TTest test, byte node, byte leftChild, ReadOnlySpan<byte> column, byte* nodes)
        where TTest : struct, IBinTest
    {
        var own = Vector256.Create(node);
        var toRightChild = Vector256.Create((byte)(leftChild + 1 - node));
        fixed (byte* bins = column)
        {
            for (nint row = 0, end = column.Length; row < end; row += Vector256<byte>.Count)
            {
                Prefetch.Ahead(in bins[row]);

                // A row that goes left has a mask of -1.
                var places = Vector256.Load(nodes + row);
                Vector256<byte> steps = toRightChild + test.GoesLeft(Vector256.Load(bins + row));
                (places + (steps & Vector256.Equals(places, own))).Store(nodes + row);
            }
        }
    }
}

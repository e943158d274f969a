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

    private readonly BinTable _table;
    private readonly List<Branch> _branches = [];
    private readonly double[] _values = new double[Places];

    private BinnedTree(BinTable table) => _table = table;

    /// <summary>Starts an empty tree, or returns null if it would be too large or the storage does not hold its bins by feature.</summary>
    public static BinnedTree? TryCreate(BinStorage bins, int nodes) =>
        nodes <= MostNodes && bins.ByFeature is { } table ? new BinnedTree(table) : null;

    /// <summary>Adds a split, after that of its parent. The root is node 0, and a right child follows the left one.</summary>
    public void AddSplit(byte node, int feature, in BinSet left, byte leftChild)
    {
        BinTable.Require((uint)feature < (uint)_table.Width && node < leftChild && leftChild < MostNodes);
        _branches.Add(new Branch(node, leftChild, feature, left));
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
        BinTable.Require(firstRow >= 0 && (long)firstRow + scores.Length <= _table.RowCount && counts.Length <= Places);
        leaves = leaves[..scores.Length];
        leaves.Clear();
        Span<int> counters = stackalloc int[Counters * Places];
        counters.Clear();
        fixed (byte* table = _table.Bytes, nodes = leaves)
        fixed (double* sums = scores, values = _values)
        fixed (int* counter = counters)
        {
            foreach (Branch branch in _branches)
            {
                branch.Move(table + ((nint)branch.Feature * _table.FeatureStep) + firstRow, nodes, leaves.Length);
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

    private sealed class Branch
    {
        private readonly byte _node;
        private readonly byte _leftChild;
        private readonly BinSet _left;
        private readonly RangeTest? _range;

        public Branch(byte node, byte leftChild, int feature, in BinSet left)
        {
            _node = node;
            _leftChild = leftChild;
            _left = left;
            _range = RangeTest.Of(left);
            Feature = feature;
        }

        public int Feature { get; }

        [MethodImpl(Simd.Hot)]
        public void Move(byte* bins, byte* nodes, int count)
        {
            int whole = count & -Vector256<byte>.Count;
            if (_range is { } range)
            {
                Move(range, bins, nodes, whole);
            }
            else
            {
                Move(new SetTest(_left), bins, nodes, whole);
            }

            for (int row = whole; row < count; row++)
            {
                nodes[row] = nodes[row] != _node ? nodes[row] : (byte)(_leftChild + (_left.Contains(bins[row]) ? 0 : 1));
            }
        }

        [MethodImpl(Simd.Inline)]
        private void Move<TTest>(TTest test, byte* bins, byte* nodes, nint count)
            where TTest : struct, IBinTest
        {
            var own = Vector256.Create(_node);
            var toRightChild = Vector256.Create((byte)(_leftChild + 1 - _node));
            for (nint row = 0; row < count; row += Vector256<byte>.Count)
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

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Small trees for single rows. A feature's value rules out leaves in all trees at once, so no tree is walked.</summary>
/// <remarks>
/// A tree has a bit for each leaf, from left to right. A split that sends the row right clears the bits on its left, and the row's leaf
/// is the first that remains. This is the idea of QuickScorer, with the masks of each rank merged beforehand.
/// </remarks>
internal sealed class SievedForest
{
    private const int MostLeaves = 32;
    private const int TreesPerBlock = 16;
    private const int MostSieves = 256;
    private const long MostBytes = 4 << 20;

    // What ranking a value and one step of a walk cost, in masks.
    private const int CostOfRank = 8;
    private const int CostOfStep = 3;

    private readonly int _trees;
    private readonly int _leafWidth;
    private readonly Sieve[] _sieves = [];
    private readonly Vector512<uint>[] _masks = [];
    private readonly double[] _leaves = [];

    public SievedForest(FlatForest forest)
    {
        _trees = forest.Roots.Length;
        _leafWidth = forest.LeafWidth;
        int[] trees = [.. Enumerable.Range(0, _trees)];
        long leafBytes = (long)_trees * MostLeaves * _leafWidth * sizeof(double);
        if (leafBytes > MostBytes || Array.Exists(trees, tree => forest.EndOf(tree) - forest.Roots[tree] >= 2 * MostLeaves))
        {
            return;
        }

        Sieve[] sieves = SievesOf(forest);
        long masks = sieves.Sum(sieve => (long)sieve.Rows) * Blocks;
        bool pays = sieves.Length * (Blocks + CostOfRank) <= CostOfStep * trees.Sum(forest.DepthOf);
        IsUsable = pays && sieves.Length <= MostSieves && leafBytes + (masks * Vector512<byte>.Count) <= MostBytes;
        if (IsUsable)
        {
            _sieves = sieves;
            _masks = new Vector512<uint>[masks];
            _leaves = new double[leafBytes / sizeof(double)];
            Fill(forest);
        }
    }

    /// <summary>Whether the trees are small enough, and sieving them costs less than walking.</summary>
    public bool IsUsable { get; }

    private int Blocks => (_trees + TreesPerBlock - 1) / TreesPerBlock;

    /// <summary>Adds the leaves that a row reaches to its sums, in the order of the trees, as a walk does.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> row, Span<double> sums)
    {
        int blocks = Blocks;
        Span<int> starts = stackalloc int[_sieves.Length];
        for (int i = 0; i < starts.Length; i++)
        {
            Sieve sieve = _sieves[i];
            starts[i] = (sieve.FirstRow + sieve.RowOf(row[sieve.Feature])) * blocks;
        }

        Vector512<uint>[] masks = _masks;
        InlineArray16<uint> remaining = default;
        for (int block = 0; block < blocks; block++)
        {
            Vector512<uint> left = Vector512<uint>.AllBitsSet;
            foreach (int start in starts)
            {
                left &= masks[start + block];
            }

            left.CopyTo(remaining);
            int firstTree = block * TreesPerBlock;
            AddLeaves(remaining[..Math.Min(TreesPerBlock, _trees - firstTree)], firstTree, sums);
        }
    }

    private static int KeyOf(FlatNode node) => node.Test & ~FlatNode.MissingGoesRight;

    private static Sieve[] SievesOf(FlatForest forest)
    {
        List<Sieve> sieves = [];
        int rows = 0;
        foreach (IGrouping<int, FlatNode> splits in forest.Nodes.Where((_, node) => forest.Leaves[node] < 0).GroupBy(KeyOf))
        {
            double[] marks = (splits.Key & FlatNode.ByCategory) != 0
                ? [.. Enumerable.Range(0, splits.Max(node => node.Set.Count))]
                : [.. splits.Select(node => node.Threshold).Where(double.IsRealNumber).Append(double.PositiveInfinity).Distinct().Order()];
            sieves.Add(new Sieve(splits.Key, marks, rows));
            rows += sieves[^1].Rows;
        }

        return [.. sieves];
    }

    [MethodImpl(Simd.Inline)]
    private void AddLeaves(ReadOnlySpan<uint> remaining, int firstTree, Span<double> sums)
    {
        double[] leaves = _leaves;
        if (sums.Length == 1)
        {
            double sum = sums[0];
            for (int i = 0; i < remaining.Length; i++)
            {
                sum += leaves[((firstTree + i) * MostLeaves) + BitOperations.TrailingZeroCount(remaining[i])];
            }

            sums[0] = sum;
            return;
        }

        int output = firstTree * _leafWidth % sums.Length;
        for (int i = 0; i < remaining.Length; i++)
        {
            int leaf = ((firstTree + i) * MostLeaves) + BitOperations.TrailingZeroCount(remaining[i]);
            foreach (double value in leaves.AsSpan(leaf * _leafWidth, _leafWidth))
            {
                sums[output++] += value;
            }

            output = output == sums.Length ? 0 : output;
        }
    }

    private void Fill(FlatForest forest)
    {
        Dictionary<int, Sieve> byKey = _sieves.ToDictionary(sieve => sieve.Key);
        _masks.AsSpan().Fill(Vector512<uint>.AllBitsSet);
        for (int tree = 0; tree < _trees; tree++)
        {
            Visit(tree, forest.Roots[tree], firstLeaf: 0);
        }

        // Gives the number of the leaf after those below the node.
        int Visit(int tree, int index, int firstLeaf)
        {
            if (forest.Leaves[index] is >= 0 and int values)
            {
                Array.Copy(forest.Values, values, _leaves, ((tree * MostLeaves) + firstLeaf) * _leafWidth, _leafWidth);
                return firstLeaf + 1;
            }

            FlatNode node = forest.Nodes[index];
            int firstOnRight = Visit(tree, node.Left, firstLeaf);
            RuleOut(forest, node, byKey[KeyOf(node)], tree, leaves: (1u << firstOnRight) - (1u << firstLeaf));
            return Visit(tree, node.Left + 1, firstOnRight);
        }
    }

    /// <summary>Clears some of a tree's leaves for every value that a split sends right.</summary>
    [MethodImpl(Simd.Hot)]
    private void RuleOut(FlatForest forest, FlatNode split, Sieve sieve, int tree, uint leaves)
    {
        Span<uint> masks = MemoryMarshal.Cast<Vector512<uint>, uint>(_masks.AsSpan());
        for (int row = 0; row < sieve.Rows; row++)
        {
            if (forest.SideOf(split, sieve.ValueOf(row)) == 1)
            {
                masks[((sieve.FirstRow + row) * Blocks * TreesPerBlock) + tree] &= ~leaves;
            }
        }
    }

    /// <summary>The rows of masks for one feature: one for each class of values that all its splits treat alike.</summary>
    /// <param name="Key">The feature, and whether it is split by category.</param>
    /// <param name="Marks">The categories, or the ascending thresholds and infinity. A last row is for whatever is missing.</param>
    /// <param name="FirstRow">Where its rows start.</param>
    private sealed record Sieve(int Key, double[] Marks, int FirstRow)
    {
        public int Feature => Key & (FlatNode.ByCategory - 1);

        public int Rows => Marks.Length + 1;

        public double ValueOf(int row) => row < Marks.Length ? Marks[row] : double.NaN;

        [MethodImpl(Simd.Inline)]
        public int RowOf(double value)
        {
            double[] marks = Marks;
            if ((Key & FlatNode.ByCategory) != 0 || double.IsNaN(value))
            {
                int category = (int)value;
                return category == value && (uint)category < marks.Length ? category : marks.Length;
            }

            // The first mark that is not below the value, found without a branch to mispredict.
            int low = 0;
            for (int count = marks.Length; count > 1; count -= count / 2)
            {
                low += (count / 2) & -(marks[low + (count / 2) - 1] < value ? 1 : 0);
            }

            return low;
        }
    }
}

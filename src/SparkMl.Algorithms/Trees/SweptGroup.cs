using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Adjacent small trees, and the coders that turn a block of rows into the sides of all their splits.</summary>
internal sealed class SweptGroup
{
    // These keep a block's codes in the cache.
    private const int MostRankColumns = 2048;
    private const int MostSetSplits = 4096;

    private readonly int _leafWidth;

    // The trees that add to the same sums, in their order.
    private readonly TreeSweep[][] _byTurn;

    private SweptGroup(FlatForest forest, int firstTree, int endTree, int turns, List<FeatureCoder> coders, CodeTest[] tests)
    {
        Coders = [.. coders];
        _leafWidth = forest.LeafWidth;
        _byTurn = new TreeSweep[turns][];
        for (int first = firstTree; first < firstTree + turns; first++)
        {
            var trees = new TreeSweep[(endTree - first + turns - 1) / turns];
            for (int i = 0; i < trees.Length; i++)
            {
                int tree = first + (i * turns);
                trees[i] = Sweep(forest, tree, tests.AsSpan(forest.Roots[tree] - forest.Roots[firstTree]));
            }

            _byTurn[first % turns] = trees;
        }
    }

    public FeatureCoder[] Coders { get; }

    /// <summary>The columns of codes that it needs room for.</summary>
    public int Columns { get; private init; }

    /// <summary>Trees that take some sums in turn, or null if their splits are too many for one coding. One tree's never are.</summary>
    public static SweptGroup? Of(FlatForest forest, int firstTree, int endTree, int turns)
    {
        int firstNode = forest.Roots[firstTree];
        int endNode = forest.EndOf(endTree - 1);
        long[] splits = SplitsByFeature(forest, firstNode, endNode);
        var tests = new CodeTest[endNode - firstNode];
        List<FeatureCoder> coders = [];
        int columns = 0;
        for (int start = 0; start < splits.Length;)
        {
            int[] nodes = LeadingRun(splits.AsSpan(start));
            bool byCategory = (forest.Nodes[nodes[0]].Test & FlatNode.ByCategory) != 0;
            bool hasRoom = byCategory ? splits.Length - start <= MostSetSplits : columns < MostRankColumns;
            if (!hasRoom)
            {
                return null;
            }

            FeatureCoder? coder = byCategory
                ? CodeSets(forest, nodes, columns, tests, firstNode)
                : CodeRanks(forest, nodes, columns, tests, firstNode);
            if (coder is null)
            {
                return null;
            }

            coders.Add(coder);
            columns += coder.Columns;
            start += nodes.Length;
        }

        return new SweptGroup(forest, firstTree, endTree, turns, coders, tests) { Columns = columns };
    }

    /// <summary>Adds the leaves that a block of rows reaches to their sums, once its coders have seen the block.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<sbyte> codes, Span<double> sums, SimdWidth simd)
    {
        for (int turn = 0; turn < _byTurn.Length; turn++)
        {
            TreeSweep.Add(_byTurn[turn], codes, sums[(turn * _leafWidth)..], _byTurn.Length * _leafWidth, simd);
        }
    }

    // Each has its feature in the upper half and its node in the lower. The flag of categories puts those last.
    [MethodImpl(Simd.Hot)]
    private static long[] SplitsByFeature(FlatForest forest, int firstNode, int endNode)
    {
        var splits = new long[(endNode - firstNode) / 2];
        int count = 0;
        for (int node = firstNode; node < endNode; node++)
        {
            if (forest.Leaves[node] < 0)
            {
                splits[count++] = ((long)(forest.Nodes[node].Test & ~FlatNode.MissingGoesRight) << 32) + node;
            }
        }

        Array.Sort(splits, 0, count);
        return splits[..count];
    }

    [MethodImpl(Simd.Hot)]
    private static int[] LeadingRun(ReadOnlySpan<long> splits)
    {
        int count = 1;
        while (count < splits.Length && splits[count] >> 32 == splits[0] >> 32)
        {
            count++;
        }

        var nodes = new int[count];
        for (int i = 0; i < count; i++)
        {
            nodes[i] = (int)splits[i];
        }

        return nodes;
    }

    [MethodImpl(Simd.Hot)]
    private static RankCoder? CodeRanks(FlatForest forest, int[] nodes, int column, CodeTest[] tests, int firstNode)
    {
        var thresholds = new double[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            thresholds[i] = forest.Nodes[nodes[i]].Threshold;
        }

        RankCoder? coder = RankCoder.Of(forest.Nodes[nodes[0]].Feature, column, thresholds);
        for (int i = 0; coder is not null && i < nodes.Length; i++)
        {
            tests[nodes[i] - firstNode] = coder.TestOf(thresholds[i], forest.Nodes[nodes[i]].SendsMissingRight);
        }

        return coder;
    }

    private static SetCoder CodeSets(FlatForest forest, int[] nodes, int column, CodeTest[] tests, int firstNode)
    {
        // A set takes time and memory for each category, so equal splits share one, and small sets lie together.
        var keys = new long[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            FlatNode node = forest.Nodes[nodes[i]];
            keys[i] = ((long)node.Set.Count << 32) + (2L * node.Set.Word) + (node.SendsMissingRight ? 1 : 0);
        }

        Array.Sort(keys, nodes);
        var sets = new SetSplit[nodes.Length];
        var places = new int[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            FlatNode node = forest.Nodes[nodes[i]];
            places[i] = i == 0 ? 0 : places[i - 1] + (keys[i] == keys[i - 1] ? 0 : 1);
            sets[places[i]] = new SetSplit(forest.Sets.AsMemory(node.Set.Word), node.Set.Count, node.SendsMissingRight);
        }

        var coder = new SetCoder(forest.Nodes[nodes[0]].Feature, column, sets.AsSpan(0, places[^1] + 1));
        for (int i = 0; i < nodes.Length; i++)
        {
            tests[nodes[i] - firstNode] = coder.TestOf(places[i]);
        }

        return coder;
    }

    // Breadth first is an order in which the tree could have grown.
    [MethodImpl(Simd.Hot)]
    private static TreeSweep Sweep(FlatForest forest, int tree, ReadOnlySpan<CodeTest> tests)
    {
        int root = forest.Roots[tree];
        int width = forest.LeafWidth;
        var leafOfNode = new byte[forest.EndOf(tree) - root];
        var splits = new LeafSplit[leafOfNode.Length / 2];
        var values = new double[(splits.Length + 1) * width];
        for (int node = 0, count = 0; node < leafOfNode.Length; node++)
        {
            byte leaf = leafOfNode[node];
            if (forest.Leaves[root + node] is >= 0 and int firstValue)
            {
                Array.Copy(forest.Values, firstValue, values, leaf * width, width);
                continue;
            }

            int left = forest.Nodes[root + node].Left - root;
            splits[count++] = new LeafSplit(leaf, tests[node]);
            leafOfNode[left] = leaf;
            leafOfNode[left + 1] = (byte)count;
        }

        return new TreeSweep(splits, values);
    }
}

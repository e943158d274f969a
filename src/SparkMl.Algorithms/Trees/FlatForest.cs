using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A node as scoring reads it, in 16 bytes. A leaf leads to itself, so that a walk needs no test for having arrived.</summary>
/// <param name="Threshold">A greater value goes right. For categories, the bits are the place and length of the set that goes left.</param>
/// <param name="Test">The feature, and the flags below.</param>
/// <param name="Left">The left child. The right one follows it.</param>
internal readonly record struct FlatNode(double Threshold, int Test, int Left)
{
    public const int MissingGoesRight = 1 << 30;
    public const int ByCategory = 1 << 29;
    public const int MaxCategories = (1 << 20) - 1;

    public int Feature => Test & (ByCategory - 1);

    public bool SendsMissingRight => (Test & MissingGoesRight) != 0;

    /// <summary>Where a categorical node's bits start among the forest's words, and how many categories they cover.</summary>
    public (int Word, int Count) Set => ((int)((long)Threshold >> 20), (int)((long)Threshold & MaxCategories));

    public static FlatNode Leaf(int index) => new(double.PositiveInfinity, 0, index);

    public static double PackSet(int word, int count) => ((long)word << 20) | (uint)count;
}

/// <summary>Trees in one array, each breadth first, for scoring.</summary>
/// <param name="Nodes">The nodes of all trees.</param>
/// <param name="Roots">Where each tree starts.</param>
/// <param name="Leaves">For each node, where its values start, or -1 if it is no leaf.</param>
/// <param name="Values">The leaves' values.</param>
/// <param name="Sets">The bits of the categories that go left.</param>
/// <param name="LeafWidth">The values in each leaf.</param>
internal sealed record FlatForest(FlatNode[] Nodes, int[] Roots, int[] Leaves, double[] Values, long[] Sets, int LeafWidth)
{
    /// <summary>So many trees are walked in step, which hides the wait for each one's next node, and they fit the cache.</summary>
    public const int TreesAbreast = 16;

    /// <summary>The weight of each leaf's training rows, in the order of their values. Models of format 1 have none.</summary>
    public double[] Covers { get; init; } = [];

    public static FlatForest Read(StateReader state, int featureCount, int leafWidth)
    {
        double[] thresholds = state.GetArray<double>("thresholds");
        int[] tests = state.GetArray<int>("tests", thresholds.Length);
        int[] lefts = state.GetArray<int>("lefts", thresholds.Length);
        var forest = new FlatForest(
            [.. thresholds.Select((threshold, i) => new FlatNode(threshold, tests[i], lefts[i]))],
            state.GetArray<int>("roots"),
            state.GetArray<int>("leaves", thresholds.Length),
            state.GetArray<double>("values"),
            state.GetArray<long>("sets"),
            leafWidth)
        {
            Covers = state.Has("covers") ? state.GetArray<double>("covers") : [],
        };
        if (forest.Covers.Length > 0 && (long)forest.Covers.Length * leafWidth != forest.Values.Length)
        {
            throw state.Error("the covers are not one for each leaf.");
        }

        int bad = forest.FindUnsound(featureCount);
        return bad < 0 ? forest : throw state.Error($"node {bad} leads in a cycle, or outside the trees or features.");
    }

    public StateWriter Save(StateWriter state) => state
        .AddArray<double>("thresholds", Array.ConvertAll(Nodes, node => node.Threshold))
        .AddArray<int>("tests", Array.ConvertAll(Nodes, node => node.Test))
        .AddArray<int>("lefts", Array.ConvertAll(Nodes, node => node.Left))
        .AddArray<int>("roots", Roots)
        .AddArray<int>("leaves", Leaves)
        .AddArray<double>("values", Values)
        .AddArray<long>("sets", Sets)
        .AddArray<double>("covers", Covers);

    /// <summary>The features that its nodes look at. A leaf looks at the first.</summary>
    public PositionSet FeaturesRead(int width) => PositionSet.Of(width, Array.ConvertAll(Nodes, node => node.Feature));

    /// <summary>The place after a tree's last node.</summary>
    [MethodImpl(Simd.Inline)]
    public int EndOf(int tree) => tree + 1 < Roots.Length ? Roots[tree + 1] : Nodes.Length;

    /// <summary>The splits on the way to a tree's deepest leaf, which is its last node.</summary>
    [MethodImpl(Simd.Hot)]
    public int DepthOf(int tree)
    {
        int depth = 0;
        for (int child = EndOf(tree) - 1, node = child - 1; node >= Roots[tree]; node--)
        {
            if (Leaves[node] < 0 && Nodes[node].Left <= child && child <= Nodes[node].Left + 1)
            {
                child = node;
                depth++;
            }
        }

        return depth;
    }

    public TreeNode[] GetNodes(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Roots.Length, nameof(index));
        int root = Roots[index];
        var nodes = new TreeNode[EndOf(index) - root];

        // Backwards, since a split's cover is that of its children.
        for (int i = nodes.Length - 1; i >= 0; i--)
        {
            nodes[i] = Leaves[root + i] >= 0 ? DescribeLeaf(Leaves[root + i]) : DescribeSplit(Nodes[root + i], root, nodes);
        }

        return nodes;
    }

    /// <summary>Adds the leaves that a row reaches in a group of trees to its sums. Narrower leaves take the sums in turn.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> row, int firstTree, Span<double> sums)
    {
        InlineArray16<int> places = default;
        Span<int> cursors = places[..Math.Min(TreesAbreast, Roots.Length - firstTree)];
        Roots.AsSpan(firstTree, cursors.Length).CopyTo(cursors);
        FlatNode[] nodes = Nodes;
        for (int moved = 1; moved != 0;)
        {
            moved = 0;
            foreach (ref int cursor in cursors)
            {
                FlatNode node = nodes[cursor];
                int right = SideOf(node, row[node.Feature]);
                moved |= cursor ^ (node.Left + right);
                cursor = node.Left + right;
            }
        }

        int width = LeafWidth;
        double[] values = Values;
        int output = firstTree * width % sums.Length;
        foreach (int cursor in cursors)
        {
            for (int at = Leaves[cursor], end = at + width; at < end; at++)
            {
                sums[output++] += values[at];
            }

            output = output == sums.Length ? 0 : output;
        }
    }

    /// <summary>1 if a value goes right at a node, else 0.</summary>
    [MethodImpl(Simd.Inline)]
    public int SideOf(FlatNode node, double value) => (node.Test & FlatNode.ByCategory) != 0
        ? SideOfCategory(node, value)
        : (value > node.Threshold ? 1 : 0) | ((double.IsNaN(value) ? 1 : 0) & (node.Test >> 30));

    /// <summary>1 if a value goes right at a categorical node, else 0. Whatever is no category goes the way of missing values.</summary>
    [MethodImpl(Simd.Inline)]
    private int SideOfCategory(FlatNode node, double value)
    {
        (int word, int count) = node.Set;
        int category = (int)value;
        return category == value && (uint)category < count ? (int)(~Sets[word + (category >> 6)] >> category) & 1 : node.Test >> 30;
    }

    private TreeNode DescribeLeaf(int firstValue) => new()
    {
        Values = Values[firstValue..(firstValue + LeafWidth)],
        Cover = Covers.Length > 0 ? Covers[firstValue / LeafWidth] : null,
    };

    private TreeNode DescribeSplit(FlatNode node, int root, TreeNode[] described)
    {
        bool byCategory = (node.Test & FlatNode.ByCategory) != 0;
        int left = node.Left - root;
        return new TreeNode
        {
            Feature = node.Feature,
            Threshold = byCategory ? double.NaN : node.Threshold,
            CategoryGoesLeft = byCategory ? [.. Enumerable.Range(0, node.Set.Count).Select(i => SideOfCategory(node, i) == 0)] : null,
            MissingGoesLeft = !node.SendsMissingRight,
            Left = left,
            Cover = described[left].Cover + described[left + 1].Cover,
        };
    }

    // The first node that does not lie as breadth-first trees do, one after the other; or -1.
    private int FindUnsound(int featureCount)
    {
        int trees = 0;
        int promised = 0;
        for (int node = 0; node < Nodes.Length; node++)
        {
            if (node == promised && trees < Roots.Length && Roots[trees] == node)
            {
                trees++;
                promised++;
            }

            if (node >= promised || !IsSound(node, promised, featureCount))
            {
                return node;
            }

            promised += Leaves[node] < 0 ? 2 : 0;
        }

        return trees == Roots.Length ? -1 : Nodes.Length;
    }

    private bool IsSound(int index, int nextChild, int featureCount)
    {
        FlatNode node = Nodes[index];
        if (Leaves[index] >= 0)
        {
            return node == FlatNode.Leaf(index) && Leaves[index] <= Values.Length - LeafWidth;
        }

        bool setFits = (node.Test & FlatNode.ByCategory) == 0
            || (node.Set is ( >= 0 and int word, int count) && word + ((count + 63L) / 64) <= Sets.Length);
        return node.Test >= 0 && node.Feature < featureCount && node.Left == nextChild && node.Left < Nodes.Length - 1 && setFits;
    }
}

using System.Runtime.CompilerServices;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A node as scoring reads it, in 16 bytes. A leaf leads to itself, so that a walk needs no test for having arrived.</summary>
/// <param name="Threshold">A greater value goes right. For categories, the bits are the place and length of the set that goes left.</param>
/// <param name="Test">The feature, and the flags below.</param>
/// <param name="Left">The left child. The right one follows it.</param>
internal readonly record struct FlatNode(double Threshold, int Test, int Left)
{
    public const int MissingGoesRight = 1 << 30;
    public const int ByCategory = 1 << 29;

    public int Feature => Test & (ByCategory - 1);

    /// <summary>Where a categorical node's bits start among the forest's words, and how many categories they cover.</summary>
    public (int Word, int Count) Set => ((int)((long)Threshold >> 20), (int)((long)Threshold & ((1 << 20) - 1)));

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

    public static FlatForest Of(IEnumerable<GrownTree> trees, FeatureBins[] bins, int leafWidth)
    {
        (List<FlatNode> nodes, List<int> roots, List<int> leaves, List<double> values, List<long> sets) = ([], [], [], [], []);
        foreach (GrownTree tree in trees)
        {
            roots.Add(nodes.Count);
            for (int i = 0; i < tree.Features.Length; i++)
            {
                bool isLeaf = tree.Features[i] < 0;
                leaves.Add(isLeaf ? values.Count + tree.Next[i] : -1);
                nodes.Add(isLeaf
                    ? new FlatNode(double.PositiveInfinity, 0, nodes.Count)
                    : Branch(tree.Features[i], bins[tree.Features[i]], tree.LeftOf(i), roots[^1] + tree.Next[i], sets));
            }

            values.AddRange(tree.Values);
        }

        return new FlatForest([.. nodes], [.. roots], [.. leaves], [.. values], [.. sets], leafWidth);
    }

    public static FlatForest Read(StateReader state, int featureCount, int leafWidth)
    {
        double[] thresholds = state.GetArray<double>("thresholds");
        (int[] tests, int[] lefts) = (state.GetArray<int>("tests", thresholds.Length), state.GetArray<int>("lefts", thresholds.Length));
        var forest = new FlatForest(
            [.. thresholds.Select((threshold, i) => new FlatNode(threshold, tests[i], lefts[i]))],
            state.GetArray<int>("roots"),
            state.GetArray<int>("leaves", thresholds.Length),
            state.GetArray<double>("values"),
            state.GetArray<long>("sets"),
            leafWidth);
        int bad = Enumerable.Range(0, thresholds.Length).FirstOrDefault(node => !forest.IsSound(node, featureCount), -1);
        return bad < 0 && forest.Roots.All(root => (uint)root < thresholds.Length)
            ? forest
            : throw state.Error($"{(bad < 0 ? "a root" : $"node {bad}")} leads in a cycle, or outside the trees or features.");
    }

    public StateWriter Save(StateWriter state) => state
        .AddArray<double>("thresholds", Array.ConvertAll(Nodes, node => node.Threshold))
        .AddArray<int>("tests", Array.ConvertAll(Nodes, node => node.Test))
        .AddArray<int>("lefts", Array.ConvertAll(Nodes, node => node.Left))
        .AddArray<int>("roots", Roots)
        .AddArray<int>("leaves", Leaves)
        .AddArray<double>("values", Values)
        .AddArray<long>("sets", Sets);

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
                double value = row[node.Feature];
                int right = (node.Test & FlatNode.ByCategory) != 0
                    ? SideOfCategory(node, value)
                    : (value > node.Threshold ? 1 : 0) | ((double.IsNaN(value) ? 1 : 0) & (node.Test >> 30));
                moved |= cursor ^ (node.Left + right);
                cursor = node.Left + right;
            }
        }

        (int width, double[] values) = (LeafWidth, Values);
        for (int i = 0, output = firstTree * width % sums.Length; i < cursors.Length; i++, output = output == sums.Length ? 0 : output)
        {
            for (int at = Leaves[cursors[i]], end = at + width; at < end; at++)
            {
                sums[output++] += values[at];
            }
        }
    }

    /// <summary>1 if a value goes right at a categorical node, else 0. Whatever is no category goes the way of missing values.</summary>
    [MethodImpl(Simd.Inline)]
    public int SideOfCategory(FlatNode node, double value)
    {
        ((int word, int count), int category) = (node.Set, (int)value);
        return category == value && (uint)category < count ? (int)(~Sets[word + (category >> 6)] >> category) & 1 : node.Test >> 30;
    }

    private static FlatNode Branch(int feature, FeatureBins bins, BinSet left, int leftChild, List<long> sets)
    {
        int test = feature | (left.Contains(bins.Missing) ? 0 : FlatNode.MissingGoesRight);
        if (bins.Categories > 0)
        {
            int word = sets.Count;
            sets.AddRange(left[..((bins.Categories + 63) / 64)]);
            return new FlatNode(FlatNode.PackSet(word, bins.Categories), test | FlatNode.ByCategory, leftChild);
        }

        int onLeft = 0;
        while (onLeft < bins.Missing && left.Contains(onLeft))
        {
            onLeft++;
        }

        // Parting the missing values from all others is always found with the others on the left.
        return new FlatNode(onLeft > bins.Edges.Length ? double.PositiveInfinity : bins.Edges[onLeft - 1], test, leftChild);
    }

    private bool IsSound(int index, int featureCount)
    {
        FlatNode node = Nodes[index];
        if (Leaves[index] >= 0)
        {
            return node == new FlatNode(double.PositiveInfinity, 0, index) && Leaves[index] <= Values.Length - LeafWidth;
        }

        bool setFits = (node.Test & FlatNode.ByCategory) == 0
            || (node.Set is ( >= 0 and int word, int count) && word + ((count + 63L) / 64) <= Sets.Length);
        return node.Test >= 0 && node.Feature < featureCount && node.Left > index && node.Left < Nodes.Length - 1 && setFits;
    }
}

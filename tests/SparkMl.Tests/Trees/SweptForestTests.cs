namespace SparkMl.Tests;

public class SweptForestTests
{
    private const int Width = 5;
    private const int FirstOfCategories = 3;
    private const int RowCount = 300;

    private static readonly double[] Oddities =
        [double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MaxValue, double.MinValue, double.Epsilon, -0.0, 0, 1e300];

    [Theory]
    [InlineData(Storage.Doubles, 31, 1, 1)]
    [InlineData(Storage.Doubles, 256, 1, 1)]
    [InlineData(Storage.Floats, 64, 1, 3)]
    [InlineData(Storage.Bytes, 31, 3, 0)]
    [InlineData(Storage.Sparse, 20, 2, 0)]
    public void Blocks_of_rows_get_the_very_sums_of_a_plain_walk(Storage storage, int leaves, int leafWidth, int scores)
    {
        var random = new Random(leaves);

        // Skewed, and more than a byte can rank.
        double[] thresholds = [.. Oddities, .. Make.Values(400, i => i % 3 == 0 ? i / 3 : Math.Exp(4 * random.Normal()) - 1)];
        TreeEnsemble trees = Grow(random, 41, leaves, leafWidth, scores, thresholds);
        double Draw(int row, int feature) => (random.Next(6), random.GetItems(thresholds, 1)[0]) switch
        {
            (0, _) => random.GetItems(Oddities, 1)[0],
            ( > 1, _) when feature >= FirstOfCategories => random.Next(-1, feature == FirstOfCategories ? 70 : 3100),
            (2, double near) => Math.BitIncrement(near),
            (3, double near) => Math.BitDecrement(near),
            (_, double near) => near,
        };

        NumericColumn vectors = Store([.. Make.Rows(RowCount, Width, Draw).SelectMany(row => row)], storage);
        AssertSweptAsWalked(trees, vectors);
    }

    [Theory]
    [InlineData(5.0)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity, double.NaN)]
    [InlineData(double.MinValue, double.MaxValue)]
    [InlineData(-double.Epsilon, -0.0, 0.0, double.Epsilon)]
    public void Thresholds_that_span_no_grid_are_ranked_exactly(params double[] thresholds)
    {
        var random = new Random(1);
        double[] values = random.GetItems<double>([.. Oddities, -double.Epsilon, 5, 6], RowCount * Width);

        AssertSweptAsWalked(Grow(random, 9, 12, 1, 1, thresholds), NumericColumn.Of(values, Width));
    }

    [Fact]
    public void Equal_splits_of_categories_are_coded_once()
    {
        var builder = new TreeModelBuilder(Field.Vector("features", Width), leafWidth: 1, baseScores: [0]);
        for (int tree = 0; tree < 200; tree++)
        {
            bool[] goesLeft = [.. Enumerable.Range(0, 100).Select(category => category % 5 == tree % 5)];
            builder.AddSplit(0, goesLeft, missingGoesLeft: tree % 2 == 0, gain: 1);
            builder.AddLeaf([tree], cover: 1);
            builder.AddLeaf([-tree * tree], cover: 1);
        }

        TreeEnsemble trees = builder.Build(BoostingHistory.None);

        SweptGroup.Of(trees.Forest, 0, 200, turns: 1)!.Columns.Should().Be(sizeof(uint));
        AssertSweptAsWalked(trees, NumericColumn.Of(Make.Values(RowCount * Width, i => i % 103), Width));
    }

    [Fact]
    public void Short_jobs_and_few_rows_and_trees_of_more_leaves_than_a_byte_numbers_are_walked()
    {
        NumericColumn vectors = NumericColumn.Of(new double[RowCount * Width], Width);
        SweptForest Swept(int leaves) => Grow(new Random(1), 8, leaves, 1, 1, [1, 2]).Swept;

        Swept(256).IsWorthPreparing.Should().BeFalse();
        Swept(256).Suits(vectors).Should().BeTrue();
        Swept(256).Suits(vectors.Slice(0, 1)).Should().BeFalse();
        Swept(257).Suits(vectors).Should().BeFalse();
    }

    private static void AssertSweptAsWalked(TreeEnsemble trees, NumericColumn vectors)
    {
        TreeNode[][] nodes = [.. Enumerable.Range(0, trees.Forest.Roots.Length).Select(trees.Forest.GetNodes)];
        double[] expected = [.. vectors.ToArray().Chunk(Width).SelectMany(row => Walk(trees, nodes, row))];
        trees.Swept.Expect(1_000_000);
        trees.Swept.IsWorthPreparing.Should().BeTrue();
        trees.Swept.Suits(vectors).Should().BeTrue();
        foreach (SimdWidth width in new[] { SimdWidth.Bits256, SimdWidth.Bits512 })
        {
            var sums = new double[expected.Length];
            trees.Score(vectors, sums, new Cpu(2, width));
            sums.Should().Equal(expected);
        }
    }

    private static double[] Walk(TreeEnsemble trees, TreeNode[][] nodes, double[] row)
    {
        double[] sums = trees.IsBoosted ? [.. trees.BaseScores] : new double[trees.Outputs];
        int output = 0;
        foreach (TreeNode[] tree in nodes)
        {
            TreeNode node = tree[0];
            while (node.Left >= 0)
            {
                node = tree[node.Left + (GoesLeft(node, row[node.Feature]) ? 0 : 1)];
            }

            foreach (double value in node.Values)
            {
                sums[output++ % sums.Length] += value;
            }
        }

        return sums;
    }

    private static bool GoesLeft(TreeNode node, double value) => node.CategoryGoesLeft switch
    {
        null when !double.IsNaN(value) => !(value > node.Threshold),
        { } sides when double.IsInteger(value) && value >= 0 && value < sides.Count => sides[(int)value],
        _ => node.MissingGoesLeft,
    };

    private static NumericColumn Store(double[] values, Storage storage) => storage switch
    {
        Storage.Bytes => NumericColumn.Of(Array.ConvertAll(values, byte.CreateSaturating), Width),
        Storage.Floats => NumericColumn.Of(Array.ConvertAll(values, value => (float)value), Width),
        Storage.Doubles => NumericColumn.Of(values, Width),
        _ => NumericColumn.Sparse(
            Width,
            [.. Enumerable.Range(0, RowCount + 1).Select(row => 2 * row)],
            [.. Enumerable.Range(0, 2 * RowCount).Select(i => i % 2 == 0 ? 1 : 2 + (i % 3))],
            values[..(2 * RowCount)]),
    };

    // Lopsided random trees, of which the second is a lone leaf.
    private static TreeEnsemble Grow(Random random, int count, int leaves, int leafWidth, int scores, double[] thresholds)
    {
        var builder = new TreeModelBuilder(Field.Vector("features", Width), leafWidth, Make.Values(scores, _ => random.Normal()));
        bool[] sides = random.GetItems([true, false], 4000);
        for (int tree = 0; tree < count; tree++)
        {
            var leavesBelow = new Queue<int>([tree == 1 ? 1 : leaves]);
            while (leavesBelow.TryDequeue(out int below))
            {
                if (below == 1)
                {
                    builder.AddLeaf(Make.Values(leafWidth, _ => random.Normal()), cover: 1);
                    continue;
                }

                int feature = random.Next(Width);
                if (feature < FirstOfCategories)
                {
                    builder.AddSplit(feature, random.GetItems(thresholds, 1)[0], random.Next(2) == 0, gain: 1);
                }
                else
                {
                    int categories = random.Next(feature > FirstOfCategories && random.Next(20) == 0 ? 3000 : 70);
                    builder.AddSplit(feature, sides.AsSpan(random.Next(1000), categories), random.Next(2) == 0, gain: 1);
                }

                int left = random.Next(1, below);
                leavesBelow.Enqueue(left);
                leavesBelow.Enqueue(below - left);
            }
        }

        return builder.Build(BoostingHistory.None);
    }
}

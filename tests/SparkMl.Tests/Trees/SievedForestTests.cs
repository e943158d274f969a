namespace SparkMl.Tests;

public class SievedForestTests
{
    private const int Categories = 70;

    private static readonly double[] Thresholds = [double.NegativeInfinity, -1, -0.0, 0, 0.5, 1, 2, 3, 7, double.PositiveInfinity];
    private static readonly double[] Values = [.. Thresholds, double.NaN, -5, 0.25, 1.5, 9, 63, 64, Categories - 1, Categories, 1e300];

    [Theory]
    [InlineData(40, 1, 1)]
    [InlineData(33, 1, 3)]
    [InlineData(16, 3, 3)]
    public void A_sieve_adds_the_leaves_that_a_walk_reaches(int trees, int leafWidth, int outputs)
    {
        var random = new Random(trees);
        FlatForest forest = Grow(random, trees, leafWidth, mostLeaves: 32);
        var sieved = new SievedForest(forest);

        sieved.IsUsable.Should().BeTrue();
        for (int i = 0; i < 300; i++)
        {
            double[] row = random.GetItems(Values, 3);
            var walked = new double[outputs];
            var sums = new double[outputs];
            for (int tree = 0; tree < trees; tree += FlatForest.TreesAbreast)
            {
                forest.Add(row, tree, walked);
            }

            sieved.Add(row, sums);
            Assert.Equal(walked, sums);
        }
    }

    [Fact]
    public void Trees_with_more_leaves_than_bits_are_walked() =>
        new SievedForest(Grow(new Random(1), trees: 40, leafWidth: 1, mostLeaves: 33)).IsUsable.Should().BeFalse();

    // The first tree has the most leaves, and the second only one.
    private static FlatForest Grow(Random random, int trees, int leafWidth, int mostLeaves)
    {
        List<FlatNode> nodes = [];
        List<int> roots = [];
        List<int> leaves = [];
        int values = 0;
        for (int tree = 0; tree < trees; tree++)
        {
            roots.Add(nodes.Count);
            int splits = tree switch { 0 => mostLeaves - 1, 1 => 0, _ => random.Next(mostLeaves) };
            for (int end = nodes.Count + 1; nodes.Count < end;)
            {
                bool isSplit = splits > 0 && (nodes.Count == end - 1 || random.Next(3) > 0);
                nodes.Add(isSplit ? Split(random, end) : FlatNode.Leaf(nodes.Count));
                leaves.Add(isSplit ? -1 : values);
                values += isSplit ? 0 : leafWidth;
                end += isSplit ? 2 : 0;
                splits -= isSplit ? 1 : 0;
            }
        }

        long[] sets = [.. Enumerable.Range(0, 8).Select(_ => random.NextInt64())];
        return new([.. nodes], [.. roots], [.. leaves], [.. Enumerable.Range(0, values).Select(_ => random.NextDouble())], sets, leafWidth);
    }

    private static FlatNode Split(Random random, int left)
    {
        int test = random.Next(3) | (random.Next(2) * FlatNode.MissingGoesRight);
        return random.Next(3) == 0
            ? new(FlatNode.PackSet(random.Next(7), 1 + random.Next(Categories)), test | FlatNode.ByCategory, left)
            : new(Thresholds[random.Next(Thresholds.Length)], test, left);
    }
}

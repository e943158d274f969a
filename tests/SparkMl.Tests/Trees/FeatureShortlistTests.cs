namespace SparkMl.Tests;

/// <summary>Scores lie within their rounding of the exact ones, and the features that they leave give the split of all.</summary>
public class FeatureShortlistTests
{
    private const int Categorical = 9;

    [Theory]
    [InlineData(2, 32, 1)]
    [InlineData(3, 39, 1)]
    [InlineData(10, 40, 3)]
    [InlineData(4, 255, 3)]
    public void Scores_are_within_their_rounding_of_a_plain_loops(int classes, int mostBins, int minInstances)
    {
        TreeProblem problem = Problem(classes, mostBins, minInstances);
        for (int seed = 0; seed < 12; seed++)
        {
            (double[][] rows, RowEntry[] entries, double[] totals) = Node(problem, seed);
            HistogramLayout layout = problem.LayoutOf(problem.Candidates);
            var bins = new DenseBins(Make.Column(rows), alsoByFeature: seed % 4 < 2, Cpu.Serial);

            using var counts = new ClassCounts(bins, entries, layout, totals);

            foreach (int feature in (int[])[0, 1, 2, 3, 4, 30])
            {
                double exact = GreatestScore(entries, row => rows[row][feature], problem.Bins.BinCounts[feature] - 1, minInstances);
                ((double)counts.GreatestScore(feature, minInstances)).Should().BeApproximately(exact, exact * counts.Rounding);
            }
        }
    }

    [Theory]
    [InlineData(2, 32, 1)]
    [InlineData(3, 32, 3)]
    [InlineData(10, 100, 1)]
    public void The_features_that_are_left_give_the_split_of_all(int classes, int mostBins, int minInstances)
    {
        TreeProblem problem = Problem(classes, mostBins, minInstances);
        HistogramLayout layout = problem.LayoutOf(problem.Candidates);
        int kept = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            (double[][] rows, RowEntry[] entries, double[] totals) = Node(problem, seed);
            var bins = new DenseBins(Make.Column(rows), alsoByFeature: false, Cpu.Serial);
            var whole = new GrowingNode(0, 0, GrowingNode.RootKey, totals, NodeScale.Unit);
            var narrowed = new GrowingNode(0, 0, GrowingNode.RootKey, totals, NodeScale.Unit);
            bins.Add(new NodeRows(entries), layout, whole.StartHistogram(layout).Span);
            using var counts = new ClassCounts(bins, entries, layout, totals);

            FeatureShortlist.Measure(problem, narrowed, layout, counts);

            kept += narrowed.Layout!.Features.Length;
            Search(problem, narrowed).Should().Be(Search(problem, whole));
        }

        kept.Should().BeLessThan(200 * layout.Features.Length / 3);
    }

    [Fact]
    public void Other_sums_and_too_many_draws_do_not_fit()
    {
        var layout = new HistogramLayout([0], [2], new BinShape(Classes: 2, HasCount: false));

        ClassCounts.Fit(layout, [1, 1e9]).Should().BeTrue();
        ClassCounts.Fit(layout, [1e9, 1e9]).Should().BeFalse();
        ClassCounts.Fit(new HistogramLayout([0], [2], new BinShape(Classes: 0, HasCount: false)), [1, 1]).Should().BeFalse();
    }

    private static TreeProblem Problem(int classes, int mostBins, int minInstances)
    {
        int[] bins = [mostBins, 1, 8, 7, 17, Categorical, .. Enumerable.Repeat(5, 25)];
        FeatureBins[] features = [.. bins.Select(count => new FeatureBins(new double[count - 1], count == Categorical ? count : 0, 0))];
        var list = new ClassList(Make.Values(classes, i => i));
        return new TreeProblem(new DenseBinner("x", features), new GiniObjective(), new DepthWiseGrowth(), list)
        {
            MinInstances = minInstances,
            Candidates = [.. Enumerable.Range(0, bins.Length)],
        };
    }

    // Few rows tie exactly, and large counts that differ a little tie nearly. Every other node has missing values.
    private static (double[][] Rows, RowEntry[] Entries, double[] Totals) Node(TreeProblem problem, int seed)
    {
        var random = new Random(seed);
        int[] binCounts = problem.Bins.BinCounts;
        int classes = problem.Shape.Classes;
        int heavy = seed % 3 == 0 ? 65_000 : 0;
        double[][] rows = Make.Rows(2 + (seed * 7 % 60), binCounts.Length, (_, i) => random.Next(binCounts[i] - (seed % 2)));
        RowEntry[] entries =
            [.. rows.Select((_, row) => new RowEntry(row, (ushort)random.Next(classes), (ushort)(heavy + random.Next(1, 4))))];
        return (rows, entries, Make.Values(classes, lane => entries.Where(entry => entry.Lane == lane).Sum(entry => entry.Count)));
    }

    private static double GreatestScore(RowEntry[] entries, Func<int, double> binOf, int missing, int leastDraws)
    {
        double Score(IEnumerable<RowEntry> side)
        {
            double[] draws = [.. side.GroupBy(entry => entry.Lane).Select(ofClass => (double)ofClass.Sum(entry => entry.Count))];
            return draws.Sum() < leastDraws ? double.NegativeInfinity : draws.Sum(count => count * count) / draws.Sum();
        }

        double greatest = 0;
        foreach (double last in entries.Select(entry => binOf(entry.Row)).Append(0).Distinct())
        {
            foreach (bool missingGoesLeft in (bool[])[false, true])
            {
                ILookup<bool, RowEntry> sides =
                    entries.ToLookup(entry => binOf(entry.Row) == missing ? missingGoesLeft : binOf(entry.Row) <= last);
                greatest = Math.Max(greatest, Score(sides[true]) + Score(sides[false]));
            }
        }

        return greatest;
    }

    private static string Search(TreeProblem problem, GrowingNode node)
    {
        problem.Objective.Search(problem, node, SearchGoal.Split);
        node.ReleaseHistogram();
        return node.Split is { } split ? $"{split.Feature} {split.FoundGain:R} {string.Join(' ', split.LeftTotals)}" : "none";
    }
}

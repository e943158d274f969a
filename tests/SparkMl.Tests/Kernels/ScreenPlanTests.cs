namespace SparkMl.Tests;

public class ScreenPlanTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(60)]
    public void Wide_rows_near_a_few_axes_are_coded_on_those_and_stay_exact(int k)
    {
        var random = new Random(k);
        double[][] axes = Make.Rows(24, 301, (axis, _) => random.Normal() / (1 + (axis / 3.0)));
        double[][] weights = Make.Rows(3040, axes.Length, (_, _) => random.Normal());
        double[][] all = Make.Rows(weights.Length, 301, (row, position) =>
            (float)((0.02 * random.Normal()) + axes.Select((axis, i) => axis[position] * weights[row][i]).Sum()));
        NumericColumn rows = NumericColumn.Compact([.. all[..3000].SelectMany(row => row)], 301);

        foreach (Distance distance in new[] { Distance.Euclidean, Distance.Cosine })
        {
            ScreenPlan plan = ScreenPlan.For(rows, distance, Cpu.Serial);

            plan.Codes[^1].Dimensions.Should().BeLessThan(64);
            plan.Coded.Gain.Should().BeApproximately(1, 1e-3);
            AssertExact(rows, all[..3000], all[2990..], k, distance, plan);
        }
    }

    [Theory]
    [InlineData(0, "Bytes")]
    [InlineData(30, "Shorts")]
    public void The_code_is_finer_the_farther_apart_clusters_lie(double spacing, string kind)
    {
        var random = new Random(1);
        double[][] centers = Make.Rows(3, 64, (_, _) => spacing * random.Normal());
        double[][] rows = Make.Rows(4000, 64, (row, position) => centers[row % 3][position] + random.Normal());
        NumericColumn column = Make.Column(rows);
        ScreenPlan plan = ScreenPlan.For(column, Distance.Euclidean, Cpu.Serial);

        plan.Codes[^1].Kind.ToString().Should().Be(BytePairs.IsFast ? kind : "Floats");
        plan.Codes[^1].Dimensions.Should().Be(64);
        AssertExact(column, rows, rows[..8], k: 5, Distance.Euclidean, plan);
    }

    [Fact]
    public void Every_kind_of_code_is_exact_with_and_without_a_short_one_before_it()
    {
        var random = new Random(2);
        double[][] all = Make.Rows(930, 210, (_, position) => random.Next(-4, 5) / (1.0 + (position / 4)));
        NumericColumn rows = Make.Column(all[..900]);
        var space = new ScreenSpace(rows, Distance.Euclidean);
        foreach (CodeKind kind in Enum.GetValues<CodeKind>())
        {
            ScreenPlan plain = ScreenPlan.Plain(space, kind);
            AssertExact(rows, all[..900], all[890..], k: 4, Distance.Euclidean, plain);
            AssertExact(rows, all[..900], all[890..], k: 4, Distance.Euclidean, plain with { Codes = [new(kind, 21), plain.Codes[0]] });
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void Radii_that_are_too_small_just_enough_or_too_large_change_no_answer(int k)
    {
        var random = new Random(k);
        double[][] all = Make.Rows(660, 12, (row, _) => row % 50 == 0 ? 0 : random.Next(-2, 3) / 10.0);
        NumericColumn rows = Make.Column(all[..600]);
        double[][] queries = all[590..];
        foreach (Distance distance in new[] { Distance.Euclidean, Distance.Cosine })
        {
            (int, double Distance)[] expected = [.. queries.SelectMany(query => DirectSearch.Nearest(all[..600], query, k, distance))];
            double[] radii = Make.Values(queries.Length, query =>
            {
                double enough = expected[(query * k) + k - 1].Distance;
                double[] choices = [0, 0.9 * enough, Math.Max(0, Math.BitDecrement(enough)), enough, 2 * enough, 1e150];
                return choices[query % choices.Length];
            });
            var neighbors = new int[expected.Length];
            var distances = new double[expected.Length];

            ScreenedSearch.Create(rows, distance, Cpu.Serial)
                .Search(Make.Column(queries), radii, new Neighbors(k, neighbors, distances), Cpu.Serial, batchSize: 16);

            neighbors.Zip(distances).Should().Equal(expected);
        }
    }

    private static void AssertExact(NumericColumn column, double[][] rows, double[][] queries, int k, Distance distance, ScreenPlan plan)
    {
        (int, double)[] expected = [.. queries.SelectMany(query => DirectSearch.Nearest(rows, query, k, distance))];
        var search = new ScreenedSearch(column, distance, plan, Cpu.Default);
        foreach (SimdWidth width in Enum.GetValues<SimdWidth>())
        {
            var neighbors = new int[expected.Length];
            var distances = new double[expected.Length];
            search.Search(Make.Column(queries), new Neighbors(k, neighbors, distances), new Cpu(2, width), batchSize: 16);
            neighbors.Zip(distances).Should().Equal(expected);
        }
    }
}

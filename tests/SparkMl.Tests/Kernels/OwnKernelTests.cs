using static SparkMl.Tests.OwnKernels;

namespace SparkMl.Tests;

public class OwnKernelTests
{
    private static readonly Func<Random, int, double>[] Shapes =
    [
        (random, _) => random.Normal(),
        (random, _) => random.Next(3),
        (random, _) => random.Next(-4_000_000, 4_000_000),
        (random, _) => random.Next(4) / 10.0,
        (random, row) => (row % 3 * 1e9) + random.NextDouble(),
        (random, row) => random.Normal() * (row % 7 == 5 ? 1e40 : 1),
        (random, _) => random.Normal() * 1e-14,
        (random, _) => random.Normal() * Math.Pow(10, random.Next(-40, 40)),
    ];

    public static TheoryData<string> Names => [.. All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_own_distance_finds_what_its_plain_loop_finds_at_every_width(string name)
    {
        (Distance distance, Func<double[], double[], double> plain, bool hasIndex) = All[name];
        var random = new Random(1);
        foreach (Func<Random, int, double> shape in Shapes)
        {
            foreach ((int count, int width, int k) in new[] { (4200, 2, 3), (301, 37, 1), (1990, 5, 110), (1, 3, 1) })
            {
                double[][] rows = Make.Rows(count, width, (row, _) => shape(random, row));
                double[][] queries = [.. Make.Rows(9, width, (row, _) => shape(random, row)), rows[^1]];
                var index = new NeighborIndex(Make.Column(rows), distance);

                (index.RowSearch is RowScan).Should().Be(!hasIndex);
                AssertFinds(index, queries, k, query => Smallest(rows.Select(row => plain(query, row)), k));
            }
        }
    }

    [Fact]
    public void An_own_selection_gets_the_exact_built_in_distances()
    {
        var random = new Random(2);
        double[][] rows = Make.Rows(1203, 11, (row, _) => row == 4 ? 0 : random.Normal());
        double[][] queries = [.. Make.Rows(18, 11, (_, _) => random.Normal()), rows[4]];
        foreach (Distance distance in DirectSearch.Distances)
        {
            var index = new NeighborIndex(Make.Column(rows), distance, EveryRow);
            AssertFinds(index, queries, rows.Length, query => DirectSearch.Nearest(rows, query, rows.Length, distance));
        }
    }

    [Fact]
    public void A_tree_of_three_levels_is_exact()
    {
        var random = new Random(3);
        double[] values = Make.Values(270_001, _ => random.Normal());
        var index = new NeighborIndex(NumericColumn.Of(values), Chebyshev);

        AssertFinds(index, [[0], [-9], [2.5], [9]], 70, query => Smallest(values.Select(x => Math.Abs(query[0] - x)), 70));
    }

    [Theory]
    [InlineData("chebyshev")]
    [InlineData("weighted")]
    public void Many_queries_among_long_rows_drop_out_early_without_a_loss(string name)
    {
        (Distance distance, Func<double[], double[], double> plain, _) = All[name];
        var random = new Random(7);
        double[][] vectors = Make.Rows(400, 150, (row, position) => (row % 5 * (position % 7)) + random.Normal());
        double[][] rows = vectors[..300];
        var index = new NeighborIndex(Make.Column(rows), distance);

        AssertFinds(index, vectors[300..], 4, query => Smallest(rows.Select(row => plain(query, row)), 4));
    }

    [Theory]
    [InlineData("chebyshev")]
    [InlineData("cubes")]
    public void Values_beyond_floats_and_totals_beyond_doubles_are_searched_exactly(string name)
    {
        (Distance distance, Func<double[], double[], double> plain, _) = All[name];
        double[] values = [0, 1, 5e-324, 1e-200, 1e30, -1e39, 1e150, -1e150];
        var random = new Random(8);
        double[][] rows = Make.Rows(500, 3, (_, _) => values[random.Next(values.Length)]);
        var index = new NeighborIndex(Make.Column(rows), distance);

        AssertFinds(index, [[0, 0, 0], [1, 0, 1], .. rows[..10]], 90, query => Smallest(rows.Select(row => plain(query, row)), 90));
    }

    [Fact]
    public void A_distance_that_measures_blocks_is_not_asked_for_pairs()
    {
        var random = new Random(9);
        double[][] rows = Make.Rows(1300, 2, (_, _) => random.Normal());
        var index = new NeighborIndex(Make.Column(rows), new BlocksOnly());

        AssertFinds(index, rows[..5], 3, query => DirectSearch.Nearest(rows, query, 3, Distance.Manhattan));
    }

    [Fact]
    public void Sparse_rows_give_what_dense_ones_give()
    {
        var random = new Random(4);
        double[][] rows = Make.Rows(60, 1500, (_, _) => random.Next(100) == 0 ? random.Normal() : 0);
        foreach ((Distance distance, Func<double[], double[], double> plain, _) in All.Values)
        {
            var index = new NeighborIndex(NonZeros.Compress(Make.Column(rows)), distance);
            AssertFinds(index, rows[..4], 5, query => Smallest(rows.Select(row => plain(query, row)), 5));
        }
    }

    [Fact]
    public void A_block_of_any_length_is_measured_as_its_rows_are()
    {
        var random = new Random(5);
        foreach (Distance distance in DirectSearch.Distances.Concat(All.Values.Select(own => own.Distance)))
        {
            for (int count = 0; count <= 9; count++)
            {
                double[] query = Make.Values(13, _ => random.Normal());
                double[] rows = Make.Values(13 * count, _ => random.Normal());
                var distances = new double[count];
                distance.MeasureBlock(query, rows, distances);

                distances.Should().Equal(rows.Chunk(13).Select(row => distance.Measure(query, row)));
            }

            distance.Invoking(it => it.MeasureBlock([1, 2], [1, 2, 3], new double[2])).Should().Throw<ArgumentOutOfRangeException>();
        }
    }

    [Fact]
    public void A_rounding_error_below_zero_counts_as_zero()
    {
        double[][] rows = Make.Rows(2500, 1, (row, _) => row is 7 or 2400 ? -2e-16 : row == 3 ? 0 : 1);
        foreach (Selection selection in new[] { Selection.TopK, Selection.ArgSort, EveryRow })
        {
            var index = new NeighborIndex(Make.Column(rows), new Measuring((_, b) => b[0]), selection);
            AssertFinds(index, [[0]], 4, _ => [(3, 0), (7, 0), (2400, 0), (0, 1)]);
        }

        var indexed = new NeighborIndex(Make.Column([[1], [0], [0]]), new Named<Shifted>("shifted", new Shifted(-2e-16)));
        AssertFinds(indexed, [[0]], 2, _ => [(1, 0), (2, 0)]);
    }

    [Theory]
    [InlineData(-1e-6)]
    [InlineData(double.NaN)]
    public void A_negative_distance_or_NaN_is_an_error_that_names_the_row(double bad)
    {
        NumericColumn rows = Make.Column(Make.Rows(2500, 1, (row, _) => row == 2400 ? 0 : 1));
        var plain = new NeighborIndex(rows, new Measuring((_, b) => b[0] == 0 ? bad : 1));
        var indexed = new NeighborIndex(rows.Slice(2400, 1), new Named<Shifted>("shifted", new Shifted(bad)));

        plain.Invoking(it => it.Search(rows.Slice(0, 5), 1)).Should().Throw<BadDataException>().WithMessage("*'plain' gave*row 2,401.");
        indexed.Invoking(it => it.CreateSearcher(1).Search([0])).Should().Throw<BadDataException>().WithMessage("*'shifted' gave*row 1.");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_first_query_with_a_bad_distance_names_its_row_on_any_threads(int threads)
    {
        NumericColumn rows = Make.Column(Make.Rows(2500, 1, (row, _) => row));
        var index = new NeighborIndex(rows, new Measuring((a, b) => a[0] == b[0] ? double.NaN : 1));

        index.Invoking(it => it.Search(Make.Column([[2400], [5]]), 1, new Cpu(threads)))
            .Should().Throw<BadDataException>().WithMessage("*row 2,401.");
    }

    [Theory]
    [InlineData(new[] { 2, 0, 2 }, "gave position 2 twice")]
    [InlineData(new[] { 0, 1, 4 }, "gave position 4")]
    [InlineData(new[] { -7, 1, 2 }, "gave position -7")]
    [InlineData(new[] { 0, 1 }, "left place 2 empty or gave -1 there")]
    public void A_selection_that_repeats_or_invents_a_position_is_an_error(int[] given, string fault)
    {
        NumericColumn rows = Make.Column([[1], [2], [3], [4]]);
        var index = new NeighborIndex(rows, selection: new Picking((_, positions) => given.CopyTo(positions)));
        string message = $"The selection 'picky' {fault}, but it must give 3 different positions from 0 to 3.";

        index.Invoking(it => it.Search(rows, 3)).Should().Throw<BadDataException>().WithMessage(message);
        index.Invoking(it => it.CreateSearcher(3).Search([1])).Should().Throw<BadDataException>().WithMessage(message);
    }

    [Fact]
    public void The_built_in_selections_keep_the_index()
    {
        foreach (Selection selection in new[] { Selection.ArgPartition, Selection.ArgSort })
        {
            NeighborIndex.LeastBytes(1000, 50, 50_000, Distance.Euclidean, selection)
                .Should().Be(NeighborIndex.LeastBytes(1000, 50, 50_000, Distance.Euclidean, Selection.TopK)).And.BePositive();
        }
    }

    [Fact]
    public void Single_queries_allocate_nothing()
    {
        var random = new Random(6);
        double[][] rows = Make.Rows(3000, 6, (_, _) => random.Normal());
        foreach (Distance distance in new[] { Chebyshev, Canberra })
        {
            NeighborSearcher searcher = new NeighborIndex(Make.Column(rows), distance).CreateSearcher(5);
            searcher.Search(rows[0]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            searcher.Search(rows[1]);

            (GC.GetAllocatedBytesForCurrentThread() - before).Should().Be(0);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    [InlineData(4096)]
    public void Scores_and_totals_enclose_each_other_when_all_values_round_one_way(int width)
    {
        AssertEnclosed<SummedGaps>(width);
        AssertEnclosed<LargestGap>(width);
        AssertEnclosed<Cubes>(width);
        AssertEnclosed<Weighted>(width);
        AssertEnclosed<Capped>(width);
    }

    private static void AssertEnclosed<TOperator>(int width)
        where TOperator : struct, IDistanceOperator
    {
        TOperator operation = default;
        GapMargin margin = GapMargin.Of(operation, width)!;
        var space = new GapSpace(NumericColumn.Of(new double[width], width), margin);
        double nearlyHalfAStep = 0.999 / (1 << 24);
        foreach (double size in new[] { 1.0, 1 << 20, 1.0 / (1 << 20), Math.ScaleB(1, -70) })
        {
            for (double gap = Math.ScaleB(1, -23); gap < 64; gap *= 2)
            {
                foreach (double error in new[] { nearlyHalfAStep, -nearlyHalfAStep })
                {
                    double a = size * (1 + Math.ScaleB(1, -22) + error);
                    double b = size * ((float)(1 + Math.ScaleB(1, -22) + gap) - error);
                    var point = new float[width];
                    space.Embed(Make.Values(width, _ => a), width, point).Should().BeTrue();
                    double slack = space.Slack(operation, point);
                    ScalarLane<double> total = default;
                    ScalarLane<float> score = default;
                    for (int i = 0; i < width; i++)
                    {
                        total = operation.Add(total, ScalarLane<double>.Constant(a), ScalarLane<double>.Constant(b), i);
                        score = operation.Add(score, ScalarLane<float>.Constant(a), ScalarLane<float>.Constant(b), i);
                    }

                    total.Sum().Should().BeLessThanOrEqualTo(margin.Factor * (score.Sum() + slack));
                    ((double)score.Sum()).Should().BeLessThanOrEqualTo(margin.Factor * (total.Sum() + slack));
                }
            }
        }
    }

    private static IEnumerable<(int, double)> Smallest(IEnumerable<double> distances, int k) =>
        distances.Index().OrderBy(row => row.Item).Take(k);

    private static void AssertFinds(NeighborIndex index, double[][] queries, int k, Func<double[], IEnumerable<(int, double)>> oracle)
    {
        (int Row, double Distance)[][] expected = [.. queries.Select(query => oracle(query).ToArray())];
        void AssertQuery(int query, ReadOnlySpan<int> rows, ReadOnlySpan<double> distances, string how) =>
            rows.ToArray().Zip(distances.ToArray()).SequenceEqual(expected[query])
                .Should().BeTrue($"query {query} among {index.Rows.RowCount} x {index.Rows.Width} by {index.Distance}, {how}, is exact");

        foreach (SimdWidth width in Enum.GetValues<SimdWidth>())
        {
            Neighbors found = index.Search(Make.Column(queries), k, new Cpu(1 + ((int)width % 2), width));
            for (int query = 0; query < queries.Length; query++)
            {
                AssertQuery(query, found.RowsOf(query), found.DistancesOf(query), $"at {width}");
            }
        }

        NeighborSearcher searcher = index.CreateSearcher(k);
        for (int query = 0; query < queries.Length; query++)
        {
            searcher.Search(queries[query]);
            AssertQuery(query, searcher.Rows, searcher.Distances, "alone");
        }
    }

    private sealed class BlocksOnly : Distance
    {
        public override string Name => "blocks";

        public override double Measure(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => throw new NotSupportedException();

        public override void MeasureBlock(ReadOnlySpan<double> query, ReadOnlySpan<double> rows, Span<double> distances) =>
            Manhattan.MeasureBlock(query, rows, distances);
    }

    private readonly struct Shifted(double shift) : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + T.Abs(a - b);

        public double Finish(double total) => total + shift;
    }
}

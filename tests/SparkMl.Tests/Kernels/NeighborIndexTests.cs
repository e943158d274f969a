namespace SparkMl.Tests;

public class NeighborIndexTests
{
    // Each is built to defeat single precision, the bounds, or both.
    private static readonly Dictionary<string, Func<Random, int, int, double>> Shapes = new()
    {
        ["uniform"] = (random, _, _) => random.NextDouble(),
        ["decaying spread"] = (random, _, position) => random.Normal() * Math.Pow(0.8, position),
        ["growing spread"] = (random, _, position) => random.Normal() * Math.Pow(1.2, position),
        ["many ties"] = (random, _, _) => random.Next(3),
        ["tenths"] = (random, _, _) => random.Next(4) / 10.0,
        ["all equal"] = (_, _, _) => 4.2,
        ["far from zero"] = (random, _, _) => 1e9 + random.Next(10),
        ["far clusters"] = (random, row, _) => (row % 3 * 1e7) + random.NextDouble(),
        ["near ties"] = (random, _, position) => (random.Next(2) * Math.Pow(0.7, position)) + (1e-8 * random.NextDouble()),
        ["mostly zero"] = (random, _, _) => random.Next(12) == 0 ? random.Normal() : 0,
        ["outliers"] = (random, row, _) => random.Normal() * (row % 97 == 5 ? 1e40 : 1),
        ["huge"] = (random, _, _) => random.Normal() * 1e140,
        ["underflowing"] = (random, _, _) => random.Normal() * 1e-161,
        ["any magnitude"] = (random, _, _) => random.Normal() * Math.Pow(10, random.Next(-30, 30)),
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void Neighbours_and_distances_equal_a_direct_search_at_every_width(string shape)
    {
        foreach ((int count, int width, int k) in new[] { (1500, 2, 5), (1100, 33, 9), (700, 17, 150), (2500, 5, 1), (1400, 9, 200) })
        {
            var random = new Random(count);
            double[][] rows = Make.Rows(count, width, (row, position) => Shapes[shape](random, row, position));
            double[][] queries = [.. Make.Rows(30, width, (row, position) => Shapes[shape](random, row, position)), .. rows[..7]];
            AssertExact(rows, queries, k);
        }
    }

    [Theory]
    [InlineData(1e-1, 0)]
    [InlineData(1e-3, 0)]
    [InlineData(1e-5, 0)]
    [InlineData(1e-2, 45)]
    public void Broad_rows_that_differ_by_less_than_shorts_resolve_are_exact(double jitter, int magnitudes)
    {
        var random = new Random(4);
        double[][] kinds = Make.Rows(40, 61, (kind, position) =>
            random.Normal() * Math.Pow(0.96, position) * Math.Pow(10, -magnitudes * (kind % 3)));
        double Near(int row, int position) => (row % 80 < 40 ? 1 : -1) * kinds[row % 40][position] * (1 + (jitter * random.Normal()));

        AssertExact(Make.Rows(2000, 61, Near), Make.Rows(50, 61, Near), k: 7);
    }

    [Fact]
    public void Every_awkward_count_of_rows_values_and_queries_is_exact()
    {
        var random = new Random(1);
        foreach (int count in new[] { 1, 2, 63, 64, 65, 127, 129, 193 })
        {
            for (int width = 1; width <= 35; width++)
            {
                double[][] rows = Make.Rows(count, width, (_, position) => random.Normal() / (position + 1));
                AssertExact(
                    rows, Make.Rows(1 + (width % 19), width, (_, position) => random.Normal() / (position + 1)), 1 + (width % count));
            }
        }
    }

    [Fact]
    public void Queries_far_outside_the_rows_are_exact()
    {
        var random = new Random(2);
        double[][] rows = Make.Rows(400, 6, (_, _) => random.Normal());
        AssertExact(rows, Make.Rows(40, 6, (row, _) => random.Normal() * Math.Pow(10, (row * 7) - 140)), 3);
    }

    [Fact]
    public void Batch_size_threads_selection_and_single_queries_change_nothing()
    {
        var random = new Random(3);
        NumericColumn rows = Make.Column(Make.Rows(3000, 20, (_, position) => random.Next(40 / (position + 1))));
        NumericColumn queries = Make.Column(Make.Rows(300, 20, (_, position) => random.Next(40 / (position + 1))));
        var index = new NeighborIndex(rows);
        (int, double)[] expected = Flatten(index.Search(queries, 7));

        foreach (int batchSize in new[] { 1, 2, 5, 7, 64, 100_000 })
        {
            Flatten(index.Search(queries, 7, new Cpu(1 + (batchSize % 7)), batchSize)).Should().Equal(expected);
        }

        foreach (Selection selection in new[] { Selection.ArgPartition, Selection.ArgSort })
        {
            Flatten(new NeighborIndex(rows, selection: selection).Search(queries, 7)).Should().Equal(expected);
        }

        NeighborSearcher searcher = index.CreateSearcher(7);
        Enumerable.Range(0, queries.RowCount).SelectMany(query =>
        {
            searcher.Search(queries.Slice(query, 1).ToArray());
            return searcher.Rows.ToArray().Zip(searcher.Distances.ToArray());
        }).Should().Equal(expected);
    }

    [Fact]
    public void No_queries_have_no_neighbours_at_any_batch_size()
    {
        NumericColumn rows = Make.Column([[1, 2], [3, 4]]);
        foreach (int batchSize in new[] { 1, NeighborIndex.DefaultBatchSize })
        {
            new NeighborIndex(rows).Search(rows.Slice(0, 0), 1, Cpu.Serial, batchSize).QueryCount.Should().Be(0);
        }
    }

    [Fact]
    public void Adding_a_billion_to_whole_numbers_changes_no_euclidean_or_manhattan_neighbour()
    {
        var random = new Random(4);
        double[][] all = Make.Rows(5200, 12, (_, _) => random.Next(8));
        double[][] shifted = [.. all.Select(row => row.Select(value => value + 1e9).ToArray())];
        foreach (Distance distance in new[] { Distance.Euclidean, Distance.Manhattan })
        {
            Neighbors Search(double[][] data) =>
                new NeighborIndex(Make.Column(data[..5000]), distance).Search(Make.Column(data[5000..]), 9);
            Flatten(Search(shifted)).Should().Equal(Flatten(Search(all)));
        }
    }

    [Fact]
    public void Bad_calls_name_their_cause()
    {
        var index = new NeighborIndex(Make.Column([[1, 2], [3, 4]]));

        index.Invoking(it => it.Search(Make.Column([[1, 2]]), 3)).Should().Throw<BadDataException>().WithMessage("k is 3*only 2 rows*");
        index.Invoking(it => it.Search(Make.Column([[1, 2, 3]]), 1)).Should().Throw<SchemaException>().WithMessage("*3 values*2*");
        index.Invoking(it => it.Search(Make.Column([[1, 2], [0, double.NaN]]), 1))
            .Should().Throw<BadDataException>().WithMessage("Query 2: position 1 is NaN*");
        index.Invoking(it => it.CreateSearcher(1).Search([1e200, 0])).Should().Throw<BadDataException>().WithMessage("Position 0*1E+200*");
    }

    private static void AssertExact(double[][] rows, double[][] queries, int k)
    {
        foreach (Distance distance in DirectSearch.Distances)
        {
            (int, double)[] expected = [.. queries.SelectMany(query => DirectSearch.Nearest(rows, query, k, distance))];
            var index = new NeighborIndex(Make.Column(rows), distance);
            foreach (SimdWidth width in Enum.GetValues<SimdWidth>())
            {
                Flatten(index.Search(Make.Column(queries), k, new Cpu(1, width)))
                    .Should().Equal(expected, $"{rows.Length} x {rows[0].Length}, k {k}, {distance} at {width} must be exact");
            }
        }
    }

    private static (int, double)[] Flatten(Neighbors found) =>
        [.. Enumerable.Range(0, found.QueryCount).SelectMany(
            query => found.RowsOf(query).ToArray().Zip(found.DistancesOf(query).ToArray()))];
}

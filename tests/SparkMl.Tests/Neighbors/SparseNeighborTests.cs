namespace SparkMl.Tests;

public class SparseNeighborTests
{
    [Theory]
    [InlineData("euclidean", false, 0)]
    [InlineData("euclidean", true, 0)]
    [InlineData("euclidean", false, 1e9)]
    [InlineData("cosine", false, 0)]
    [InlineData("cosine", true, 0)]
    [InlineData("manhattan", true, 0)]
    [InlineData("manhattan", false, -1e17)]
    public void The_neighbours_are_those_of_measuring_every_dense_row(string name, bool areFlags, double offset)
    {
        Distance distance = new[] { Distance.Euclidean, Distance.Cosine, Distance.Manhattan }.Single(one => one.Name == name);
        double[][] all = new RareExamples(150, 1100, 2, areFlags).Rows;
        Array.ForEach(all, row => row[0] = offset);
        Array.Clear(all[7]);
        Array.Clear(all[140]);
        all[9] = all[130];
        all[50] = all[130];
        var index = new NeighborIndex(SparseData.Column(all[..120]), distance);
        NeighborSearcher searcher = index.CreateSearcher(6);

        Neighbors found = index.Search(SparseData.Column(all[120..]), 6);

        index.RowSearch.Should().BeOfType<InvertedIndex>();
        foreach ((int query, double[] values) in all[120..].Index())
        {
            int[] expected = [.. Enumerable.Range(0, 120).OrderBy(row => distance.Measure(values, all[row])).Take(6)];
            searcher.Search(values);
            found.RowsOf(query).ToArray().Should().Equal(expected).And.Equal(searcher.Rows.ToArray());
            found.DistancesOf(query).ToArray().Should().Equal(expected.Select(row => distance.Measure(values, all[row])));
        }
    }

    [Fact]
    public void Rows_with_more_zeros_than_an_array_holds_are_learned_saved_and_searched()
    {
        Frame data = RareExamples.Wide(3000, 1_000_000);
        Frame first = Frame.From(data.Head(50));

        KnnClassifierModel model = Make.Reload(new KnnClassifier { K = 1 }.Fit(data));

        model.Transform(first).ToNumbers("prediction").Should().Equal(first.ToNumbers("label"));
    }
}

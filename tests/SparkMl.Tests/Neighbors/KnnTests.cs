namespace SparkMl.Tests;

public class KnnTests
{
    [Theory]
    [InlineData(NeighborWeights.Uniform)]
    [InlineData(NeighborWeights.Distance)]
    public void Votes_means_and_neighbours_equal_those_of_a_direct_search(NeighborWeights weights)
    {
        var random = new Random(1);
        (double[][] rows, double[][] queries) = (Make.Rows(400, 6, (_, _) => random.Normal()), Make.Rows(60, 6, (_, _) => random.Normal()));
        double[] labels = Make.Values(400, _ => (random.Next(4) * 2.5) - 1);
        (Frame train, Frame test) = (Frame.FromArrays(rows, labels).Repartition(3), Frame.FromArrays(queries));
        foreach (Distance distance in DirectSearch.Distances)
        {
            (int Row, double Distance)[][] nearest = [.. queries.Select(query => DirectSearch.Nearest(rows, query, 6, distance))];
            double Weight((int Row, double Distance) found) => weights == NeighborWeights.Uniform ? 1 : 1 / found.Distance;

            new KnnClassifier { K = 6, Distance = distance, Weights = weights }.Fit(train).Transform(test).ToNumbers("prediction")
                .Should().Equal(
                nearest.Select(all => all.GroupBy(found => labels[found.Row]).MinBy(vote => (-vote.Sum(Weight), vote.Key))!.Key));
            new KnnRegressor { K = 6, Distance = distance, Weights = weights }.Fit(train).Transform(test).ToNumbers("prediction")
                .Should().Equal(
                nearest.Select(all => all.Sum(found => Weight(found) * labels[found.Row]) / all.Sum(Weight)),
                (a, b) => Math.Abs(a - b) < 1e-12);

            Frame searched = new NearestNeighbors { K = 6, Distance = distance }.Fit(train).Transform(test);
            searched.ToVectors("neighbors").SelectMany(row => row).Zip(searched.ToVectors("distances").SelectMany(row => row))
                .Should().Equal(nearest.SelectMany(all => all).Select(found => ((double)found.Row, found.Distance)));
        }
    }

    [Fact]
    public void Equal_distances_go_to_the_lower_row_and_tied_votes_to_the_lowest_label()
    {
        Frame train = Frame.FromArrays(new double[][] { [1], [-1], [1] }, new[] { 10, 9, 8 });
        Frame origin = Frame.FromArrays(new double[][] { [0] });

        new KnnClassifier { K = 1 }.Fit(train).Transform(origin).ToNumbers("prediction").Should().Equal(10);
        new KnnClassifier { K = 2 }.Fit(train).Transform(origin).ToNumbers("prediction").Should().Equal(9);
        new KnnClassifier { K = 2 }.Fit(train).Transform(origin).ToVectors("probability")[0].Should().Equal(0, 0.5, 0.5);
    }

    [Fact]
    public void With_distance_weights_exact_matches_alone_count()
    {
        Frame train = Frame.FromArrays(new double[][] { [0], [0], [1e-300] }, new[] { 2, 4, 100 });
        var knn = new KnnRegressor { K = 3, Weights = NeighborWeights.Distance, Distance = Distance.Manhattan };

        knn.Fit(train).CreatePredictor().Predict([0]).Should().Be(3);
    }

    [Fact]
    public void Mistakes_name_their_cause_and_place()
    {
        double[][] rows = [[1], [2], [3]];

        new KnnClassifier { K = 4 }.Invoking(it => it.Fit(Frame.FromArrays(rows, new[] { 1, 2, 3 })))
            .Should().Throw<BadDataException>().WithMessage("knn: k is 4, but the training data has only 3 rows.");
        new KnnClassifier { K = 1 }.Invoking(it => it.Fit(Frame.FromArrays(rows, new[] { "a", null, "b" })))
            .Should().Throw<BadDataException>().WithMessage("knn: Row 2: the label in column 'label' is missing. To leave out such rows*");
        new KnnRegressor { K = 1 }.Invoking(it => it.Fit(Frame.FromArrays(rows, new[] { "a", "b", "c" })))
            .Should().Throw<SchemaException>().WithMessage("knn-regressor: Column 'label' holds text, but must hold numbers.");
        new KnnRegressor { K = 0 }.Invoking(it => it.Fit(Frame.FromArrays(rows, new[] { 1, 2, 3 })))
            .Should().Throw<ParameterException>().WithMessage("knn-regressor: k must be at least 1, not 0.");
    }
}

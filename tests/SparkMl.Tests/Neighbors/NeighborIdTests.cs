using System.Globalization;

namespace SparkMl.Tests;

/// <summary>Ids, a radius and leaving out the query, against a loop over all rows.</summary>
public sealed class NeighborIdTests : IDisposable
{
    private const long FirstId = (1L << 53) + 1;

    private static readonly Job Roomy = new() { Warn = null };

    // So few values that most rows have duplicates. Neighbouring ids are one double, and the last fifty rows share one.
    private static readonly double[][] Rows = TiedRows();
    private static readonly long[] Ids = [.. Enumerable.Range(0, Rows.Length).Select(row => FirstId + Math.Min(row, Rows.Length - 50))];
    private static readonly int[] Asked = [0, 1, 2, 1700, 2999, 3998, 3999];
    private static readonly Frame Training = Frame.FromColumns(("id", Ids), ("features", Rows)).Repartition(7);
    private static readonly Frame Queries = Frame.From(Training.Collect().Take(Asked)).Repartition(2);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(null, false, "threads")]
    [InlineData(null, true, "threads")]
    [InlineData(0.0, true, "threads")]
    [InlineData(99.0, false, "threads")]
    [InlineData(null, true, "shards")]
    [InlineData(1.0, true, "shards")]
    [InlineData(1.0, true, "workers")]
    public void Frames_and_single_rows_get_the_neighbours_of_a_direct_search(double? radius, bool excludeSelf, string engine)
    {
        var stage = new NearestNeighbors { IdCol = "id", K = 4, Radius = radius, ExcludeSelf = excludeSelf };
        Job job = engine switch
        {
            "threads" => Make.On(3),
            "shards" => ShardedData.Tight(),
            _ => Roomy with { Engine = new InProcessEngine(Registry.BuiltIn, workers: 3, ShardedData.Budget) },
        };
        NearestNeighborsModel fitted = stage.Fit(Training, job);
        fitted.Save(_folder.PathOf("m"));
        var model = PipelineModel.LoadFor(job, _folder.PathOf("m"), Registry.BuiltIn);

        Row[] answers = [.. model.Transform(Queries).Collect(job).Rows];

        Assert.Equal(Make.Bytes(stage.Fit(Training, Roomy)), Make.Bytes(fitted));
        Predictor predictor = model.CreatePredictor();
        foreach ((int query, Row answer) in Asked.Zip(answers))
        {
            Neighbor[] expected = Expected(query, radius is null ? 4 : Rows.Length, radius, excludeSelf);
            RowBuffer single = predictor.CreateBuffer().Set("features", Rows[query]);
            predictor.Predict(excludeSelf ? single.SetInteger("id", Ids[query]) : single);

            Assert.Equal(expected.Select(neighbor => neighbor.Id), answer.GetTokens("neighbors")!);
            Assert.Equal(answer.GetTokens("neighbors")!, single.GetTokens("neighbors")!);
            double[] distances = [.. expected.Select(neighbor => neighbor.Distance)];
            Assert.Equal(distances, radius is null ? answer.GetVector("distances") : Parse(answer.GetTokens("distances")!));
            Assert.Equal(distances, radius is null ? single.GetVector("distances").ToArray() : Parse(single.GetTokens("distances")!));
        }
    }

    [Fact]
    public void A_direct_search_takes_its_own_k_or_radius_on_any_thread()
    {
        NearestNeighborsModel model = Make.Reload(new NearestNeighbors { IdCol = "id", K = 1 }.Fit(Training, Roomy));

        Parallel.ForEach(Asked, query =>
        {
            Assert.Equal(Expected(query, 9, null, false), model.Search(Rows[query], 9));
            Assert.Equal(Expected(query, 9, null, true), model.Search(Rows[query], 9, except: $"{Ids[query]}"));
            Assert.Equal(Expected(query, Rows.Length, 1, true), model.SearchWithin(Rows[query], 1, except: $"{Ids[query]}"));
        });

        model.Search(Rows[0], int.MaxValue, except: "none").Count.Should().Be(Rows.Length);
        model.SearchWithin([9, 9, 9, 9, 9], 1).Should().BeEmpty();
    }

    [Fact]
    public void Without_ids_positions_stand_in_and_a_radius_needs_no_k_rows()
    {
        Frame three = Frame.FromArrays(new double[][] { [0], [0], [2] });
        NearestNeighborsModel model = Make.Reload(new NearestNeighbors { Radius = 1 }.Fit(three));

        model.Transform(three).ToTexts("neighbors").Should().Equal("""["0","1"]""", """["0","1"]""", """["2"]""");
        model.Search([0], 1, except: "0").Should().Equal(new Neighbor("1", 1, 0));
    }

    [Theory]
    [InlineData("mug", "Zürich", "a b")]
    [InlineData("007", "08", "9")]
    [InlineData("1.50", "2.25", "3")]
    [InlineData("9007199254740993", "9007199254740992", "-5")]
    [InlineData("18446744073709551615", "18446744073709551614", "1")]
    [InlineData("31.01.2024", "01.02.2024", "15.03.2024")]
    public void Ids_of_a_file_come_back_as_written_and_are_no_feature(string first, string twin, string far)
    {
        string path = _folder.Write("rows.csv", $"key,x\n{first},1\n{twin},1\n{far},4\n");
        Frame table = Frame.Read(path, job: Roomy);
        var search = new NearestNeighbors { IdCol = "key", K = 3, ExcludeSelf = true };

        PipelineModel model = Make.Reload(new Pipeline(new TableFeaturizer(), search).Fit(table, Roomy));

        foreach (Frame queries in new[] { table, model.Read(path) })
        {
            Frame found = model.Transform(queries);
            found.ToTokens("neighbors").Select(ids => string.Join('|', ids!))
                .Should().Equal($"{twin}|{far}", $"{first}|{far}", $"{first}|{twin}");
            found.ToVectors("distances")[0].Should().Equal(0, 3, double.NaN);
        }
    }

    [Fact]
    public void A_new_or_missing_id_leaves_nothing_out_and_is_no_cause_for_a_warning()
    {
        double[][] rows = Make.Rows(200, 1, (row, _) => row);
        Frame known = Frame.FromColumns(("id", Enumerable.Range(0, 200).ToArray()), ("features", rows));
        Frame queries = Frame.FromColumns(("id", new long?[] { 0, null, FirstId }), ("features", rows[..3]));
        List<string> warnings = [];

        Frame found = new NearestNeighbors { IdCol = "id", K = 1, ExcludeSelf = true }.Fit(known).Transform(queries);

        found.ToTokens("neighbors", new Job { Warn = warnings.Add }).Select(ids => ids![0]).Should().Equal("1", "1", "2");
        warnings.Should().BeEmpty();
    }

    [Fact]
    public void Mistakes_name_their_cause_and_place()
    {
        Frame rows = Frame.FromColumns(("id", new[] { "a", null }), ("features", new double[][] { [1], [2] }));
        var stage = new NearestNeighbors { K = 1 };
        NearestNeighborsModel model = stage.Fit(rows);

        (stage with { IdCol = "id" }).Invoking(it => it.Fit(rows)).Should().Throw<BadDataException>()
            .WithMessage("neighbors: Row 2: the id in column 'id' is missing.");
        (stage with { IdCol = "features" }).Invoking(it => it.Fit(rows)).Should().Throw<SchemaException>().WithMessage("*holds vectors*");
        (stage with { ExcludeSelf = true }).Invoking(it => it.Fit(rows)).Should().Throw<ParameterException>().WithMessage("*needs idCol*");
        (stage with { Radius = -1 }).Invoking(it => it.Fit(rows)).Should().Throw<ParameterException>().WithMessage("*radius must be*");
        model.Invoking(it => it.Search([1, 2], 1)).Should().Throw<SchemaException>().WithMessage("The query has 2 values*");
        model.Invoking(it => it.Search([double.NaN], 1)).Should().Throw<BadDataException>().WithMessage("*position 0 is NaN*");
        model.Invoking(it => it.Search([1], 0)).Should().Throw<ArgumentOutOfRangeException>();
        model.Invoking(it => it.SearchWithin([1], double.NaN)).Should().Throw<ArgumentOutOfRangeException>();
    }

    private static Neighbor[] Expected(int query, int k, double? radius, bool excludeSelf) =>
    [
        .. DirectSearch.Nearest(Rows, Rows[query], Rows.Length, Distance.Euclidean)
            .Where(found => !(found.Distance > radius) && !(excludeSelf && Ids[found.Row] == Ids[query]))
            .Take(k)
            .Select(found => new Neighbor($"{Ids[found.Row]}", found.Row, found.Distance)),
    ];

    private static double[] Parse(IEnumerable<string?> texts) =>
        [.. texts.Select(text => double.Parse(text!, CultureInfo.InvariantCulture))];

    private static double[][] TiedRows()
    {
        var random = new Random(1);
        return Make.Rows(4000, 5, (row, _) => row >= 3950 ? 0.5 : (random.Next(3) / 2.0) + 0.1);
    }
}

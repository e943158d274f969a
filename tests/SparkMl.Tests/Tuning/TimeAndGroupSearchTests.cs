namespace SparkMl.Tests;

public class TimeAndGroupSearchTests
{
    private static readonly Pipeline Line = new(new TableFeaturizer(), new LinearRegression());

    private static readonly Frame Series = Frame.FromColumns(
        ("t", Make.Values(60, row => row / 2)), ("s", Make.Values(60, row => row % 2)), ("label", Make.Values(60, row => row * row)));

    [Fact]
    public void A_search_by_time_scores_later_rows_here_on_workers_and_after_travelling()
    {
        var search = new GridSearch(new ParamGrid(Line)) { Validation = Validation.Folds(2).ByTime("t", gap: 1, seriesCol: "s") };
        double Score(int start) => Line.Fit(Series.Filter(row => row.GetNumber("t") < start - 1))
            .Transform(Series.Filter(row => row.GetNumber("t") >= start && row.GetNumber("t") < start + 10)).EvaluateRegressor().Rmse;
        SimulatedCluster cluster = Clusters.Of(2);
        GridSearch travelled = Travel(state => SavedSearch.Save(state, search, new Job()), SavedSearch.Load);

        TuningResult here = search.Run(Series);
        TuningResult there = travelled.Run(Series, cluster.Join());
        TuningResult back =
            Travel(state => SavedSearch.SaveResult(state, there), state => SavedSearch.LoadResult(state, search, there.BestModel));

        here.Best.FoldScores.Should().Equal(Score(10), Score(20));
        here.BestModel.Inputs.Names.Should().Equal("t", "s");
        here.OverTime!.Rows.Should().Be(38);
        here.OverTime.NaiveError.Should().BeApproximately(Math.Sqrt(Enumerable.Range(22, 38).Average(n => Math.Pow((4 * n) - 4, 2))), 1e-9);
        back.Best.FoldScores.Should().Equal(here.Best.FoldScores);
        back.OverTime!.Periods.Should().Equal(here.OverTime.Periods);
        back.ToString().Should().ContainAll("later 't'", "for the naive forecast");
    }

    [Fact]
    public void A_search_by_group_is_not_flattered_by_copies_and_does_not_warn_of_them()
    {
        Frame visits = Visits(group: row => row / 4);
        TuningResult? result = null;

        List<string> warnings = Heard.While(job => result = Memorising(Validation.Folds(4).ByGroup("g")).Run(visits, job));

        result!.Best.Score.Should().BeLessThan(0.7);
        result.BestModel.Inputs.Names.Should().Equal("x", "y");
        warnings.Should().BeEmpty();
        Memorising(Validation.Folds(4)).Run(visits.Drop("g"), new Job { Warn = null }).Best.Score.Should().BeGreaterThan(0.9);
    }

    [Fact]
    public void Copies_in_other_groups_are_still_warned_of() =>
        Heard.While(job => Memorising(Validation.Split().ByGroup("g")).Run(Visits(group: row => row / 2), job))
            .Should().ContainSingle().Which.Should().Match("100 of the 400 rows are repeated*an earlier row with another 'g'*");

    [Fact]
    public void The_time_or_the_group_may_be_computed_by_the_first_stages()
    {
        static TuningResult Search(Pipeline stages, Frame rows, Validation by) =>
            new GridSearch(new ParamGrid(stages)) { Validation = by }.Run(rows, new Job { Warn = null });
        var computing = new ComputedColumns("t = 100 - t", "g = floor(t / 5)");
        Frame computed = computing.Fit(Series).Transform(Series);

        foreach (Validation by in new[] { Validation.Folds(2).ByTime("t"), Validation.Folds(2).ByGroup("g") })
        {
            TuningResult inside = Search(new Pipeline(computing, Line), Series, by);
            TuningResult before = Search(Line, computed, by);

            inside.Best.FoldScores.Should().Equal(before.Best.FoldScores);
            (inside.OverTime?.NaiveError).Should().Be(before.OverTime?.NaiveError);
        }
    }

    [Fact]
    public void Settings_that_contradict_each_other_are_refused()
    {
        Validation.Folds(2).ByTime("t").Invoking(by => by.ByGroup("s")).Should().Throw<ParameterException>().WithMessage("*not both*");
        Validation.On(Series).Invoking(on => on.ByGroup("s")).Should().Throw<ParameterException>().WithMessage("*needs folds*");
        new GridSearch(new ParamGrid(Line)) { Validation = Validation.On(Series).ByTime("day") }.Invoking(search => search.Run(Series))
            .Should().Throw<SchemaException>().WithMessage("There is no column 'day'*");
    }

    private static GridSearch Memorising(Validation validation) =>
        new(new ParamGrid(new Pipeline(new TableFeaturizer(), new KnnClassifier { K = 1 }))) { Validation = validation };

    // Each of 100 people comes four times, with a label that nothing predicts.
    private static Frame Visits(Func<int, double> group) => Frame.FromColumns(
        ("g", Make.Values(400, group)),
        ("x", Make.Values(400, row => RowRandom.Uniform(1, row / 4))),
        ("y", Make.Values(400, row => RowRandom.Uniform(2, row / 4))),
        ("label", Make.Values(400, row => row / 4 % 2)));

    private static T Travel<T>(Action<StateWriter> save, Func<StateReader, T> load)
    {
        using var bytes = new MemoryStream();
        Archive.WriteState(save, bytes);
        return Archive.ReadState(new MemoryStream(bytes.ToArray()), Registry.BuiltIn, load, "The search");
    }
}

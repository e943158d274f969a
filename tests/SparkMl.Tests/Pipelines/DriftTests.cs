namespace SparkMl.Tests;

/// <summary>Scoring warns of rows that are unlike those of training.</summary>
public class DriftTests
{
    private static readonly PipelineModel Model =
        Make.Reload(new Pipeline(new TableFeaturizer(), new LinearRegression()).Fit(Weather(400)));

    [Fact]
    public void A_model_remembers_each_range_and_missing_share()
    {
        Model.RangesOf("temp").Should().Equal(new InputRange(10, 29, 0));
        Model.RangesOf("wind").Should().Equal(new InputRange(0, 6, 0.2));
        Model.RangesOf("sky").Should().Equal(new InputRange(double.NaN, double.NaN, 0));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(1000)]
    public void Rows_like_those_of_training_get_no_warning(int rows) => Heard.Scoring(Model, Weather(rows)).Should().BeEmpty();

    [Fact]
    public void An_emptied_column_is_named_with_its_count() =>
        Heard.Scoring(Model, Weather(100, temp: _ => double.NaN).Repartition(7)).Should()
            .Equal("Values are missing far more often than in training: 'temp' in 100 of 100 rows (training: 0%).");

    [Fact]
    public void A_few_gaps_or_values_a_little_outside_are_no_news() =>
        Heard.Scoring(Model, Weather(200, temp: row => row == 3 ? double.NaN : row == 4 ? 70 : 35)).Should().BeEmpty();

    [Theory]
    [InlineData(1.8, 32, "50 of 100 rows (50 to 66.2; training: 10 to 29)", 2)]
    [InlineData(0.001, 0, "50 of 100 rows (0.01 to 0.019; training: 10 to 29)", 2)]
    [InlineData(0, -9999, "1 of 100 rows (-9999; training: 10 to 29)", 100)]
    public void Another_unit_or_a_sentinel_is_named(double factor, double offset, string expected, int every) =>
        Heard.Scoring(Model, Weather(100, temp: row => row % every == 0 ? (factor * (10 + (row / 2 % 10))) + offset : 20))
            .Should().ContainSingle().Which.Should().Contain("far outside").And.Contain($"'temp' in {expected}");

    [Fact]
    public void Unknown_categories_are_counted_and_a_near_miss_is_pointed_out() =>
        Heard.Scoring(Model, Weather(100, sky: row => row % 10 == 0 ? "hail" : row == 1 ? "Sun" : "sun").Repartition(3))
            .Should().ContainSingle().Which.Should().Contain("'sky' in 11 of 100 rows ('Sun', 'hail'; it knows 'sun'");

    [Fact]
    public void A_frame_warns_a_listener_once_and_only_when_it_is_scored()
    {
        Frame scored = Model.Transform(Weather(50, temp: _ => 500));

        Heard.While(job => scored.Select("sky").Collect(job)).Should().BeEmpty();
        Heard.While(job =>
        {
            scored.Collect(job);
            scored.EvaluateRegressor(job: job);
        }).Should().ContainSingle();
    }

    [Fact]
    public void Stages_that_were_fitted_one_by_one_watch_the_raw_columns_once()
    {
        TableFeaturizerModel table = new TableFeaturizer().Fit(Weather(400));
        LinearRegressionModel linear = new LinearRegression().Fit(table.Transform(Weather(400)));
        Frame hot = Weather(50, temp: _ => 500);

        Heard.Scoring(linear, table.Transform(hot)).Should().ContainSingle().Which.Should().Contain("'temp' in 50 of 50");
        Heard.Scoring(new PipelineModel(table, linear), hot).Should().ContainSingle();
    }

    [Fact]
    public void A_vector_is_watched_by_position()
    {
        static Frame Rows(double factor) =>
            Frame.FromArrays(Make.Rows(50, 3, (row, i) => (1 + (row % 5)) * (i == 2 ? factor : 1)), Make.Values(50, row => row % 2));

        Heard.Scoring(new NaiveBayes().Fit(Rows(1)), Rows(100)).Should().ContainSingle().Which.Should().Contain(": 'features_2' in 50 of");
    }

    [Fact]
    public void A_pixel_that_training_hardly_saw_set_may_take_any_pixel_value()
    {
        static Frame Images(int lit) =>
            Frame.FromArrays(Make.Rows(100, 40, (row, i) => i == (row + lit) % 39 ? 6 * i : 0), Make.Values(100, row => row % 2));
        Frame bright = Frame.FromArrays(Make.Rows(5, 40, (_, _) => 230));

        Heard.Scoring(new NaiveBayes().Fit(Images(0)), bright).Should().BeEmpty();
    }

    [Fact]
    public void Categories_too_rare_to_keep_are_no_news_in_new_rows()
    {
        TableFeaturizerModel model = Make.Reload(new TableFeaturizer { MaxCategories = 1 }.Fit(Weather(400)));

        Heard.Scoring(model, Weather(100)).Should().BeEmpty();
        Heard.Scoring(model, Weather(100, sky: _ => "hail")).Should().ContainSingle();
    }

    [Fact]
    public void A_buffer_tells_the_same_for_its_row()
    {
        RowBuffer row = Model.CreatePredictor().CreateBuffer().Set("temp", 20).Set("sky", "sun");

        row.Warnings.Should().BeEmpty();
        row.Set("temp", 300).Set("sky", "hail").Warnings.Should().HaveCount(2)
            .And.Equal(Heard.Scoring(Model, Weather(1, temp: _ => 300, sky: _ => "hail")));
        row.Clear().Warnings.Should().ContainSingle().Which.Should().Contain("'temp'").And.Contain("'sky'").And.NotContain("'wind'");
    }

    private static Frame Weather(int rows, Func<int, double>? temp = null, Func<int, string>? sky = null) => Frame.FromColumns(
        ("temp", Make.Values(rows, temp ?? (row => 10 + (row % 20)))),
        ("wind", Make.Values(rows, row => row % 5 == 0 ? double.NaN : row % 7)),
        ("sky", Enumerable.Range(0, rows).Select(sky ?? (row => row % 3 == 0 ? "rain" : "sun")).ToArray()),
        ("label", Make.Values(rows, row => (3 * (row % 20)) + (row % 3))));
}

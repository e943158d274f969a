namespace SparkMl.Tests;

public class FitWarningTests
{
    private static readonly Pipeline Linear = new(new TableFeaturizer(), new LinearRegression());

    [Fact]
    public void A_model_keeps_its_warnings_even_if_nobody_listened()
    {
        Frame data = Frame.FromColumns(
            ("x", Make.Values(20, row => row)), ("empty", Make.Values(20, _ => double.NaN)), ("label", Make.Values(20, row => row % 7)));

        PipelineModel model = Make.Reload(Linear.Fit(data, new Job { Warn = null }));

        model.Warnings.Should().Equal("table: Column 'empty' is left out: it has no values.").And.Equal(Heard.Fitting(Linear, data));
        model.Stages[0].Warnings.Should().Equal(model.Warnings);
        model.Stages[1].Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("forest", "forest-regressor")]
    [InlineData("knn", "knn-regressor")]
    [InlineData("bayes", "linear")]
    public void A_label_that_looks_like_a_quantity_names_a_regressor(string spec, string regressor) =>
        Heard.Fitting(StageSpec.Parse(spec), Labelled(200, row => 100 + (row * row % 311)))
            .Should().ContainSingle().Which.Should().Contain("looks like a quantity").And.Contain(regressor);

    [Fact]
    public void Many_classes_are_no_quantity_if_they_are_numbered_through_or_have_many_rows()
    {
        Heard.Fitting(new NaiveBayes(), Labelled(400, row => row % 40)).Should().BeEmpty();
        Heard.Fitting(new NaiveBayes(), Labelled(2000, row => 100 * (row % 25))).Should().BeEmpty();
    }

    [Fact]
    public void A_word_among_numeric_labels_is_named() =>
        Heard.Fitting(new NaiveBayes(), Frame.FromArrays(Make.Rows(5, 1, (row, _) => row), new[] { "0", "1", "0", "tbd", "1" }))
            .Should().ContainSingle().Which.Should().Contain("'tbd'");

    [Fact]
    public void A_stage_that_replaces_an_unused_prediction_names_tune_and_vote()
    {
        Frame data = Labelled(50, row => row % 9);
        var first = new GbtRegressor { MaxIter = 2 };
        var stacking = new VectorAssembler { InputCols = ["features", "prediction"] };

        Heard.Fitting(new Pipeline(first, new RandomForestRegressor()), data).Should().ContainSingle()
            .Which.Should().StartWith("forest-regressor:").And.ContainAll("replaces", "gbt-regressor", "tune", "vote");
        Heard.Fitting(new Pipeline(first with { PredictionCol = "own" }, new RandomForestRegressor()), data).Should().BeEmpty();
        Heard.Fitting(new Pipeline(first, stacking, new RandomForestRegressor()), data).Should().BeEmpty();
    }

    [Theory]
    [InlineData(30, "The last row*'area', 'staff', 'label'*--skip-footer*")]
    [InlineData(0, "One row is the sum*")]
    [InlineData(-1, "none")]
    public void A_row_of_totals_is_noticed(int place, string expected)
    {
        double[] Column(Func<int, double> value)
        {
            List<double> values = [.. Make.Values(30, value)];
            if (place >= 0)
            {
                values.Insert(place, Math.Round(values.Sum(), 2));
            }

            return [.. values];
        }

        Frame shops = Frame.FromColumns(
            ("area", Column(row => 20 + (row / 3.0))), ("staff", Column(row => row % 7)), ("label", Column(row => 500 + (row % 11))));

        // A total is also an extreme value, which has a warning of its own.
        IEnumerable<string> warnings = Heard.Fitting(Linear, shops.Repartition(4)).Where(warning => place < 0 || warning.Contains("total"));
        warnings.DefaultIfEmpty("none").Should().ContainSingle().Which.Should().Match(expected);
    }

    [Fact]
    public void A_missing_label_names_the_way_to_leave_its_row_out()
    {
        Frame data = Frame.FromColumns(("x", new[] { 0, 1, 2, 3.0 }), ("label", new[] { 1, 3, double.NaN, 7 }));

        Linear.Invoking(it => it.Fit(data)).Should().Throw<BadDataException>().WithMessage("*Row 3*--drop-unlabelled*DropMissing*");
        Linear.Fit(data.DropMissing("label")).Transform(data).ToNumbers("prediction")[2].Should().BeApproximately(5, 1e-6);
    }

    private static Frame Labelled(int rows, Func<int, double> label) =>
        Frame.FromArrays(Make.Rows(rows, 1, (row, _) => row % 13), Make.Values(rows, label));
}

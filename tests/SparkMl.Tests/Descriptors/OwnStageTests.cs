namespace SparkMl.Tests;

/// <summary>Stages that are declared outside the library get all that its own do.</summary>
public class OwnStageTests
{
    private static readonly Registry Own = Registry.BuiltIn.With<NearestOnAxis>().With<MeanResidual>();

    // Only the second feature tells the classes apart.
    private static readonly Frame Data = Frame.FromColumns(
        ("features", Make.Rows(12, 2, (row, i) => i == 0 ? 1 : (10 * (row % 2)) + (row / 2))),
        ("label", Make.Values(12, row => row % 2)),
        ("offset", Make.Values(12, row => row)),
        ("w", Make.Values(12, row => row < 2 ? 6 : 1))).Repartition(3);

    [Fact]
    public void One_line_lets_it_be_parsed_fitted_on_workers_saved_and_loaded()
    {
        Estimator parsed = StageSpec.Parse("Nearest-On-Axis:axis=1,weightCol=w", Own);

        Transformer model = Make.Reload(parsed, Own).Fit(Data, new Job { Engine = new InProcessEngine(Own) });

        var loaded = (NearestOnAxisModel)Make.Reload(model, Own);
        loaded.Means.Should().Equal(15.0 / 11, 125.0 / 11);
        loaded.Parameters.Should().Be(new NearestOnAxis { Axis = 1, WeightCol = "w" });
        loaded.Transform(Data).ToNumbers("prediction").Should().Equal(Data.ToNumbers("label"));
        loaded.CreatePredictor().Predict([0, 9]).Should().Be(1);
        loaded.Describe()["parameters"]!["axis"]!.GetValue<int>().Should().Be(1);
    }

    [Fact]
    public void Without_that_line_it_is_neither_named_nor_loaded()
    {
        Registry other = Registry.BuiltIn.With<MeanResidual>();

        other.Invoking(it => StageSpec.Parse("nearest-on-axis", it)).Should().Throw<ParameterException>()
            .WithMessage("*are mean-residual, *");
        other.Invoking(it => Make.Reload(new NearestOnAxis().Fit(Data), it)).Should().Throw<BadModelException>()
            .WithMessage("*not registered*");
        other.Invoking(it => it.With<MeanResidual>()).Should().Throw<ArgumentException>().WithMessage("*already registered*");
    }

    [Fact]
    public void It_is_tuned_by_key_and_a_value_out_of_range_fails_its_trial()
    {
        var stage = new NearestOnAxis();
        ParamGrid grid = new ParamGrid(new Pipeline(stage)).Add(stage, "axis", [-1, 0, 1]);

        TuningResult result = new GridSearch(grid).Run(Data);

        result.Trials.Select(trial => trial.Parameters["axis"]).Should().Equal(1, 0, -1);
        result.Trials[2].Error!.Message.Should().Be("nearest-on-axis: axis must be at least 0, not -1.");
        grid.Invoking(it => it.Add(stage, "thresholds", ["high"])).Should().Throw<ParameterException>()
            .WithMessage("nearest-on-axis: thresholds must be*");
    }

    [Fact]
    public void Its_help_has_its_own_texts_and_those_that_it_inherits() => StageSpec.Help("nearest-on-axis", Own).Should()
        .StartWith("nearest-on-axis: Predicts the class whose weighted mean of one feature is nearest.")
        .And.Contain("axis (a whole number, at least 0; default 0)\n      The position of the feature, as in Slot.")
        .And.Contain("labelCol (text; default label)\n      The column to learn to predict.")
        .And.Contain("weightCol (text)\n      A number column of weights");

    [Fact]
    public void A_null_that_is_not_the_default_is_saved() => Make.Reload(new NearestOnAxis { Remark = null }, Own).Remark.Should().BeNull();

    [Theory]
    [InlineData(null, -5)]
    [InlineData("w", -60.0 / 22)]
    public void A_worker_finds_each_column_by_its_role(string? weightCol, double expected) =>
        new MeanResidual { WeightCol = weightCol }.Fit(Data, new Job { Engine = new InProcessEngine(Own) })
            .Transform(Data).ToNumbers("prediction").Should().AllBeEquivalentTo(expected);

    [Fact]
    public void A_bad_value_in_a_batch_names_its_row() =>
        new NearestOnAxis().Fit(Data).Transform(Frame.FromArrays(new[,] { { 1, 2 }, { 1, double.NaN } })).Invoking(rows => rows.Collect())
            .Should().Throw<BadDataException>().WithMessage("nearest-on-axis: Row 2: position 1 *missing*");

    [Fact]
    public void Its_model_describes_itself_in_a_report() => new HtmlReport(new Pipeline(new MeanResidual()).Fit(Data)).ToHtml().Should()
        .Contain("<h2>Residual: mean-residual</h2>").And.Contain("<th scope='row'>mean &lt;all&gt;</th><td>-5</td>");
}

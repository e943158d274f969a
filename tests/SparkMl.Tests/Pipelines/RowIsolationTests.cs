namespace SparkMl.Tests;

/// <summary>One row never leaks into another.</summary>
public class RowIsolationTests
{
    [Fact]
    public void An_output_that_a_stage_leaves_unset_is_missing()
    {
        Frame scored = new OnlyIfPositive().Transform(Frame.FromColumns(("x", new[] { 2, -1.0 })));
        Predictor predictor = new OnlyIfPositive().CreatePredictor();
        RowBuffer row = predictor.CreateBuffer();

        predictor.Predict(row.Set("x", 2));
        predictor.Predict(row.Set("x", -1));

        scored.ToNumbers("number").Should().Equal(2, double.NaN);
        scored.ToTexts("text").Should().Equal("set", null);
        scored.ToVectors("vector").SelectMany(vector => vector).Should().Equal(2, double.NaN, double.NaN, double.NaN);
        (row.GetNumber("number"), row.GetText("text"), row.GetVector("vector")[0]).Should().Be((double.NaN, null, double.NaN));
    }

    [Theory]
    [InlineData(HandleInvalid.Skip)]
    [InlineData(HandleInvalid.Error)]
    public void A_row_that_is_skipped_or_refused_has_no_outputs(HandleInvalid handling)
    {
        Predictor predictor = new StringIndexer { HandleInvalid = handling }.Fit(Frame.FromColumns(("label", new[] { "a" })))
            .CreatePredictor();
        RowBuffer row = predictor.CreateBuffer();

        predictor.Predict(row.Set("label", "a"));
        _ = Record.Exception(() => predictor.Predict(row.Set("label", "b")));

        row.GetNumber("label").Should().Be(double.NaN);
    }

    [Fact]
    public void A_buffer_is_cleared_and_takes_the_columns_that_the_featurizer_left_out()
    {
        Frame data = Frame.FromColumns(
            ("name", Enumerable.Range(0, 20).Select(row => $"n{row}").ToArray()),
            ("x", Make.Values(20, row => row)),
            ("label", Make.Values(20, row => 2 * row)));
        Predictor predictor = Make.Reload(new Pipeline(new TableFeaturizer(), new LinearRegression()).Fit(data)).CreatePredictor();
        RowBuffer row = predictor.CreateBuffer();

        predictor.Predict(row.Set("Name", "someone").Set("x", 3).Set("label", 0));
        row.GetNumber().Should().BeApproximately(6, 1e-6);
        row.Clear().GetNumber().Should().Be(double.NaN);
        predictor.Predict(row);

        row.GetNumber().Should().BeApproximately(19, 1e-6);
        row.Invoking(it => it.Set("mistyped", 1)).Should().Throw<SchemaException>();
    }

    [Fact]
    public void One_column_never_feeds_two_stages_under_two_names()
    {
        Frame both = Frame.FromColumns(("t", new[] { 1.0, 2 }), ("T", new[] { 3.0, 4 }));
        PipelineModel model = new Pipeline(new Imputer { InputCols = ["t"] }, new Imputer { InputCols = ["T"] }).Fit(both);

        model.Invoking(it => it.Transform(both.Select("t"))).Should().Throw<SchemaException>().WithMessage("*no column 'T'*");
    }

    private sealed class OnlyIfPositive()
        : RowTransformer([Field.Number("x")], [Field.Number("number"), Field.Text("text"), Field.Vector("vector", 2)])
    {
        public override string Name => "only-if-positive";

        protected override void Map(StageRow row)
        {
            if (row.GetNumber(0) > 0)
            {
                row.SetNumber(0, row.GetNumber(0));
                row.SetText(1, "set");
                row.OutputVector(2)[0] = row.GetNumber(0);
            }
        }

        protected override void SaveState(StateWriter state)
        {
        }
    }
}

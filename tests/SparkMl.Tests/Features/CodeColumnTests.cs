namespace SparkMl.Tests;

/// <summary>Numbers as categories, and categories that are spelled as numbers.</summary>
public class CodeColumnTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Codes_named_as_categorical_are_encoded_as_text_is(bool forTrees)
    {
        double[] hours = Make.Values(48, row => row == 5 ? double.NaN : row % 24);
        double[] x = Make.Values(48, row => row == 7 ? double.NaN : row);
        Frame numbers = Frame.FromColumns(("hour", hours), ("x", x));
        Frame texts = Frame.FromColumns(("hour", Array.ConvertAll(hours, hour => double.IsNaN(hour) ? null : $"{hour}")), ("x", x));
        var featurizer = new TableFeaturizer { ForTrees = forTrees };

        TableFeaturizerModel model = Make.Reload((featurizer with { Categorical = ["HOUR"] }).Fit(numbers));

        Make.Cells(model.Transform(numbers).Select("features")).Should()
            .Equal(Make.Cells(featurizer.Fit(texts).Transform(texts).Select("features")));
        Heard.Scoring(model, Frame.FromColumns(("hour", new[] { 99 }), ("x", new[] { 1 })))
            .Should().ContainSingle().Which.Should().Contain("does not know: 'hour' in 1 of 1 row ('99')");
    }

    [Fact]
    public void A_linear_model_learns_each_code_and_still_takes_plain_numbers()
    {
        Frame data = Frame.FromColumns(("hour", Make.Values(30, row => row % 3)), ("label", Make.Values(30, row => row % 3 == 1 ? 9 : 2)));

        var pipeline = new Pipeline(new TableFeaturizer { Categorical = ["hour"] }, new LinearRegression());
        Predictor predictor = pipeline.Fit(data).CreatePredictor();

        predictor.Predict([1]).Should().BeApproximately(9, 1e-6);
        predictor.Predict([2]).Should().BeApproximately(2, 1e-6);
    }

    [Fact]
    public void A_number_is_its_category_however_it_is_spelled_or_typed()
    {
        TableFeaturizerModel model = new TableFeaturizer { ForTrees = true }.Fit(Frame.FromColumns(("kids", new[] { "1", "2", "3+" })));

        foreach (Array kids in new Array[] { new[] { "2", "2.0", "02" }, new[] { 2, 2, 2 } })
        {
            model.Transform(Frame.FromColumns(("kids", kids))).ToVectors("features").Select(row => row[0]).Should().Equal(1, 1, 1);
        }
    }
}

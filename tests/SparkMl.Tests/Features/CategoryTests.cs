namespace SparkMl.Tests;

public class CategoryTests
{
    private static readonly Frame Seen = Frame.FromColumns(("c", new[] { "b", "z", "B", "z", "a" })).Repartition(2);
    private static readonly Frame Unseen = Frame.FromColumns(("c", new[] { "a", "new", null, "z" }));

    [Fact]
    public void Indices_go_by_frequency_then_ordinal_order_and_come_back()
    {
        Frame indexed = Seen.Through(new StringIndexer { InputCol = "c", OutputCol = "i" });

        indexed.ToNumbers("i").Should().Equal(3, 0, 1, 0, 2);
        indexed.Through(new IndexToString { InputCol = "i", OutputCol = "back" }).ToTexts("back").Should().Equal(Seen.ToTexts("c"));
    }

    [Fact]
    public void Unseen_and_missing_values_fail_are_skipped_or_are_kept()
    {
        Frame Score(HandleInvalid handling) => new StringIndexer { InputCol = "c", HandleInvalid = handling }.Fit(Seen).Transform(Unseen);

        Score(HandleInvalid.Error).Invoking(frame => frame.Collect())
            .Should().Throw<BadDataException>().WithMessage("index: Row 2: column 'c' holds 'new'*");
        Score(HandleInvalid.Skip).ToNumbers("c").Should().Equal(2, 0);
        Score(HandleInvalid.Skip).Count().Should().Be(2);
        Score(HandleInvalid.Keep).ToNumbers("c").Should().Equal(2, 4, 4, 0);
    }

    [Theory]
    [InlineData(true, HandleInvalid.Skip, "10 00")]
    [InlineData(false, HandleInvalid.Skip, "100 001")]
    [InlineData(true, HandleInvalid.Keep, "100 001 000")]
    [InlineData(false, HandleInvalid.Keep, "1000 0010 0001")]
    public void One_hot_vectors_follow_Spark(bool dropLast, HandleInvalid handling, string expected)
    {
        OneHotEncoderModel model = new OneHotEncoder { InputCol = "i", DropLast = dropLast, HandleInvalid = handling }.Fit(
            Frame.FromColumns(("i", new[] { 2, 0 })));

        string.Join(' ', model.Transform(Frame.FromColumns(("i", new[] { 0, 2, 3 }))).ToVectors("i").Select(row => string.Concat(row)))
            .Should().Be(expected);
    }

    [Fact]
    public void A_pipeline_that_indexes_its_label_scores_without_it()
    {
        Frame train = Frame.FromColumns(("c", new[] { "x", "y", "y" }), ("label", new[] { "no", "yes", "yes" }));
        PipelineModel model = Make.Reload(new Pipeline(
            new StringIndexer(),
            new StringIndexer { InputCol = "c" },
            new OneHotEncoder { InputCol = "c", DropLast = false },
            new VectorAssembler(),
            new LogisticRegression(),
            new IndexToString()).Fit(train));

        model.Inputs.Names.Should().Equal("c");
        ((LogisticRegressionModel)model.Stages[4]).FeatureNames.Should().Equal("c=y", "c=x");
        model.Transform(train.Drop("label")).ToTexts("predictedLabel").Should().Equal("no", "yes", "yes");
        model.Accuracy(train).Should().Be(1);
        Predictor predictor = model.CreatePredictor();
        RowBuffer row = predictor.CreateBuffer().Set("c", "x");
        (predictor.Predict(row), row.GetText("predictedLabel")).Should().Be((true, "no"));
    }
}

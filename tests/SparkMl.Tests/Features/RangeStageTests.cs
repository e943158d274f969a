namespace SparkMl.Tests;

public sealed class RangeStageTests
{
    private static readonly Frame Data = Frame.FromArrays(new[,] { { -4, 7 }, { 0, 7 }, { double.NaN, 7 }, { 2, 7 }, { 1, 7 }, { 100, 7 } })
        .Repartition(3);

    [Fact]
    public void Scalers_give_what_their_formulas_do_on_paper()
    {
        Flat(new MinMaxScaler { Min = 4, Max = 212 }).Should().Equal(4, 108, 12, 108, double.NaN, 108, 16, 108, 14, 108, 212, 108);
        Flat(new MaxAbsScaler()).Should().Equal(-0.04, 1, 0, 1, double.NaN, 1, 0.02, 1, 0.01, 1, 1, 1);
        Flat(new RobustScaler { WithCentering = true }).Should().Equal(-2.5, 0, -0.5, 0, double.NaN, 0, 0.5, 0, 0, 0, 49.5, 0);
    }

    [Theory]
    [InlineData(1, 7)]
    [InlineData(2, 5)]
    [InlineData(double.PositiveInfinity, 4)]
    public void The_normalizer_divides_by_the_norm(double p, double norm) =>
        Frame.FromArrays(new double[,] { { 3, -4 }, { 0, 0 } }).Through(new Normalizer { P = p }).ToVectors("features")
            .SelectMany(row => row)
            .Should().Equal([3 / norm, -4 / norm, 0, 0], Tables.Within(1e-15));

    [Fact]
    public void Buckets_hold_their_lower_ends_and_the_last_its_upper_end_too()
    {
        var stage = new Bucketizer { InputCol = "n", Splits = [0, 2, 4] };

        Make.Numbered(5).Through(stage).ToNumbers("n").Should().Equal(0, 0, 1, 1, 1);
        Make.Numbered(6).Through(stage).Invoking(it => it.Collect())
            .Should().Throw<BadDataException>().WithMessage("*Row 6*outside the splits*");
    }

    [Fact]
    public void The_vector_indexer_numbers_few_values_with_zero_first()
    {
        VectorIndexerModel model = new VectorIndexer { MaxCategories = 3, HandleInvalid = HandleInvalid.Skip }
            .Fit(Frame.FromArrays(new double[,] { { 5, 1 }, { -1, 2 }, { 0, 3 }, { 5, 4 } }).Repartition(2));

        model.Categories.Select(values => string.Join(' ', values)).Should().Equal("0 -1 5", "");
        model.Transform(Frame.FromArrays(new double[,] { { 4, 9 }, { 5, 9 } })).ToVectors("features").Single().Should().Equal(2, 9);
    }

    [Fact]
    public void A_code_for_missing_is_neither_learned_from_nor_kept() =>
        Frame.FromColumns(("x", new[] { 1, -999, 3, double.NaN })).Through(new Imputer { MissingValue = -999 }).ToNumbers("x")
            .Should().Equal(1, 2, 3, 2);

    [Fact]
    public void Complement_bayes_weighs_a_feature_by_its_rarity_in_the_other_classes()
    {
        NaiveBayesModel model = new NaiveBayes { ModelType = BayesModelType.Complement }
            .Fit(Frame.FromArrays(new double[,] { { 3, 0 }, { 0, 1 }, { 1, 2 } }, new[] { 0, 1, 2 }));

        model.Theta[0].Should().Equal([-Math.Log(2 / 6.0), -Math.Log(4 / 6.0)], Tables.Within(1e-12));
    }

    private static IEnumerable<double> Flat(IStage stage) => Data.Through(stage).ToVectors("features").SelectMany(row => row);
}

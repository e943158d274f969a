namespace SparkMl.Tests;

/// <summary>What stages say about features that do not suit them.</summary>
public class FeatureWarningTests
{
    private static readonly Frame Table = Frame.FromColumns(
        ("x", Make.Values(90, row => 1 + Math.Sin(row))),
        ("city", Enumerable.Range(0, 90).Select(row => $"city {row % 3}").ToArray()),
        ("member", Enumerable.Range(0, 90).Select(row => row % 2 == 0 ? "yes" : "no").ToArray()),
        ("label", Make.Values(90, row => row / 7 % 2)));

    [Theory]
    [InlineData("linear")]
    [InlineData("logistic")]
    [InlineData("mlp:maxIter=2")]
    [InlineData("knn")]
    [InlineData("knn-regressor")]
    [InlineData("neighbors")]
    [InlineData("pca:k=1")]
    [InlineData("bayes")]
    [InlineData("scale")]
    [InlineData("minmax")]
    [InlineData("normalize")]
    public void Category_indices_taken_as_quantities_are_named(string spec)
    {
        Estimator stage = StageSpec.Parse(spec);
        IStage[] indexers =
        [
            new TableFeaturizer { ForTrees = true },
            new Pipeline(
                new StringIndexer { InputCol = "city", OutputCol = "city" },
                new StringIndexer { InputCol = "member", OutputCol = "member", HandleInvalid = HandleInvalid.Keep },
                new VectorAssembler()),
        ];
        foreach (IStage indexer in indexers)
        {
            Heard.Fitting(new Pipeline(indexer, stage), Table).Should().ContainSingle()
                .Which.Should().StartWith($"{stage.Name}: The category indices in 'city' are taken as quantities");
        }

        Heard.Fitting(new Pipeline(new TableFeaturizer(), stage), Table).Should().BeEmpty();
    }

    [Theory]
    [InlineData("linear", "x")]
    [InlineData("linear", "label")]
    [InlineData("logistic:regParam=0.01", "x")]
    [InlineData("logistic:solver=sgd", "x")]
    [InlineData("bayes:modelType=gaussian", "x")]
    [InlineData("scale", "x")]
    [InlineData("minmax", "x")]
    [InlineData("maxabs", "x")]
    public void A_value_that_drowns_its_column_is_named(string spec, string column)
    {
        Estimator stage = StageSpec.Parse(spec);
        Frame Draw(double odd) => Frame.FromColumns(
            ("x", Make.Values(3000, row => row == 50 && column == "x" ? odd : Math.Sin(row))),
            ("flag", Make.Values(3000, row => row == 7 ? 1000 : 0)),
            ("label", Make.Values(3000, row => row == 50 && column == "label" ? odd : row % 3))).Through(new VectorAssembler());

        Heard.Fitting(stage, Draw(-999_999)).Where(warning => warning.Contains("extreme", StringComparison.Ordinal))
            .Should().ContainSingle()
            .Which.Should().StartWith($"{stage.Name}: A few extreme values drown all others in '{column}': it reaches -999999, ");
        Heard.Fitting(stage, Draw(20)).Should().NotContainMatch("*extreme*");
    }

    [Theory]
    [InlineData("knn")]
    [InlineData("knn:distance=manhattan")]
    [InlineData("knn-regressor")]
    [InlineData("neighbors")]
    public void A_column_that_decides_every_distance_is_named_unless_it_was_scaled_or_projected(string spec)
    {
        Estimator stage = StageSpec.Parse(spec);
        Frame data = Columns(("ratio", 1), ("income", 90_000), ("share", 2));

        Heard.Fitting(stage, data).Should().ContainSingle().Which.Should().Match($"{stage.Name}: 'income' decides nearly every*'scale'*");
        Heard.Fitting(new Pipeline(new StandardScaler(), stage), data).Should().BeEmpty();
        Heard.Fitting(new Pipeline(new Pca { K = 2 }, stage), data).Should().BeEmpty();
    }

    [Fact]
    public void Two_columns_may_decide_together_but_none_does_alone_or_among_equals()
    {
        var knn = new KnnClassifier();

        Heard.Fitting(knn, Columns(("a", 1), ("price", 5e4), ("b", 1), ("income", 6e4))).Should().ContainSingle()
            .Which.Should().Contain("'price'").And.Contain("'income'").And.Contain(" decide ");
        Heard.Fitting(knn, Columns(("income", 9e4))).Should().BeEmpty();
        Heard.Fitting(knn, Columns(("income", 9e4), ("constant", 0))).Should().BeEmpty();
        Heard.Fitting(knn, Columns(("a", 1), ("b", 3), ("c", 2))).Should().BeEmpty();
    }

    [Fact]
    public void A_missing_value_beside_an_extreme_one_does_not_stop_a_range_scaler()
    {
        Frame data = Frame.FromColumns(("x", Make.Values(100, row => row switch { 0 => double.NaN, 1 => 1e9, _ => Math.Sin(row) })));

        new MaxAbsScaler().Fit(data.Through(new VectorAssembler())).Factors.Should().Equal(1 / 1e9);
    }

    [Fact]
    public void A_varying_column_that_the_robust_scaler_makes_zero_is_named()
    {
        Frame data = Frame.FromColumns(
            ("x", Make.Values(100, row => Math.Sin(row))),
            ("constant", Make.Values(100, _ => 3)),
            ("flag", Make.Values(100, row => row % 10 == 0 ? 1 : 0))).Through(new VectorAssembler());

        Heard.Fitting(new RobustScaler(), data).Should().ContainSingle().Which.Should().StartWith("robust: Every value of 'flag' becomes");
        Heard.Fitting(new RobustScaler { Upper = 0.95 }, data).Should().BeEmpty();
        Heard.Fitting(new RobustScaler { WithScaling = false }, data).Should().BeEmpty();
    }

    [SharedFact]
    public void Pixels_get_no_warning()
    {
        Frame images = Frame.From(Mnist.Test.Head(2000));
        var stages = new Pipeline(new NearestNeighbors(), new NaiveBayes { ModelType = BayesModelType.Gaussian }, new StandardScaler());

        Heard.Fitting(stages, images).Should().BeEmpty();
    }

    private static Frame Columns(params (string Name, double Range)[] columns)
    {
        var random = new Random(1);
        return Frame.FromColumns(
        [
            .. columns.Select(column => (column.Name, (Array)Make.Values(150, _ => column.Range * random.NextDouble()))),
            ("label", Make.Values(150, row => row % 2)),
        ]).Through(new VectorAssembler());
    }
}

using static SparkMl.Tests.Skewed;

namespace SparkMl.Tests;

public class LabelTransformTests
{
    private const int Rows = 60;

    private static readonly double[] Prices = Make.Values(Rows, row => Math.Exp((row % 10 * 0.4) + (row % 7 * 0.1) + (row % 3 * 0.2)));
    private static readonly Frame Data = Table(Prices);

    // These are the predictions of scikit-learn 1.9's TransformedTargetRegressor around a LinearRegression.
    [Theory]
    [InlineData(LabelTransform.Log1p, 9.8013175555)]
    [InlineData(LabelTransform.Log, 9.0387191186)]
    [InlineData(LabelTransform.Sqrt, 12.8420016978)]
    public void A_line_predicts_what_it_does_in_scikit_learn(LabelTransform transform, double expected) =>
        new LinearRegression { LabelTransform = transform }.Fit(Data).CreatePredictor().Predict([4.5, 2])
            .Should().BeApproximately(expected, 1e-8);

    [Theory]
    [InlineData("linear:weightCol=w,regParam=0.1")]
    [InlineData("knn-regressor:k=3")]
    [InlineData("forest-regressor:numTrees=3")]
    [InlineData("gbt-regressor:maxIter=30,stepSize=1,validationIndicatorCol=held")]
    [InlineData("boost-regressor:maxIter=3,minLeafWeight=1")]
    [InlineData("mean-residual:offsetCol=w")]
    public void Any_regressor_learns_as_from_labels_that_were_transformed_by_hand(string spec)
    {
        Registry own = Registry.BuiltIn.With<MeanResidual>();
        Transformer byHand = StageSpec.Parse(spec, own).Fit(Table(Array.ConvertAll(Prices, Math.Log)), Quiet);
        double[] expected = Array.ConvertAll(Predictions(byHand), score => Math.Clamp(Math.Exp(score), 2, 30));

        Transformer model = StageSpec.Parse($"{spec},labelTransform=log,minPrediction=2,maxPrediction=30", own).Fit(Data, Quiet);

        Predictions(model).Should().Equal(expected);
        model.CreatePredictor().Predict([9, 2]).Should().BeApproximately(expected[9], 1e-9);
        model.Transform(Data).ToNumbers("label").Should().Equal(Prices);
    }

    [Fact]
    public void Workers_fit_the_same_model_and_only_what_is_set_is_saved()
    {
        var stage = new LinearRegression { LabelTransform = LabelTransform.Log1p, MaxPrediction = 30 };
        LinearRegressionModel model = stage.Fit(Data);

        Make.Bytes(stage.Fit(Data, new Job { Engine = new InProcessEngine(Registry.BuiltIn) })).Should().Equal(Make.Bytes(model));
        Predictions(Make.Reload(model)).Should().Equal(Predictions(model));
        model.Describe()["parameters"]!.ToJsonString().Should().ContainAll("labelTransform", "maxPrediction").And.NotContain("minP");
        new LinearRegression().Fit(Data).Describe().ToJsonString().Should().NotContainAny("labelTransform", "maxPrediction", "remark");
    }

    [Fact]
    public void A_label_that_is_an_amount_is_transformed_and_stays_as_it_was_written()
    {
        using var folder = new TempFolder();
        Frame rows = Frame.Read(folder.Write("rents.csv", "x,Rent\n1,$10.00\n2,$100.00\n3,\"$1,000.00\"\n"));
        var stage = new LinearRegression { LabelCol = "rent", LabelTransform = LabelTransform.Log };

        Frame scored = rows.Through(new Pipeline(new TableFeaturizer(), stage));

        scored.ToNumbers("prediction").Should().Equal([10.0, 100, 1000], Tables.Within(1e-8));
        scored.ToTexts("Rent").Should().Equal("$10.00", "$100.00", "$1,000.00");
    }

    [Theory]
    [InlineData("linear:labelTransform=log1p", -1, "'label' is -1, but log1p needs labels above -1.")]
    [InlineData("knn-regressor:labelTransform=log", 0, "'label' is 0, but log needs labels above 0.")]
    [InlineData("tree-regressor:labelTransform=sqrt", -0.5, "'label' is -0.5, but sqrt needs labels of at least 0.")]
    [InlineData("linear:labelTransform=log", double.NaN, "'label' is missing.*")]
    [InlineData("boost-regressor:labelTransform=log,lossType=poisson", 0.5, "'log(label)' is -0.69*, but this loss needs*")]
    public void A_label_outside_the_domain_is_named_with_its_row(string spec, double label, string message) =>
        StageSpec.Parse(spec).Invoking(stage => stage.Fit(Table([.. Prices[..41], label, .. Prices[42..]])))
            .Should().Throw<BadDataException>().WithMessage($"*Row 42: the label in column {message}");

    [Fact]
    public void A_row_without_weight_may_have_any_label()
    {
        var stage = new LinearRegression { LabelTransform = LabelTransform.Log, WeightCol = "w" };

        Predictions(stage.Fit(Table([-5, .. Prices[1..]]))).Should().Equal(Predictions(stage.Fit(Data)));
    }

    [Theory]
    [InlineData("labelTransform=log1p", 1000, 1e150)]
    [InlineData("labelTransform=log1p", -1000, -1)]
    [InlineData("labelTransform=log1p", 1e-12, 1.0000000000005e-12)]
    [InlineData("labelTransform=log1p,minPrediction=0", -1, 0)]
    [InlineData("labelTransform=log,maxPrediction=7", 1000, 7)]
    [InlineData("labelTransform=sqrt", -3, 0)]
    [InlineData("minPrediction=-2", -3, -2)]
    [InlineData("minPrediction=-2", 1e140, 1e140)]
    public void Extreme_scores_give_finite_and_precise_predictions(string settings, double score, double expected)
    {
        var parameters = (LinearRegression)StageSpec.Parse($"linear:{settings}");
        var model = new LinearRegressionModel(parameters, Field.Vector("features", 1), new LinearMap([1], [0]));

        model.CreatePredictor().Predict([score]).Should().BeApproximately(expected, Math.Abs(expected) * 1e-15);
    }

    [Theory]
    [InlineData("minPrediction=3,maxPrediction=2")]
    [InlineData("minPrediction=Infinity")]
    [InlineData("maxPrediction=NaN")]
    public void Bounds_that_leave_no_number_are_refused_before_any_row(string settings) =>
        StageSpec.Parse($"linear:{settings}").Invoking(stage => stage.TransformSchema(Data.Schema))
            .Should().Throw<ParameterException>().WithMessage("linear: No number lies between minPrediction=*");

    [Fact]
    public void A_search_scores_each_scale_and_bound_in_the_labels_unit()
    {
        var spec = new PipelineSpec("linear:labelTransform=none|log,maxPrediction=10|Infinity")
        {
            Featurizer = new() { InputCols = ["features"] },
        };

        TuningResult result = new GridSearch(spec.ToGrid()) { Metric = Metric.Mae, Validation = Validation.On(Data) }.Run(Data, Quiet);

        result.Best.Parameters.Values.Should().Equal("log", "Infinity");
        result.BaselineScore.Should().BeApproximately(Prices.Average(price => Math.Abs(price - Prices.Average())), 1e-9);
        foreach (Trial trial in result.Trials)
        {
            double error = Predictions(trial.Pipeline.Fit(Data)).Zip(Prices).Average(pair => Math.Abs(pair.First - pair.Second));
            trial.Score.Should().BeApproximately(error, 1e-9);
        }
    }

    [Fact]
    public void Boosting_goes_on_only_on_the_same_scale()
    {
        var stage = new GbtRegressor { MaxIter = 2, LabelTransform = LabelTransform.Log1p, MaxPrediction = 12 };
        var further = new Continuation(stage.Fit(Data));

        Predictions(further.Fit(Data)).Should().Equal(Predictions((stage with { MaxIter = 4 }).Fit(Data)), Tables.Within(1e-9));
        StageSpec.Change(stage, "boost-regressor").Should()
            .Be(new BoostRegressor { LabelTransform = LabelTransform.Log1p, MaxPrediction = 12 });
        (further with { Learner = new GbtRegressor() }).Invoking(other => other.Check()).Should().Throw<ParameterException>()
            .WithMessage("*learned with labelTransform=log1p, so it cannot go on with none.");
    }

    [Fact]
    public void Descriptions_and_reports_name_the_scale()
    {
        TreeRegressorModel model = new GbtRegressor { MaxIter = 2, LabelTransform = LabelTransform.Sqrt }.Fit(Data);

        ModelDescription.ToText(ModelDescription.Of(model)).Should().Contain("is on the scale of sqrt(label)");
        new HtmlReport(model).ToHtml().Should().Contain("Feature importances: gbt-regressor on sqrt(label)");
    }

    private static double[] Predictions(Transformer model) => model.Transform(Data).ToNumbers("prediction");

    private static Frame Table(double[] labels) => Frame.FromColumns(
        ("features", Make.Rows(Rows, 2, (row, position) => position == 0 ? row % 10 : row % 7)),
        ("label", labels),
        ("w", Make.Values(Rows, row => row % 4)),
        ("held", Make.Values(Rows, row => row % 6 == 1 ? 1 : 0)));
}

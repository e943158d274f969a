using static SparkMl.Tests.Skewed;

namespace SparkMl.Tests;

public class ClassWeightTests
{
    private static readonly Frame Data = Overlapping();

    // The probabilities are those of scikit-learn 1.9's LogisticRegression without a penalty.
    [Theory]
    [InlineData("classWeight=balanced", 0.979387)]
    [InlineData("classWeight=balanced,weightCol=w", 0.980242)]
    [InlineData("classWeight=rare:10/most:0.5,weightCol=w", 0.980998)]
    public void Class_weights_mean_what_they_do_in_scikit_learn(string settings, double expected) =>
        Probabilities(StageSpec.Parse($"logistic:tol=1e-12,maxIter=500,{settings}"), Data)[9].Should().BeApproximately(expected, 1e-5);

    [Theory]
    [InlineData("knn:k=9")]
    [InlineData("bayes:modelType=gaussian")]
    [InlineData("mlp:hidden=3,maxIter=3")]
    [InlineData("forest:numTrees=3")]
    [InlineData("gbt:maxIter=2")]
    public void Balanced_is_a_column_of_weights_that_evens_out_the_classes(string spec)
    {
        Transformer model = StageSpec.Parse($"{spec},classWeight=balanced").Fit(Data, Quiet);

        Probabilities(Make.Reload(model), Data).Should().Equal(Probabilities(StageSpec.Parse($"{spec},weightCol=w"), Evened()), Close)
            .And.NotEqual(Probabilities(StageSpec.Parse(spec), Data));
        model.Describe()["parameters"]!["classWeight"]!.GetValue<string>().Should().Be("balanced");
        model.Describe()["parameters"]!["weightCol"].Should().BeNull();
    }

    [Fact]
    public void Ensembles_weigh_the_classes_of_the_data()
    {
        var bayes = new NaiveBayes { ModelType = BayesModelType.Gaussian };
        NaiveBayes weighted = bayes with { WeightCol = "w" };
        Frame unweighted = Data.Drop("w");

        Probabilities(new OneVsRest { Classifier = new Pipeline(new TableFeaturizer(), bayes), ClassWeight = "balanced" }, unweighted)
            .Should().Equal(Probabilities(new OneVsRest { Classifier = weighted }, Evened()), Close);
        Probabilities(new VotingClassifier(new TrainingView(bayes)) { ClassWeight = "balanced", Voting = Voting.Soft }, unweighted)
            .Should().Equal(Probabilities(weighted, Evened()), Close);
    }

    [Fact]
    public void Each_neighbour_counts_by_its_weight()
    {
        Frame rows = Frame.FromColumns(
            ("features", Make.Rows(4, 1, (row, _) => row)), ("label", new double[] { 0, 1, 1, 0 }), ("w", new double[] { 6, 1, 3, 99 }));

        Probabilities(new KnnClassifier { K = 3, WeightCol = "w" }, rows)[..2].Should().Equal(0.6, 0.4);
        new KnnRegressor { K = 3, WeightCol = "w" }.Fit(rows, Quiet).Transform(rows).ToNumbers("prediction")[0].Should().Be(0.4);
    }

    [Fact]
    public void A_label_may_hold_slashes_and_colons() =>
        ((LabelFactors)ClassRule.OfWeights("N/A:2/12:30:0.5")!).Listed.Should().Equal(("N/A", 2), ("12:30", 0.5));

    [Theory]
    [InlineData("classWeight=even", "classWeight must be none, balanced, or weights by label*not 'even'.")]
    [InlineData("classWeight=rare:0", "classWeight of class 'rare' must be above 0 and finite, not 0.")]
    [InlineData("classWeight=rare:2/rare:3", "classWeight names class 'rare' twice.")]
    [InlineData("classWeight=rar:2", "classWeight does not suit column 'label'. There is no class 'rar' among 'most', 'rare', 'some'.")]
    [InlineData("classSampling=under:3", "The ratio in classSampling*at most 1, not 3.")]
    [InlineData("classSampling=rare:5000", "classSampling of class 'rare' must be above 0 and at most 1,000, not 5000.")]
    public void A_bad_value_is_named(string setting, string message) =>
        StageSpec.Parse($"tree:{setting}").Invoking(stage => stage.Fit(Data)).Should().Throw<SparkMlException>().WithMessage($"*{message}");

    [Fact]
    public void What_cannot_take_them_refuses_before_any_row_is_read()
    {
        Estimator[] stages =
        [
            new RollCall { ClassWeight = "balanced" },
            new OneVsRest { Classifier = new RollCall(), ClassWeight = "balanced" },
            new VotingClassifier(new NaiveBayes(), new RollCall()) { ClassWeight = "balanced" },
            new VotingClassifier(new Spy(new NaiveBayes())) { ClassSampling = "under" },
            new VotingClassifier(new KnnClassifier().Fit(Data, Quiet)) { ClassWeight = "balanced" },
        ];

        stages.Should().AllSatisfy(stage =>
            stage.Invoking(it => it.TransformSchema(Data.Schema)).Should().Throw<ParameterException>().WithMessage("*classWeight*need*"));
    }

    [Fact]
    public void A_model_that_uses_none_of_them_does_not_mention_them()
    {
        Transformer model = StageSpec.Parse("knn", seed: 7).Fit(Data, Quiet);

        System.Text.Encoding.Latin1.GetString(Make.Bytes(model)).Should().NotContainAny("classWeight", "ampling", "weightCol");
        model.Describe().ToJsonString().Should().NotContainAny("classWeight", "ampling", "weightCol");
    }

    private static Frame Evened()
    {
        var counts = Enumerable.Range(0, Count).CountBy(LabelOf).ToDictionary();
        return Overlapping(row => Count / 3.0 / counts[LabelOf(row)]);
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-9;

    private static double[] Probabilities(IStage stage, Frame data) =>
        stage.Fit(data, Quiet).Transform(data).Collect(Quiet).Numbers("probability").ToArray();
}

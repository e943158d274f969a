namespace SparkMl.Tests;

/// <summary>Thresholds and metrics survive a fold or a draw that lacks a class.</summary>
public class AbsentClassTests
{
    // Class "a" has one row. The threshold of "b" is so low that it wins wherever it has any probability.
    private static readonly Frame Data = Frame.FromArrays(
        Make.Rows(60, 1, (row, _) => row), Enumerable.Range(0, 60).Select(row => row == 0 ? "a" : row < 30 ? "b" : "c").ToArray());

    private static readonly KnnClassifier Knn = new() { K = 9, Thresholds = [1, 0.001, 1] };

    public static TheoryData<string> Classifiers => SharedFitTests.Classifiers;

    [Fact]
    public void A_member_keeps_the_thresholds_of_the_classes_that_it_drew()
    {
        VotingModel voter = Make.Reload(new VotingClassifier(Knn) { Copies = 12 }.Fit(Data));

        voter.Models.Cast<KnnClassifierModel>().Select(member => string.Join('/', member.Parameters.Thresholds!.Select(Display.Number)))
            .Distinct().Should().BeEquivalentTo("1/0.001/1", "0.001/1");
        voter.Transform(Data).ToTexts("prediction")[31].Should().Be("b");
    }

    [Fact]
    public void Thresholds_follow_a_label_through_its_indexer()
    {
        var pipeline = new Pipeline(new StringIndexer { OutputCol = "index" }, Knn with { LabelCol = "index", Thresholds = [1, 2, 3] });

        var model = (PipelineModel)new TrainingView(pipeline) { SampleFraction = 0.3 }.Fit(Data);

        ((StringIndexerModel)model.Stages[0]).Labels.Select(label => label == "c" ? 1.0 : 2)
            .Should().HaveCount(2).And.Equal(model.Stages[1].Describe()["parameters"]!["thresholds"]!.AsArray().GetValues<double>());
    }

    [Fact]
    public void One_vs_rest_takes_a_member_that_never_drew_its_class()
    {
        var member = new TrainingView(new KnnClassifier { K = 1, Thresholds = [0.5, 0.5] }) { SampleFraction = 0.3 };

        OneVsRestModel model = Make.Reload(new OneVsRest { Classifier = member }.Fit(Data));

        ((ClassifierModel)model.Models[0]).Classes.Numbers.Should().Equal(0);
        model.Transform(Data).ToVectors("probability")[10].Should().Equal(0, 1, 0);
        model.CreatePredictor().PredictText([10]).Should().Be("b");
    }

    [Fact]
    public void A_class_without_weight_is_absent_from_an_ensemble_of_weighted_members()
    {
        Frame data = Frame.FromColumns(
            ("features", Data.ToVectors("features")), ("label", Data.ToTexts("label")), ("w", Make.Values(60, row => Math.Min(row, 1))));
        var member = new LogisticRegression { WeightCol = "w" };

        new OneVsRest { Classifier = member }.Fit(data).Classes.Names.Should().Equal("b", "c");
        new VotingClassifier(member, member).Fit(data).Classes.Names.Should().Equal("b", "c");
    }

    [Fact]
    public void Trials_of_thresholds_score_as_if_each_fold_had_been_given_its_own()
    {
        ParamGrid grid = new ParamGrid(Knn).Add(Knn, "b", [0.001, 1, 1000], (s, b) => s with { Thresholds = [1, b, 1] });
        static double ByHand(Fold fold, double b)
        {
            double[] thresholds = fold.Training.ToTexts("label").Contains("a") ? [1, b, 1] : [b, 1];
            return (Knn with { Thresholds = thresholds }).Fit(fold.Training).Accuracy(fold.Validation);
        }

        TuningResult result = new GridSearch(grid).Run(Data);

        result.Trials.Should().AllSatisfy(trial => trial.FoldScores.Should().Equal(
            Data.StratifiedKFold(3).Select(fold => ByHand(fold, (double)trial.Parameters["b"]!))));
    }

    [Fact]
    public void Thresholds_of_bagged_members_can_be_tuned()
    {
        var voter = new VotingClassifier(Knn) { Copies = 6, Thresholds = [1, 1, 1] };
        ParamGrid grid = new ParamGrid(voter).Add(Knn, "b", [0.001, 1], (s, b) => s with { Thresholds = [1, b, 1] });

        TuningResult result = new GridSearch(grid).Run(Data);

        result.Trials.Select(trial => (trial.Parameters["b"], trial.Error)).Should().Equal((1.0, null), (0.001, null));
    }

    [Theory]
    [MemberData(nameof(Classifiers))]
    public void A_fold_that_learns_a_single_class_is_scored_as_a_guess(string name)
    {
        Frame data = Subjects.Data();
        Estimator classifier = StageSpec.Set(Subjects.All[name].Estimator, "thresholds", "0.6/0.4");
        string label = ((IClassifier)classifier).LabelCol;
        string weight = (classifier as IWeightedLearner)?.WeightCol ?? "unused";
        double[][] features = data.ToVectors("features");
        Frame lone = Frame.FromColumns(
            ("features", features),
            (label, Make.Values(features.Length, row => row == 0 ? 1 : 0)),
            (weight, Make.Values(features.Length, _ => 1)));

        TuningResult result = new GridSearch(new ParamGrid(classifier)) { Metric = Metric.Auc }.Run(lone);

        result.Best.FoldScores.Order().Should().Equal(double.NaN, double.NaN, 0.5);
    }
}

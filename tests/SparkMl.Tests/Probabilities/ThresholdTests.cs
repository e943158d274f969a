using SparkMl.Metrics;

namespace SparkMl.Tests;

public class ThresholdTests
{
    private static readonly Frame Training = Waves.Rows(0, 60);
    private static readonly Frame Unseen = Waves.Rows(60, 41);
    private static readonly Job Quiet = new() { Warn = null };
    private static readonly LogisticRegressionModel Logistic = new LogisticRegression().Fit(Training);

    [Theory]
    [InlineData("logistic:threshold=0.9")]
    [InlineData("knn:k=10")]
    [InlineData("gbt:maxIter=3,thresholds=5/1")]
    [InlineData("vote:voting=soft")]
    [InlineData("ovr")]
    [InlineData("calibrate:folds=2")]
    public void A_saved_classifier_takes_a_threshold_and_keeps_it(string spec)
    {
        IStage stage = StageSpec.Parse(spec, members: [new LogisticRegression()]);
        PipelineModel saved = Make.Reload(new Pipeline(new StandardScaler(), new Pipeline(stage)).Fit(Training).WithNote("a", "b"));
        byte[] before = Make.Bytes(saved);

        PipelineModel strict = Make.Reload(saved.WithThreshold(0.7));

        strict.Answers(Unseen).Should().Equal(saved.Chances(Unseen).Select(chance => chance > 0.7 ? 1.0 : 0));
        saved.WithThreshold(0.3, "0").Answers(Unseen).Should().Equal(strict.Answers(Unseen));
        (strict.FindThreshold(), strict.FindThreshold("0"), strict.Notes["a"]).Should().Be((0.7, 0.3, "b"));
        strict.RangesOf("features").Should().NotBeNull();
        Make.Bytes(saved).Should().Equal(before);
    }

    [Fact]
    public void The_other_class_of_a_logistic_threshold_has_a_round_number() =>
        new LogisticRegression { Threshold = 0.7 }.Fit(Training).FindThreshold("0").Should().Be(0.3);

    [Theory]
    [InlineData(null, "f1", "The threshold is chosen for 'ok', the higher label*To seek 'fraud'*")]
    [InlineData("ok", "recall", "The best threshold predicts 'ok' for every row.")]
    [InlineData(null, "f1:fraud", "none")]
    [InlineData(null, "balancedAccuracy", "none")]
    public void A_choice_that_is_hardly_meant_gets_a_warning(string? positive, string metric, string warning)
    {
        // The last row looks most like a fraud, but is none.
        Frame rows = Frame.FromColumns(
            ("features", Make.Rows(40, 1, (row, _) => row)),
            ("label", Enumerable.Range(0, 40).Select(row => row is >= 33 and < 39 ? "fraud" : "ok").ToArray()));
        List<string> warnings = [];

        new LogisticRegression().Fit(rows, Quiet).ChooseThreshold(
            rows, new() { Metric = Metric.Parse(metric) }, new() { PositiveClass = positive }, new Job { Warn = warnings.Add });

        warnings.DefaultIfEmpty("none").Should().ContainSingle().Which.Should().Match(warning);
    }

    [Fact]
    public void A_model_of_format_1_takes_one_threshold_per_class()
    {
        Transformer model = Transformer.Load(Path.Combine(AppContext.BaseDirectory, "Persistence/Kept/v1-bayes.sparkml"));
        Frame rows = Subjects.Data(rows: 9);

        model.WithThresholds([1, 1, 1e-200]).Answers(rows).Should().OnlyContain(answer => answer == 2);
        model.WithThresholds([1, 1, 1e-200]).WithThresholds(null).Answers(rows).Should().Equal(model.Answers(rows));
        model.Invoking(one => one.WithThreshold(0.3)).Should().Throw<ParameterException>().WithMessage("*two classes*one per class*");
        model.Invoking(one => one.WithThresholds([1, 2])).Should().Throw<ParameterException>().WithMessage("There are 2 thresholds*");
    }

    [Fact]
    public void An_indexed_label_is_named_as_an_evaluation_names_it()
    {
        PipelineModel model = Waves.Indexed().Fit(Training);

        PipelineModel eager = model.WithThreshold(0.2);
        ThresholdReport report = HtmlReport.Evaluate(eager, Unseen, job: Quiet).Thresholds!;

        eager.Answers(Unseen).Should().Equal(model.Chances(Unseen, position: 0).Select(chance => chance > 0.2 ? 0.0 : 1));
        Make.Bytes(model.WithThresholds([0.8, 0.2])).Should().Equal(Make.Bytes(eager));
        (report.PositiveClass, report.Threshold).Should().Be(("kind 1", 0.2));
        model.ChooseThreshold(Unseen, job: Quiet).Point.Should().Be(Logistic.ChooseThreshold(Unseen, job: Quiet).Point);
    }

    [Fact]
    public void A_support_vector_classifier_compares_its_margin()
    {
        var svc = new LinearSvcModel(Field.Vector("features", 2), Field.Number("prediction"), "raw", new([1, 0], [0]), 0);
        NumericColumn features = Unseen.Collect().Numbers("features");
        ThresholdChoice choice = svc.ChooseThreshold(Unseen, options: new() { PositiveClass = "0" });

        svc.WithThreshold(-0.4).Answers(Unseen).Should().Equal(Make.Values(41, row => features[row, 0] > -0.4 ? 1 : 0));
        Metric.F1Of("0").Score(svc.WithThreshold(choice.Threshold, "0").Transform(Unseen)).Should().BeApproximately(choice.Score, 1e-12);
    }

    [Theory]
    [InlineData("f1", "1", 0, 0)]
    [InlineData("f1:0", "1", 0, 0)]
    [InlineData("accuracy", "0", 0, 0)]
    [InlineData("balancedAccuracy", "1", 0, 0)]
    [InlineData("macroF1", "1", 0, 0)]
    [InlineData("recall", "1", 0.8, 0)]
    [InlineData("precision", "0", 0, 0.9)]
    public void No_other_threshold_does_better(string name, string positive, double minPrecision, double minRecall)
    {
        var options = new EvaluationOptions { PositiveClass = positive, WeightCol = "w" };
        var goal = new ThresholdGoal { Metric = Metric.Parse(name), MinPrecision = minPrecision, MinRecall = minRecall };
        double ScoreAt(double threshold)
        {
            ClassifierEvaluation scores = Logistic.WithThreshold(threshold, positive).Transform(Unseen).EvaluateClassifier(options, Quiet);
            ClassScores own = scores.Report.PerClass[scores.Labels.IndexOf(positive)];
            return own.Precision >= minPrecision && own.Recall >= minRecall ? goal.Metric.For(positive).OfClasses!(scores).Value : -1;
        }

        ThresholdChoice choice = Logistic.ChooseThreshold(Unseen, goal, options, Quiet);

        double best = Logistic.Chances(Unseen, Logistic.Classes.IndexOf(positive)).Max(chance => ScoreAt(chance - 1e-9));
        choice.Score.Should().BeApproximately(best, 1e-12).And.BeApproximately(ScoreAt(choice.Threshold), 1e-12);
    }

    [Fact]
    public void A_fit_chooses_on_rows_that_it_holds_out_also_behind_an_indexer()
    {
        Frame[] parts = Training.StratifiedSplit([0.5, 0.5], "kind");
        ThresholdChoice expected = Waves.Indexed().Fit(parts[0]).ChooseThreshold(parts[1], new() { MinRecall = 0.9 }, job: Quiet);

        new ThresholdSearch { Classifier = Waves.Indexed(), ValidationFraction = 0.5, MinRecall = 0.9 }.Fit(Training)
            .FindThreshold().Should().Be(expected.Threshold);
        expected.Metric.Should().Be("precision:kind 1");
    }

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    public void Each_row_of_the_report_is_what_its_threshold_gives_even_where_votes_tie(string positive)
    {
        KnnClassifierModel model = new KnnClassifier { K = 10 }.Fit(Training);
        var options = new EvaluationOptions { PositiveClass = positive };
        HtmlReport At(double threshold) => HtmlReport.Evaluate(model.WithThreshold(threshold, positive), Unseen, options, Quiet);

        IReadOnlyList<ThresholdPoint> points = At(0.25).Thresholds!.Points;

        points.Should().HaveCount(13);
        foreach (ThresholdPoint point in points)
        {
            ClassScores own = At(point.Threshold).Classifier!.Report.PerClass[model.Classes.IndexOf(positive)];
            (point.Precision, point.Recall).Should().Be((own.Precision, own.Recall));
        }
    }

    [Fact]
    public void A_reliability_curve_has_a_point_for_each_bin_with_rows()
    {
        var curves = new BinaryCurves();

        curves.Add([false, true, false, true, true], [0, 0.25, 0.25, 0.875, 1], [2, 1, 1, 1, 1]);

        curves.Reliability(bins: 4).Should().Equal(new ReliabilityPoint(0.125, 0.25, 4), new ReliabilityPoint(0.9375, 1, 2));
    }

    [Fact]
    public void What_cannot_be_had_is_named()
    {
        new LinearRegression().Fit(Training).Invoking(model => model.WithThreshold(0.3))
            .Should().Throw<ParameterException>().WithMessage("*predicts a quantity.");
        Logistic.Invoking(model => model.WithThreshold(1.5)).Should().Throw<ParameterException>().WithMessage("*from 0 to 1, not 1.5.");
        Logistic.Invoking(model => model.WithThreshold(0.5, "yes")).Should().Throw<BadDataException>().WithMessage("*no class 'yes'*");
        Logistic.Invoking(model => model.ChooseThreshold(Unseen, new() { Metric = Metric.Auc }))
            .Should().Throw<ParameterException>().WithMessage("'auc' cannot choose a threshold.*");
        Logistic.Invoking(model => model.ChooseThreshold(Unseen, new() { MinPrecision = 1, MinRecall = 1 }, job: Quiet))
            .Should().Throw<BadDataException>().WithMessage("No threshold gives '1' a precision of 1 at a recall of 1. The best is 0.*");
    }
}

namespace SparkMl.Tests;

public class CalibrationTests
{
    private static readonly Frame Training = Waves.Rows(0, 60);
    private static readonly Frame Unseen = Waves.Rows(60, 150);
    private static readonly NaiveBayes Bayes = new() { ModelType = BayesModelType.Gaussian };
    private static readonly Job Quiet = new() { Warn = null };

    // What scikit-learn's CalibratedClassifierCV gives for a frozen estimator, with sample weights.
    [Theory]
    [InlineData("bayes:modelType=gaussian", 2, CalibrationMethod.Platt, 0.690061, 0.698500, 0.260836, 0.488132)]
    [InlineData("bayes:modelType=gaussian", 2, CalibrationMethod.Isotonic, 0.750000, 0.750000, 0.000000, 0.494253)]
    [InlineData("bayes:modelType=gaussian", 3, CalibrationMethod.Platt, 0.366867, 0.348525, 0.422528, 0.298550)]
    [InlineData("bayes:modelType=gaussian", 3, CalibrationMethod.Isotonic, 0.453858, 0.453858, 0.387465, 0.515945)]
    [InlineData("logistic", 2, CalibrationMethod.Platt, 0.549762, 0.633151, 0.179901, 0.643901)]
    [InlineData("logistic", 2, CalibrationMethod.Isotonic, 0.485714, 0.485714, 0.000000, 0.485714)]
    public void A_fitted_model_is_calibrated_as_in_scikit_learn(string spec, int classes, CalibrationMethod method, params double[] known)
    {
        Transformer model = StageSpec.Parse(spec).Fit(Waves.Rows(0, 60, classes));

        Transformer calibrated = model.Calibrate(Waves.Rows(60, 150, classes), method, new() { WeightCol = "w" }, Quiet);

        Make.Reload(calibrated).Chances(Waves.Rows(300, 4, classes)).Should().Equal(known, (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Folds_keep_a_classifier_from_being_judged_on_rows_that_it_has_memorised()
    {
        var nearest = new KnnClassifier { K = 1 };
        List<(double Score, double Label)> heldOut = [];
        foreach (Fold fold in Unseen.StratifiedKFold(3, seed: 7))
        {
            heldOut.AddRange(nearest.Fit(fold.Training).Chances(fold.Validation).Zip(fold.Validation.ToNumbers("label")));
        }

        var stage = new CalibratedClassifier { Classifier = nearest, Method = CalibrationMethod.Isotonic, Folds = 3, Seed = 7 };

        stage.Fit(Unseen).Chances(Unseen).Should().Equal(
            Unseen.ToNumbers("label").Select(own => heldOut.Where(row => row.Score == own).Average(row => row.Label)),
            (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void A_share_that_is_held_out_calibrates_a_fit_on_the_rest()
    {
        Frame[] parts = Unseen.StratifiedSplit([0.75, 0.25]);

        new CalibratedClassifier { Classifier = Bayes, ValidationFraction = 0.25 }.Fit(Unseen).Chances(Training)
            .Should().Equal(Bayes.Fit(parts[0]).Calibrate(parts[1], job: Quiet).Chances(Training));
    }

    [Fact]
    public void A_pipeline_keeps_its_shape_its_notes_and_its_indices()
    {
        PipelineModel model = Waves.Indexed().Fit(Training).WithNote("owner", "Ada");

        var calibrated = (PipelineModel)model.Calibrate(Unseen, job: Quiet);

        calibrated.Stages.Select(stage => stage.Name).Should().Equal("index", "calibrate");
        calibrated.Notes.Should().Equal(model.Notes);
        calibrated.Chances(Unseen, position: 0).Should().Equal(
            new LogisticRegression().Fit(Training).Calibrate(Unseen, job: Quiet).Chances(Unseen), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void Margins_become_probabilities_whose_mean_is_the_share_of_the_class()
    {
        Field prediction = Field.Number("prediction") with { Target = "label" };
        var svc = new LinearSvcModel(Field.Vector("features", 2), prediction, "raw", new([3, 0], [5]), 0);

        svc.Calibrate(Unseen).Chances(Unseen).Average().Should().BeApproximately(0.5, 1e-9);
    }

    [Fact]
    public void Specs_take_the_classifier_before_them_and_workers_give_the_same_bytes()
    {
        var spec = new PipelineSpec("bayes:modelType=gaussian", "calibrate:method=isotonic,folds=2", "threshold:folds=2")
        {
            Featurizer = new() { InputCols = ["features"] },
        };
        Frame rows = Unseen.Repartition(3);
        IStage pipeline = spec.ToGrid().Estimator;

        var model = (PipelineModel)pipeline.Fit(rows, Make.On(1));

        model.Stages.Select(stage => stage.Name).Should().Equal("table", "calibrate");
        model.FindThresholds().Should().HaveCount(2);
        Make.Bytes(pipeline.Fit(rows, new Job { Engine = new InProcessEngine(Registry.BuiltIn, 2) })).Should().Equal(Make.Bytes(model));
    }

    [Fact]
    public void A_tally_keeps_to_its_bound_however_the_rows_are_merged()
    {
        double[] scores = Make.Values(3000, row => 1 / (1 + Math.Exp(12 * Math.Sin(row))));
        static ScoreTally Of(double[] some) => ScoreTally.Of([.. some.Select(score => new ScoreCell(score, score, 1, 0, 1))], 256);

        ScoreCell[] cells = Of(scores).Cells;

        cells.Length.Should().BeInRange(64, 256);
        cells.Sum(cell => cell.Positives).Should().Be(3000);
        scores.Chunk(200).Select(Of).Reverse().Aggregate((all, part) => all.Merge(part)).Cells.Should().Equal(cells);
    }

    [Fact]
    public void What_cannot_be_calibrated_is_named()
    {
        NaiveBayesModel model = Bayes.Fit(Training);

        model.Invoking(one => one.Calibrate(Waves.Rows(0, 9, classes: 1), job: Quiet))
            .Should().Throw<BadDataException>().WithMessage("*column 'label' there are none of '1'.");
        Heard.While(job => model.Calibrate(Waves.Rows(0, 30, classes: 3), job: job)).Should().ContainMatch("*never saw in 10 rows*");
        new CalibratedClassifier { Classifier = new LinearRegression() }.Invoking(stage => stage.Fit(Training))
            .Should().Throw<ParameterException>().WithMessage("calibrate: *'linear' is a regressor.");
        new CalibratedClassifier { Classifier = Waves.Indexed() }.Invoking(stage => stage.Fit(Training))
            .Should().Throw<SchemaException>().WithMessage("*recodes the label*");
    }
}

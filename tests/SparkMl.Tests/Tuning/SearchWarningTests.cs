namespace SparkMl.Tests;

public class SearchWarningTests
{
    private static readonly GridSearch Nearest = new(new ParamGrid(new KnnClassifier { K = 1 }));

    private readonly List<string> _warnings = [];

    private Job Listening => new() { Warn = _warnings.Add };

    [Theory]
    [InlineData("f1:rare")]
    [InlineData("recall:rare")]
    [InlineData("auc")]
    [InlineData("areaUnderPR")]
    [InlineData("balancedAccuracy")]
    public void Folds_without_a_rare_class_do_not_count_as_0(string metric)
    {
        TuningResult result = (Nearest with { Metric = Metric.Parse(metric), Validation = Validation.Folds(5) }).Run(Rare(), Listening);

        result.Best.Score.Should().Be(1);
        result.Best.FoldScores.Count(double.IsNaN).Should().Be(metric == "balancedAccuracy" ? 0 : 2);
        result.ToString().Should().NotContain("NaN");
        _warnings.Should().ContainSingle().Which.Should().StartWith("Class 'rare' has 3 rows for 5 folds.");
    }

    [Fact]
    public void A_metric_of_ones_own_may_be_undefined_where_a_class_is_absent()
    {
        var own = new Metric("own", (scored, job) => scored.EvaluateClassifier(job: job).Auc!.Value);

        (Nearest with { Metric = own, Validation = Validation.Folds(5) }).Run(Rare(), Listening).Best.Score.Should().Be(1);
    }

    [Fact]
    public void A_metric_that_no_fold_can_give_says_why()
    {
        (Nearest with { Metric = Metric.F1Of("rare"), Validation = Validation.Split(0.05) }).Invoking(it => it.Run(Rare()))
            .Should().Throw<BadDataException>().WithMessage("The metric 'f1:rare' is not defined*: no row is of class 'rare'.");
    }

    [Theory]
    [InlineData("auc", true)]
    [InlineData("logLoss", true)]
    [InlineData("accuracy", false)]
    public void A_threshold_is_ignored_by_a_metric_of_probabilities(string metric, bool warns)
    {
        var logistic = new LogisticRegression();
        ParamGrid grid = new ParamGrid(logistic)
            .Add(logistic, "cut", [0.3, 0.5], (s, v) => s with { Threshold = v })
            .Add(logistic, "maxIter", [100, 200], (s, v) => s with { MaxIter = v });

        new GridSearch(grid) { Metric = Metric.Parse(metric) }.Run(GridSearchTests.Rows(seed: 1), Listening);

        _warnings.Select(warning => warning.Split(':')[0]).Should()
            .Equal(warns ? [$"The trials tie on 'cut', since the metric '{metric}' ignores it"] : []);
    }

    [Fact]
    public void The_thresholds_of_members_that_vote_are_not_ignored()
    {
        var logistic = new LogisticRegression();
        ParamGrid grid = new ParamGrid(new VotingClassifier(logistic)).Add(logistic, "cut", [0.2, 0.8], (s, v) => s with { Threshold = v });

        new GridSearch(grid) { Metric = Metric.Auc }.Run(GridSearchTests.Rows(seed: 1), Listening);

        _warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(60, 180, "120 of the 180 rows")]
    [InlineData(400, 500, "100 of the 500 rows")]
    [InlineData(150_000, 300_000, "About 1??,??? of the 300,000 rows")]
    public void Copies_are_counted_although_each_has_its_own_id(int distinct, int rows, string count)
    {
        var random = new Random(1);
        double[][] originals = Make.Rows(distinct, 3, (_, _) => random.NextDouble());
        Frame data = Frame.FromColumns(
            ("id", Make.Values(rows, row => row)),
            ("features", Make.Rows(rows, 2, (row, i) => originals[row % distinct][i])),
            ("label", Make.Values(rows, row => Math.Round(originals[row % distinct][2]))));
        var search = new GridSearch(new ParamGrid(new NaiveBayes()));

        search.Run(data.Repartition(3), Listening);
        (search with { Validation = Validation.Split() }).Run(data, Listening with { Engine = new InProcessEngine(Registry.BuiltIn) });

        _warnings.Should().HaveCount(2).And.AllSatisfy(warning => warning.Should().Match($"{count} are repeated*"));
    }

    [Fact]
    public void Long_vectors_are_copies_only_if_every_position_agrees()
    {
        static Frame Rows(int distinct) => Frame.FromArrays(
            Make.Rows(120, 200, (row, i) => i is 1 or 2 or 3 ? row % distinct * i : 0), Make.Values(120, row => row % 2));

        Nearest.Run(Rows(distinct: 120), Listening);
        Nearest.Run(Rows(distinct: 40), Listening);

        _warnings.Should().ContainSingle().Which.Should().StartWith("80 of the 120 rows");
    }

    [Fact]
    public void Rows_that_are_alike_by_nature_are_no_copies()
    {
        var random = new Random(1);
        double[][] coarse = Make.Rows(600, 3, (_, _) => random.Next(6));
        double[][] rounded = Make.Rows(150, 2, (row, _) => Math.Round((8 * (row % 3)) + (2 * random.Normal())));
        double[][] mostlyBlank = Make.Rows(300, 3, (row, _) => row < 100 ? 0 : random.NextDouble());

        Nearest.Run(Frame.FromArrays(coarse, Make.Values(600, _ => random.Next(2))), Listening);
        Nearest.Run(Frame.FromArrays(coarse, Make.Values(600, row => coarse[row].Sum() > 7 ? 1 : 0)), Listening);
        Nearest.Run(Frame.FromArrays(rounded, Make.Values(150, row => row % 3)), Listening);
        Nearest.Run(Frame.FromArrays(mostlyBlank, Make.Values(300, row => row / 200)), Listening);

        _warnings.Should().BeEmpty();
    }

    [Fact]
    public void Weights_that_slip_into_the_features_are_pointed_out()
    {
        Frame data = Frame.FromColumns(
            ("x", Make.Values(30, row => row)), ("w", Make.Values(30, row => 1 + (row % 7))), ("label", Make.Values(30, row => row / 15)));
        void Run(VectorAssembler features) =>
            new GridSearch(new ParamGrid(new Pipeline(features, new DecisionTreeClassifier()))) { WeightCol = "w" }.Run(data, Listening);

        Run(new VectorAssembler());
        Run(new VectorAssembler { InputCols = ["x", "w"] });

        _warnings.Should().ContainSingle().Which.Should().StartWith("Column 'w' weighs the scores, and is a feature too.");
    }

    [Fact]
    public void Only_the_winner_warns_and_only_once()
    {
        Frame data = GridSearchTests.Rows(seed: 1);
        var learner = new Chatty(0);
        ParamGrid grid = new ParamGrid(new Pipeline(learner, new NaiveBayes())).Add(learner, "n", [1, 2], (_, n) => new Chatty(n));
        var search = new GridSearch(grid);

        search.Run(data, Listening);
        TuningResult kept = (search with { Validation = Validation.On(data) }).Run(data, Listening);

        Make.Bytes(kept.BestModel).Should().Equal(Make.Bytes(kept.Best.Pipeline.Fit(data, new Job { Warn = null })));
        _warnings.Should().Equal("chatty 1", "chatty 1");
    }

    [Fact]
    public void A_warning_about_the_run_itself_gets_through_from_a_trial()
    {
        var reporting = new Metric("own", (_, job) =>
        {
            job.Warn?.Invoke("about the data");
            job.ListenerOutsideFits?.Invoke("about a worker");
            return 1;
        });

        (Nearest with { Metric = reporting, Validation = Validation.Split() }).Run(GridSearchTests.Rows(seed: 1), Listening);

        _warnings.Should().Equal("about a worker");
    }

    private static Frame Rare() => Frame.FromArrays(
        Make.Rows(43, 1, (row, _) => row < 3 ? 100 + row : row),
        Enumerable.Range(0, 43).Select(row => row < 3 ? "rare" : "common").ToArray());

    private sealed record Chatty(int Number) : Estimator<Transformer>
    {
        public override string Name => "chatty";

        protected override IEnumerable<Field> OutputFields(Schema input) => [];

        protected override Transformer Train(Frame data, Job job)
        {
            job.Warn?.Invoke($"chatty {Number}");
            return new Binarizer { InputCol = "amount" }.Fit(data, job);
        }
    }
}

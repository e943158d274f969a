using static SparkMl.Tests.Skewed;

namespace SparkMl.Tests;

public class ClassSamplingTests
{
    private static readonly Frame Data = Numbered();

    [Theory]
    [InlineData("under", 10, 10, 10)]
    [InlineData("under:0.125", 80, 10, 50)]
    [InlineData("over", 140, 140, 140)]
    [InlineData("over:0.25", 140, 35, 50)]
    [InlineData("most:0.1/rare:2.5", 14, 25, 50)]
    [InlineData("rare:0.001", 140, 1, 50)]
    public void Each_class_gets_its_count_with_repeats_spread_evenly(string sampling, int most, int rare, int some)
    {
        var stage = new RollCall { ClassSampling = sampling };

        IReadOnlyList<int> rows = stage.Fit(Data).Rows;

        Counts(rows).Should().Equal(most, rare, some);
        rows.CountBy(row => row).GroupBy(copies => LabelOf(copies.Key), copies => copies.Value)
            .Should().OnlyContain(copies => copies.Max() - copies.Min() <= 1);
        stage.Fit(Data.Repartition(7)).Rows.Should().Equal(rows);
    }

    [Fact]
    public void The_seed_of_a_spec_decides_the_draw()
    {
        Registry own = Registry.BuiltIn.With<RollCall>();
        int[] Drawn(long seed) => [.. ((RollCallModel)StageSpec.Parse("roll-call:classSampling=under", own, seed: seed).Fit(Data)).Rows];

        Drawn(1).Should().Equal(Drawn(1)).And.NotEqual(Drawn(2));
    }

    [Fact]
    public void Rows_that_are_flagged_for_validation_are_neither_counted_nor_sampled()
    {
        IReadOnlyList<int> rows = new RollCall { ClassSampling = "over", HeldOutCol = "late" }.Fit(Data).Rows;

        Counts(rows.Where(row => row < 100)).Should().Equal(70, 70, 70);
        rows.Where(row => row >= 100).Should().Equal(Enumerable.Range(100, 100));
    }

    [Fact]
    public void Copies_keep_the_source_row_by_which_boosting_holds_out_and_fill_more_partitions()
    {
        Frame sample = Make.Numbered(30).Repartition(3).StratifiedSample(new Dictionary<string, double> { ["4"] = 31 }, "n");

        Partition rows = sample.Collect();

        rows.Numbers("n").ToArray().Should().Equal(Make.Values(60, row => rows.SourceRow(row)));
        sample.RowOffsets().Should().Equal(0, 10, 20, 30, 40, 50, 60);
    }

    [Fact]
    public void Each_copy_in_a_vote_draws_its_own_sample()
    {
        var voter = new VotingClassifier(new RollCall(), new RollCall { ClassSampling = "under:0.5" })
        {
            Copies = 2,
            Bootstrap = false,
            ClassSampling = "under",
        };

        RollCallModel[] members = [.. voter.Fit(Data).Models.Cast<RollCallModel>()];

        members.Select(member => string.Join('/', Counts(member.Rows))).Should().Equal("10/10/10", "10/10/10", "20/10/20", "20/10/20");
        members.Select(member => string.Join(',', member.Rows)).Should().OnlyHaveUniqueItems();
    }

    [Fact]
    public void A_fold_scores_all_its_rows_and_has_learned_none_of_them()
    {
        var stage = new RollCall();
        var unseen = new Metric("unseen", (scored, _) => scored.ToTexts("prediction").Count(label => label == "most"));
        ParamGrid grid = new ParamGrid(stage).Add(stage, "classSampling", ["none", "under", "over"]);

        TuningResult result = new GridSearch(grid) { Validation = Validation.Folds(2), Metric = unseen }.Run(Data, Quiet);

        result.Trials.SelectMany(trial => trial.FoldScores).Should().HaveCount(6).And.OnlyContain(rows => rows == 100);
    }

    [Fact]
    public void A_draw_that_lacks_a_listed_class_drops_its_entry()
    {
        Frame data = Frame.FromArrays(Make.Rows(60, 1, (row, _) => row), Make.Values(60, row => Math.Min(row, 2 - (row % 2))));
        var voter = new VotingClassifier(new NaiveBayes()) { Copies = 12, ClassWeight = "0:9/1:2" };

        voter.Fit(data, Quiet).Models.Select(member => member.Describe()["parameters"]!["classWeight"]!.GetValue<string>())
            .Distinct().Should().BeEquivalentTo("0:9/1:2", "1:2");
    }

    [Fact]
    public void A_trial_that_shares_a_fit_has_the_model_of_its_own()
    {
        var member = new OneVsRest { Classifier = new NaiveBayes(), ClassWeight = "rare:2" };
        var voter = new VotingClassifier(member) { Copies = 2, ClassSampling = "under" };
        VotingClassifier soft = voter with { Voting = Voting.Soft };

        Make.Bytes(Decisions.TryApply(soft, voter.Fit(Data, Quiet))!).Should().Equal(Make.Bytes(soft.Fit(Data, Quiet)));
    }

    [Fact]
    public void Workers_fit_the_same_bytes()
    {
        Estimator stage = StageSpec.Parse("gbt:maxIter=2,classSampling=rare:30.5,classWeight=balanced,validationIndicatorCol=late");
        Job workers = Quiet with { Engine = new InProcessEngine(Registry.BuiltIn) };

        Make.Bytes(stage.Fit(Data, workers)).Should().Equal(Make.Bytes(stage.Fit(Data, Quiet)));
    }

    [Fact]
    public void Leaving_very_few_rows_gets_a_warning() =>
        Heard.Fitting(new RollCall { ClassSampling = "under" }, Frame.From(Data.Head(60)))
            .Should().ContainSingle().Which.Should().Contain("fewer than 10 rows of each class, of which 'rare' is the rarest");

    [SlowFact]
    public void A_classifier_that_samples_and_weighs_passes_the_conformance_suite() =>
        new ConformanceSuite(StageSpec.Parse("tree:classSampling=over,classWeight=balanced")).Invoking(suite => suite.RunAll())
            .Should().NotThrow();
}

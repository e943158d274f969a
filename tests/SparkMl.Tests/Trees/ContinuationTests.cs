using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>Boosting that goes on from a fitted model.</summary>
public class ContinuationTests
{
    private const string Sampling = "subsamplingRate=0.7,featureSubsetStrategy=0.5,validationFraction=0,seed=3";

    [Theory]
    [InlineData("gbt", "", 2)]
    [InlineData("gbt", ",weightCol=w", 3)]
    [InlineData("gbt", ",classWeight=balanced", 2)]
    [InlineData("gbt-regressor", ",fullFirstTree=true", 0)]
    [InlineData("gbt-regressor", ",lossType=absolute", 0)]
    [InlineData("boost", "", 3)]
    [InlineData("boost-regressor", ",lossType=poisson", 0)]
    public void Rounds_in_three_fits_are_those_of_one(string name, string keys, int classes)
    {
        Frame data = Shop(classes);
        PipelineModel whole = Fit($"{name}:maxIter=9,{Sampling}{keys}", data);

        PipelineModel parts = Continue(Continue(Fit($"{name}:maxIter=3,{Sampling}{keys}", data), data), data);

        Make.Cells(parts.Transform(data)).Should().Equal(Make.Cells(whole.Transform(data)));
        (ITreeModel actual, ITreeModel expected) = (TreesOf(parts), TreesOf(whole));
        actual.LossHistory.Should().Equal(expected.LossHistory);
        Covers(actual).Should().Equal(Covers(expected));
        actual.FeatureImportances.Should().Equal(
            expected.FeatureImportances, (a, b) => a.Name == b.Name && Math.Abs(a.Importance - b.Importance) < 1e-12);
        actual.LearningCurve!.ContinuedAfter.Should().Equal(3, 6);
        Make.Bytes(parts).Length.Should().BeLessThan(Make.Bytes(whole).Length * 11 / 10);
    }

    [Fact]
    public void New_rows_are_fitted_to_what_the_old_trees_leave()
    {
        double[][] rows = [[0], [0], [1], [1]];
        Transformer old = StageSpec.Parse("gbt-regressor:maxIter=1,stepSize=0.5").Fit(Table(rows, [0, 0, 8, 8]), Quiet);

        PipelineModel model = Continue(old, Table(rows, [10, 10, 30, 30]));

        // The old model answers 2 and 6, and half of the remaining 8 and 24 is added.
        model.Transform(Table(rows, new double[4])).ToNumbers("prediction").Should().Equal(6, 6, 18, 18);
        TreesOf(model).LossHistory.Should().Equal(16, 4, 80);
    }

    [Fact]
    public void Rounds_on_more_categories_than_bins_start_from_the_old_trees_too()
    {
        Frame data = Frame.FromColumns(
            ("town", Enumerable.Range(0, 3000).Select(row => $"t{row % 300}").ToArray()), ("label", Make.Values(3000, row => row % 5)));
        PipelineModel old = Fit("boost-regressor:maxIter=3,stepSize=0.3,validationFraction=0", data);
        double Error(PipelineModel one) =>
            one.Transform(data).ToNumbers("prediction").Select((y, row) => Math.Abs(y - (row % 5))).Sum();

        PipelineModel model = Continue(old, data);

        // Three steps of 0.3 leave 0.343 of any error.
        (Error(model) / Error(old)).Should().BeInRange(0.3, 0.45);
        TreesOf(model).LossHistory.Should().BeInDescendingOrder();
    }

    [Fact]
    public void The_new_models_parameters_start_from_nothing()
    {
        var continuation = new Continuation(Fit("gbt:maxIter=1,classWeight=balanced", Shop(2)));

        var model = (TreeClassifierModel)continuation.Fit(Shop(2), Quiet).Stages[1];

        new Pipeline(new TableFeaturizer(), model.Parameters).Fit(Shop(2), Quiet).Stages[1].As<ITreeModel>().NumTrees.Should().Be(1);
    }

    [Fact]
    public void Earlier_stages_notes_and_ranges_stay_and_new_categories_are_warned_of()
    {
        PipelineModel old = new Pipeline(new TableFeaturizer(), new MaxAbsScaler(), new GbtClassifier { MaxIter = 2 })
            .Fit(Shop(2), Quiet).WithNote("owner", "Ada");

        PipelineModel model = Continue(old, Shop(2, shift: 3));

        model.Stages.Take(2).Select(Make.Bytes).Should().BeEquivalentTo(old.Stages.Take(2).Select(Make.Bytes));
        model.Notes["owner"].Should().Be("Ada");
        InputRange before = old.RangesOf("x")![0];
        model.RangesOf("x")![0].Should().Be(before with { High = before.High + 3 });
        model.Warnings.Should().ContainMatch("There are categories that the model does not know: 'town'*");
    }

    [Fact]
    public void Workers_give_the_same_bytes_also_from_a_saved_continuation()
    {
        Frame data = Shop(3, shift: 1).Repartition(4);
        var continuation = new Continuation(Fit("gbt:maxIter=2,subsamplingRate=0.8", Shop(3)));

        Estimator loaded = Make.Reload<Estimator>(continuation);

        Transformer spread = loaded.Fit(data, Quiet with { Engine = new InProcessEngine(Registry.BuiltIn, 3) });
        PipelineModel local = continuation.Fit(data, Quiet);
        spread.Warnings.Should().NotBeEmpty().And.Equal(local.Warnings);
        Make.Bytes(spread).Should().Equal(Make.Bytes(local));
    }

    [Fact]
    public void Rows_may_lack_a_class_but_bring_no_new_one()
    {
        PipelineModel three = Fit("gbt:maxIter=2,thresholds=1/1/2", Shop(3));
        Frame lacking = Shop(3).Filter(row => row.GetText("label") != "c0");

        PipelineModel model = Continue(three, lacking);

        ((ClassifierModel)model.Stages[1]).Classes.Names.Should().Equal("c0", "c1", "c2");
        double MeanOfFirst(PipelineModel one) => one.Transform(lacking).ToVectors("probability").Average(row => row[0]);
        MeanOfFirst(model).Should().BeLessThan(MeanOfFirst(three));
        Fit("gbt:maxIter=1", Shop(2)).Invoking(two => Continue(two, Shop(3))).Should().Throw<BadDataException>()
            .WithMessage("gbt: Column 'label' has classes that the model does not know: 'c2'. It knows 'c0'*'c1'*");
    }

    [Fact]
    public void If_no_further_round_helps_the_old_trees_stay()
    {
        (double[][] rows, double[] labels) = Noisy(300);
        Frame data = Table(rows, labels);
        var old = (TreeRegressorModel)StageSpec.Parse("gbt-regressor:maxIter=4").Fit(data, Quiet);

        // The held-out rows are predicted without error already, so every tree harms them.
        double[] held = Make.Values(rows.Length, row => row % 2);
        double[] answers = old.Transform(data).ToNumbers("prediction");
        Frame more = Table(rows, Make.Values(rows.Length, row => answers[row] + (5 * (1 - held[row]))), held);
        PipelineModel model = Continue(old, more, "gbt-regressor:maxIter=50,patience=3,validationIndicatorCol=w");

        model.Transform(data).ToNumbers("prediction").Should().Equal(answers);
        model.Warnings.Should().ContainMatch("gbt-regressor: No further round lowered*keeps its 4 rounds.");
        LearningCurve curve = LearningCurve.AllOf(model).Single();
        (curve.Loss, curve.KeptRound, curve.Training.Count).Should().Be(("squared", 4, 8));
        curve.HeldOut.Take(5).Should().Equal(double.NaN, double.NaN, double.NaN, double.NaN, 0);
    }

    [Theory]
    [InlineData("classWeight=1:3/2:5", "classWeight=1:3")]
    [InlineData("classSampling=1:3/2:5", "classSampling=1:3")]
    public void Further_rows_may_lack_a_class_that_has_a_factor(string saved, string present)
    {
        double[][] rows = Noisy(60).Rows;
        Transformer old = StageSpec.Parse($"gbt:maxIter=2,{saved}").Fit(Table(rows, Make.Values(60, row => row % 3)), Quiet);
        Frame more = Table(rows, Make.Values(60, row => row % 2));

        PipelineModel model = new Continuation(old).Fit(more, Quiet);

        model.Chances(more).Should().Equal(Continue(old, more, $"gbt:maxIter=2,{present}").Chances(more));
    }

    [Fact]
    public void Rounds_that_were_dropped_leave_the_curve()
    {
        PipelineModel old = Fit("gbt:maxIter=99,stepSize=1,validationFraction=0.3,patience=2", Shop(2));
        int kept = TreesOf(old).NumTrees;

        ITreeModel model = TreesOf(Continue(old, Shop(2), "gbt:maxIter=3,validationFraction=0"));

        TreesOf(old).LossHistory.Count.Should().BeGreaterThan(kept + 1);
        model.LossHistory.Should().HaveCount(kept + 4).And.StartWith(TreesOf(old).LossHistory.Take(kept + 1));
        model.ValidationLossHistory.Should().Equal(
            [.. TreesOf(old).ValidationLossHistory.Take(kept + 1), double.NaN, double.NaN, double.NaN]);
    }

    [Theory]
    [InlineData("v1-gbt")]
    [InlineData("v2-gbt-regressor")]
    public void Models_of_earlier_releases_go_on(string name)
    {
        Transformer old = Transformer.Load(Path.Combine(AppContext.BaseDirectory, $"Persistence/Kept/{name}.sparkml"));

        ITreeModel model = TreesOf(Continue(old, Subjects.Data()));

        model.NumTrees.Should().Be(2 * ((ITreeModel)old).NumTrees);
        model.PrintTree(1).Should().Be(((ITreeModel)old).PrintTree(1));
        model.FeatureImportances.Sum(feature => feature.Importance).Should().BeApproximately(1, 1e-12);
    }

    [Fact]
    public void Another_kind_of_boosting_has_its_own_defaults_and_the_saved_columns()
    {
        PipelineModel old = Fit("gbt:maxIter=2,maxDepth=1,weightCol=w,seed=7", Shop(2));

        var model = (TreeClassifierModel)Continue(old, Shop(2), "boost:maxIter=3,validationFraction=0").Stages[1];

        model.Parameters.Should().Be(new BoostClassifier { MaxIter = 3, ValidationFraction = 0, WeightCol = "w", Seed = 7 });
        model.NumTrees.Should().Be(5);
    }

    [Theory]
    [InlineData("bayes", null, "continue: Training cannot go on from a model of 'bayes'*")]
    [InlineData("scale", null, "continue: *no classifier or regressor.")]
    [InlineData("gbt-regressor:maxIter=1", "forest-regressor", "continue: The stage 'forest-regressor' cannot go on from*")]
    [InlineData("gbt-regressor:maxIter=1", "gbt", "continue: *'gbt-regressor' predicts quantities, but 'gbt' predicts classes.")]
    [InlineData("gbt-regressor:maxIter=1", "gbt-regressor:lossType=absolute", "continue: *squared loss*absolute*")]
    [InlineData("gbt-regressor:maxIter=1", "gbt-regressor:featuresCol=x", "continue: *reads 'features', not 'x'.")]
    [InlineData("gbt-regressor:maxIter=1", "boost-regressor:increasing=x", "continue: *increasing*'x'*")]
    public void What_does_not_suit_the_model_is_refused(string first, string? further, string message)
    {
        Frame data = Frame.FromColumns(("x", Make.Values(8, row => row)), ("label", Make.Values(8, row => row % 2)));

        Fit(first, data).Invoking(old => Continue(old, data, further)).Should().Throw<ParameterException>().WithMessage(message);
    }

    [Fact]
    public void Other_features_are_refused()
    {
        Frame Assembled(params string[] columns) => new VectorAssembler { InputCols = columns }.Fit(Shop(0)).Transform(Shop(0));
        Transformer old = new GbtRegressor { MaxIter = 1 }.Fit(Assembled("x", "y"), Quiet);

        old.Invoking(it => Continue(it, Assembled("y", "x"))).Should().Throw<SchemaException>().WithMessage("*'y'*where the model*'x'*");
        old.Invoking(it => Continue(it, Assembled("x"))).Should().Throw<SchemaException>().WithMessage("*length 1*length 2*");
    }

    [Fact]
    public void Thousands_of_rounds_take_a_few_lines()
    {
        var curve = new LearningCurve(Make.Values(5001, round => 5000 - round), Make.Values(5001, round => round))
        {
            Stage = "boost",
            Loss = "squared",
            KeptRound = 4321,
        };

        curve.ToString().Split('\n').Should().Equal(
            "Learning curve of boost, squared loss: kept 4,321 of 5,000 rounds",
            "Round  Training  Held out",
            "0      5000      0",
            "1,000  4000      1000",
            "2,000  3000      2000",
            "3,000  2000      3000",
            "4,000  1000      4000",
            "4,321  679       4321      kept",
            "5,000  0         5000");
    }

    private static PipelineModel Fit(string spec, Frame data) =>
        new Pipeline(new TableFeaturizer(), StageSpec.Parse(spec)).Fit(data, Quiet);

    private static PipelineModel Continue(Transformer model, Frame data, string? spec = null)
    {
        var continuation = new Continuation(Make.Reload(model));
        continuation = spec is null ? continuation : continuation with { Learner = StageSpec.Change(continuation.Learner, spec) };
        return Make.Reload(continuation.Fit(data, Quiet));
    }

    private static ITreeModel TreesOf(PipelineModel model) => (ITreeModel)model.Stages[^1];

    private static IEnumerable<double?> Covers(ITreeModel model) =>
        Enumerable.Range(0, model.NumTrees).SelectMany(model.GetNodes).Select(node => node.Cover);

    // Quantities with gaps, categories and weights. Without classes, the label is a positive quantity.
    private static Frame Shop(int classes, int shift = 0)
    {
        (double[][] rows, double[] quantities) = Noisy(400);
        double[] amounts = Make.Values(rows.Length, row => Math.Abs(quantities[row] + (row % 7 % 3)));
        return Frame.FromColumns(
            ("x", Make.Values(rows.Length, row => rows[row][0] + shift)),
            ("y", Make.Values(rows.Length, row => row % 11 == 0 ? double.NaN : rows[row][1])),
            ("town", Enumerable.Range(0, rows.Length).Select(row => $"t{(row % 7) + shift}").ToArray()),
            ("w", Make.Values(rows.Length, row => 1 + (row % 3))),
            ("label", classes == 0 ? (Array)amounts : Array.ConvertAll(amounts, amount => $"c{Math.Min((int)(amount / 2), classes - 1)}")));
    }
}

using SparkMl.Spark;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>Linear models and perceptrons that go on from a fitted model, against fits from nothing.</summary>
public class WarmStartTests
{
    [Theory]
    [InlineData("logistic:regParam=0.01", 2)]
    [InlineData("logistic:regParam=0.01,standardization=false,classWeight=balanced", 3)]
    [InlineData("logistic:fitIntercept=false", 3)]
    [InlineData("logistic:lowerBoundsOnCoefficients=0,upperBoundsOnIntercepts=1", 2)]
    [InlineData("logistic:solver=gd,maxIter=9", 3)]
    [InlineData("logistic:solver=sgd,maxIter=2", 2)]
    [InlineData("logistic:solver=adagrad,maxIter=2,standardization=false,stepSize=0.001", 3)]
    [InlineData("linear:regParam=0.1", 0)]
    [InlineData("linear:solver=l-bfgs,fitIntercept=false", 0)]
    [InlineData("linear:loss=huber", 0)]
    [InlineData("mlp:hidden=5x3,maxIter=9", 3)]
    [InlineData("mlp:hidden=4,solver=adam,activation=relu,maxIter=3", 2)]
    public void No_iteration_on_rows_in_other_units_leaves_the_predictions(string spec, int classes)
    {
        // The first fit ignores feature 1 and meets a long tail in feature 3. In the second, feature 2 is constant.
        Frame first = Data(classes, 300, change: row => [row[0], 4, row[2], Math.Exp(3 * row[3])]);
        Frame second = Data(classes, 200, seed: 2, change: row => [(3 * row[0]) + 50, row[1], 7, row[3]]);
        Transformer old = Fit(spec, first);

        Transformer same = Continue(old, second, $"{old.Name}:maxIter=0");

        AssertClose(same, old, Data(classes, 50, seed: 3), 1e-9);
    }

    [Theory]
    [InlineData("logistic:regParam=0.001", 2, false)]
    [InlineData("logistic:regParam=0.001", 3, false)]
    [InlineData("logistic:regParam=0.01,elasticNetParam=0.5", 3, false)]
    [InlineData("logistic:lowerBoundsOnCoefficients=0,regParam=0.001", 2, false)]
    [InlineData("logistic:solver=gd,regParam=0.05", 2, false)]
    [InlineData("logistic:solver=adagrad,regParam=0.05,batchSize=999", 2, false)]
    [InlineData("logistic:regParam=0.001,standardization=false", 3, true)]
    [InlineData("linear:solver=l-bfgs", 0, false)]
    [InlineData("linear:regParam=0.01,elasticNetParam=1", 0, false)]
    [InlineData("linear:loss=huber", 0, false)]
    [InlineData("linear:solver=l-bfgs,regParam=0.01,standardization=false", 0, true)]
    public void A_start_nearby_reaches_the_same_optimum_sooner(string spec, int classes, bool isSparse)
    {
        spec += ",maxIter=2000,tol=1e-7";
        Frame all = isSparse ? Words(classes) : Data(classes, 600);
        Transformer cold = Fit(spec, all);

        Transformer warm = Continue(Fit(spec, Frame.From(all.Head(597))), all);

        AssertClose(warm, cold, all, 1e-4);
        SummaryOf(warm).Converged.Should().BeTrue();
        SummaryOf(warm).Iterations.Should().BeLessThan(SummaryOf(cold).Iterations);
        SummaryOf(Continue(cold, all)).Iterations.Should().Be(0);
    }

    [Theory]
    [InlineData("logistic:solver=gd", 3)]
    [InlineData("mlp:solver=gd,hidden=4,stepSize=0.5", 3)]
    public void Fixed_steps_in_two_fits_are_those_of_one(string spec, int classes)
    {
        Frame data = Data(classes, 200);

        AssertClose(Continue(Fit($"{spec},maxIter=5", data), data), Fit($"{spec},maxIter=10", data), data, 1e-10);
    }

    [Theory]
    [InlineData("mlp:hidden=6,maxIter=8")]
    [InlineData("mlp:hidden=6,maxIter=8,solver=adam,stepSize=0.01,blockSize=32")]
    [InlineData("logistic:solver=sgd,maxIter=2,stepSize=0.1")]
    public void Further_training_beats_as_much_from_nothing_and_is_the_same_on_workers(string spec)
    {
        Frame more = Data(3, 300, seed: 2).Repartition(3);
        var continuation = new Continuation(Fit(spec, Data(3, 300)));

        PipelineModel warm = continuation.Fit(more, Quiet);

        SummaryOf(warm.Stages[0]).LossHistory[^1].Should().BeLessThan(SummaryOf(Fit(spec, more)).LossHistory[^1]);
        Job workers = Quiet with { Engine = new InProcessEngine(Registry.BuiltIn, 2) };
        Assert.Equal(Make.Bytes(warm), Make.Bytes(Make.Reload<Estimator>(continuation).Fit(more, workers)));
    }

    [Fact]
    public void Sparse_batches_start_from_the_model_too()
    {
        Frame words = Words(2);
        Transformer old = Fit("logistic:regParam=0.01", words);

        AssertClose(Continue(old, Frame.From(words.Head(40)), "logistic:solver=sgd,maxIter=1,stepSize=1e-12"), old, words, 1e-9);
    }

    [Fact]
    public void A_direct_solve_is_the_fit_to_the_new_rows_and_says_so()
    {
        Frame more = Data(0, 100, seed: 2);

        PipelineModel model = new Continuation(Fit("linear", Data(0, 100))).Fit(more, Quiet);

        AssertClose(model, Fit("linear", more), more, 0);
        model.Warnings.Should().ContainMatch("linear: A direct solve gives the best fit to these rows alone*");
    }

    [Theory]
    [InlineData("logistic:regParam=0.1", true)]
    [InlineData("logistic:regParam=0.1,standardization=false", false)]
    public void A_constant_feature_keeps_its_coefficient_unless_the_penalty_reaches_it(string spec, bool isKept)
    {
        var old = (LogisticRegressionModel)Fit(spec, Data(2, 200));
        Frame more = Data(2, 200, seed: 2, change: row => [row[0], 3, row[2], row[3]]);

        var model = (LogisticRegressionModel)Continue(old, more);

        model.Coefficients[1].Should().Be(isKept ? old.Coefficients[1] : 0);
        AssertClose(model, Fit(spec, more), more, 1e-5);
    }

    [Theory]
    [InlineData("logistic:regParam=0.01", 2)]
    [InlineData("linear:solver=l-bfgs", 0)]
    public void A_start_that_new_units_make_hopeless_is_given_up(string spec, int classes)
    {
        Frame more = Data(classes, 200, change: row => [-1e9 * row[0], .. row[1..]]);

        PipelineModel model = new Continuation(Fit(spec, Data(classes, 200))).Fit(more, Quiet);

        AssertClose(model, Fit(spec, more), more, 1e-9);
        model.Warnings.Should().ContainMatch("*training starts afresh*");
    }

    [Theory]
    [InlineData("logistic:thresholds=1/1/2,maxIter=9")]
    [InlineData("mlp:hidden=4,thresholds=1/1/2,maxIter=9,classWeight=0:2/2:3")]
    public void Rows_may_lack_a_class_but_bring_no_new_one(string spec)
    {
        Transformer old = Fit(spec, Data(3, 200));
        Frame lacking = Data(3, 200).Filter(row => row.GetNumber("label") > 0);

        PipelineModel model = new Continuation(old).Fit(lacking, Quiet);

        double MeanOfFirst(Transformer one) => one.Transform(lacking).ToVectors("probability").Average(row => row[0]);
        MeanOfFirst(model).Should().BeLessThan(MeanOfFirst(old));
        ((ClassifierModel)model.Stages[0]).Classes.Names.Should().Equal("0", "1", "2");
        model.Warnings.Should().ContainMatch("*No row has the model's class '0'*");
        old.Invoking(it => Continue(it, Data(4, 200))).Should().Throw<BadDataException>().WithMessage("*the model does not know: '3'*");
    }

    [Theory]
    [InlineData("logistic", "logistic:family=multinomial", "*is binomial, so it can go on only with family=binomial.")]
    [InlineData("logistic", "mlp", "*'mlp' cannot go on from a model of 'logistic'.")]
    [InlineData("logistic", "gbt", "*'gbt' cannot go on from a model of 'logistic'.")]
    [InlineData("linear", "logistic", "*'logistic' cannot go on from a model of 'linear'.")]
    [InlineData("linear", "linear:labelTransform=log1p", "*labelTransform=none, so it cannot go on with log1p.")]
    [InlineData("mlp:hidden=3,maxIter=1", "mlp:hidden=3x2", "*hidden layers are 3, so it cannot go on with 3x2.")]
    [InlineData("mlp:hidden=3,maxIter=1", "mlp:layers=4x5x2", "*hidden layers are 3, so it cannot go on with 5.")]
    [InlineData("mlp:hidden=3,maxIter=1", "mlp:activation=relu", "*activation=sigmoid, so it cannot go on with relu.")]
    public void What_does_not_suit_the_model_is_refused(string first, string further, string message) =>
        Fit(first, Data(2, 40)).Invoking(old => Continue(old, Data(2, 40), further))
            .Should().Throw<ParameterException>().WithMessage(message);

    [Fact]
    public void Other_features_are_refused()
    {
        Frame table = Frame.FromColumns(("x", new[] { 1, 2, 4 }), ("y", new[] { 3, 1, 2 }), ("label", new[] { 0, 1, 1 }));
        Frame Assembled(params string[] columns) => new VectorAssembler { InputCols = columns }.Fit(table).Transform(table);
        Transformer old = Fit("linear", Assembled("x", "y"));
        Estimator network = ((IContinuable)StageSpec.Parse("mlp")).StartingFrom(Fit("mlp:maxIter=1", Assembled("x", "y")));

        old.Invoking(it => Continue(it, Assembled("y", "x"))).Should().Throw<SchemaException>().WithMessage("*'y'*where the model*'x'*");
        network.Invoking(it => it.Fit(Assembled("x"))).Should().Throw<SchemaException>().WithMessage("*length 1*length 2*");
    }

    [Theory]
    [InlineData("v1-logistic-sgd")]
    [InlineData("v1-linear-lasso")]
    [InlineData("v1-mlp")]
    [InlineData("v2-logistic-bounded")]
    [InlineData("v2-mlp-layers")]
    public void Models_of_earlier_releases_go_on(string name) =>
        AssertGoesOn(Transformer.Load(Path.Combine(AppContext.BaseDirectory, $"Persistence/Kept/{name}.sparkml")), Subjects.Data());

    [SharedFact(isSlow: true)]
    public void Models_from_spark_go_on()
    {
        foreach (string name in new[] { "banknote.logistic-threshold", "digits.pca-logistic", "digits.mlp", "houses.onehot-linear" })
        {
            PipelineModel old = SparkModel.Load(SharedData.PathOf($"spark/models/4.3.0/{name}/model"));
            Frame inputs = old.Read(SharedData.PathOf($"spark/inputs/{name.Split('.')[0]}.csv"));
            string label = new Continuation(old).Learner.ColumnFor(ColumnRole.Label)!;
            (string, string)[] columns = [.. inputs.Schema.Names.Select(input => (input, input)), (label, "prediction")];

            AssertGoesOn(old, old.Transform(inputs).SelectAs(columns));
        }
    }

    private static void AssertGoesOn(Transformer old, Frame data)
    {
        var continuation = new Continuation(old);
        Estimator idle = StageSpec.Change(continuation.Learner, $"{continuation.Learner.Name}:maxIter=0");
        Estimator brief = StageSpec.Change(continuation.Learner, $"{continuation.Learner.Name}:maxIter=2");

        AssertClose(Make.Reload((continuation with { Learner = idle }).Fit(data, Quiet)), old, data, 1e-9);
        IReadOnlyList<double> losses = SummaryOf((continuation with { Learner = brief }).Fit(data, Quiet).Stages[^1]).LossHistory;
        losses[^1].Should().BeLessThanOrEqualTo(losses[0]);
    }

    private static void AssertClose(Transformer actual, Transformer expected, Frame data, double tolerance)
    {
        string column = expected.Outputs.Find("probability")?.Name ?? "prediction";
        double[] Scores(Transformer model) => model.Transform(data).Collect(Quiet).Numbers(column).ToArray();

        Scores(actual).Zip(Scores(expected), (a, b) => Math.Abs(a - b) / Math.Max(1, Math.Abs(b))).Max()
            .Should().BeLessThanOrEqualTo(tolerance);
    }

    private static Transformer Fit(string spec, Frame data) => StageSpec.Parse(spec).Fit(data, Quiet);

    private static Transformer Continue(Transformer model, Frame data, string? spec = null)
    {
        var continuation = new Continuation(Make.Reload(model));
        continuation = spec is null ? continuation : continuation with { Learner = StageSpec.Change(continuation.Learner, spec) };
        return Make.Reload(continuation.Fit(data, Quiet)).Stages[0];
    }

    private static TrainingSummary SummaryOf(Transformer model) => model switch
    {
        LogisticRegressionModel logistic => logistic.Summary,
        LinearRegressionModel linear => linear.Summary,
        _ => ((MultilayerPerceptronModel)model).Summary,
    };

    // Correlated features, away from 0 and of unlike widths. Without classes, the label is a quantity.
    private static Frame Data(int classes, int count, int seed = 1, Func<double[], double[]>? change = null)
    {
        (double[][] rows, double[] quantities) = Noisy(count, seed);
        double[][] mixed = Array.ConvertAll(rows, row => new[] { row[0] + 2, 10 * (row[1] + row[0]), (row[2] + row[1]) / 5, row[3] });
        return Table([.. mixed.Select(change ?? (row => row))], LabelsOf(quantities, classes));
    }

    private static Frame Words(int classes)
    {
        var random = new Random(1);
        int[][] words = [.. Enumerable.Range(0, 600).Select(_ => new[] { random.Next(9), 9 + random.Next(40), 1000 + random.Next(99) })];
        double[] quantities = Array.ConvertAll(words, row => (row[0] % 3) - (row[1] % 3) + random.Normal());
        return Frame.FromArrays(Array.ConvertAll(words, row => new SparseVector(1500, row, [1, 2, 1])), LabelsOf(quantities, classes));
    }

    private static double[] LabelsOf(double[] quantities, int classes) => classes == 0
        ? quantities
        : Array.ConvertAll(quantities, value => Math.Clamp(Math.Floor((value + classes) / 2), 0, classes - 1));
}

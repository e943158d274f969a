using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class EnsembleTests
{
    [Theory]
    [InlineData("auto", 20, 10)]
    [InlineData("auto", 1, 100)]
    [InlineData("log2", 20, 7)]
    [InlineData("onethird", 20, 34)]
    [InlineData("1", 20, 1)]
    [InlineData("1.0", 20, 100)]
    [InlineData("0.25", 20, 25)]
    public void Feature_subsets_have_the_sizes_that_Spark_gives_them(string strategy, int trees, int expected)
    {
        new RandomForestClassifier { FeatureSubsetStrategy = strategy, NumTrees = trees }.FeaturesPerNode(100).Should().Be(expected);
    }

    [Fact]
    public void Every_feature_is_drawn_equally_often_and_never_twice()
    {
        var problem = new TreeProblem(null!, new GiniObjective(), new DepthWiseGrowth(), null)
        {
            Candidates = [1, 2, 5, 6, 7, 9],
            FeaturesPerNode = 3,
        };

        int[][] draws = [.. Enumerable.Range(1, 4000).Select(node => new FeatureDraw(problem, node % 7, node).All())];

        draws.Should().OnlyContain(drawn => drawn[0] < drawn[1] && drawn[1] < drawn[2]);
        draws.SelectMany(drawn => drawn).CountBy(feature => feature)
            .Should().HaveCount(6).And.OnlyContain(one => Math.Abs(one.Value - 2000) < 140);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.3, true)]
    [InlineData(0.3, false)]
    [InlineData(1, false)]
    public void A_row_is_drawn_as_often_as_its_own_luck_says(double share, bool withReplacement)
    {
        const int Count = 20_003;
        const long FirstRow = 5_000_000_001;
        var bins = new DenseBinner("x", [new FeatureBins([], 0, 0)]);
        var problem = new TreeProblem(bins, new VarianceObjective(), new DepthWiseGrowth(), null)
        {
            RowShare = share,
            WithReplacement = withReplacement,
            Seed = 4,
        };
        var schema = new Schema([Field.Vector("x", 1), Field.Number("label") with { Role = ColumnRole.Label }]);
        var rows = new Partition(schema, [NumericColumn.Of(new byte[Count]), NumericColumn.Of(new double[Count])]);
        var shard = new Shard(rows, FirstRow, problem, FeatureRange.All, Cpu.Serial);
        double Poisson(int draws) => draws == 0 ? Math.Exp(-share) : Poisson(draws - 1) * share / draws;
        double[] chancesOfMore = withReplacement ? Make.Values(16, draws => 1 - Enumerable.Range(0, draws + 1).Sum(Poisson)) : [share];
        long seed = RowRandom.Derive(RowRandom.Derive(4, 9), 0);
        var entries = new RowEntry[Count];

        int drawn = shard.Draw.Fill(shard, round: 9, firstRow: 0, entries);

        entries[..drawn].Should().Equal(Enumerable.Range(0, Count)
            .Select(row => new RowEntry(row, 0, (ushort)chancesOfMore.Count(chance => RowRandom.Uniform(seed, FirstRow + row) < chance)))
            .Where(entry => entry.Count > 0));
    }

    [Fact]
    public void A_forest_without_randomness_is_its_tree_and_with_it_does_better()
    {
        (Frame train, Frame test) = (Wavy(600, 1), Wavy(600, 2));
        double Error(Estimator stage) => stage.Fit(train).Transform(test).EvaluateRegressor().Rmse;
        var forest = new RandomForestRegressor { MaxDepth = 12, NumTrees = 40, FeatureSubsetStrategy = "all" };
        double single = Error(new DecisionTreeRegressor { MaxDepth = 12 });

        Error(forest with { Bootstrap = false }).Should().BeApproximately(single, 1e-9);
        single.Should().BeLessThan(0.8 * Error(new DecisionTreeRegressor { MaxDepth = 0 }));
        Error(forest).Should().BeLessThan(0.85 * single).And.NotBe(Error(forest with { Seed = 1 }));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Boosting_takes_Newton_steps_in_each_leaf(int classes)
    {
        // One feature with two values, so that every tree has the same two leaves.
        double[] labels = Make.Values(120, row => row % 2 == 0 ? row % 7 % classes : row % 5 / 3 * (classes - 1));
        int outputs = classes == 2 ? 1 : classes;
        double Share(int label, int side) => labels.Where((_, row) => side < 0 || row % 2 == side).Average(one => one == label ? 1 : 0);
        IEnumerable<double> expected = Enumerable.Range(0, 2).SelectMany(side =>
        {
            double[] scores = Make.Values(classes, label => Math.Log(Share(label, -1)));
            double[] Probabilities() => Make.Values(classes, label => Math.Exp(scores[label]) / scores.Sum(Math.Exp));
            for (int round = 0; round < 3; round++)
            {
                double[] p = Probabilities();
                for (int label = classes - outputs; label < classes; label++)
                {
                    scores[label] += 0.5 * 60 * (Share(label, side) - p[label]) / ((60 * p[label] * (1 - p[label])) + 2);
                }
            }

            return Probabilities();
        });

        Frame.FromArrays(Make.Rows(120, 1, (row, _) => row % 2), labels)
            .Through(new GbtClassifier { MaxIter = 3, StepSize = 0.5, RegLambda = 2 })
            .ToVectors("probability").Take(2).SelectMany(row => row).Should().Equal(expected, Within(1e-9));
    }

    [Fact]
    public void The_absolute_loss_shrugs_off_outliers()
    {
        Frame data = Frame.FromArrays(Make.Rows(200, 1, (row, _) => row % 2), Make.Values(200, row => row < 10 ? 200 : row % 2 * 10));
        var boosting = new GbtRegressor { MaxIter = 100, StepSize = 0.5 };

        data.Through(boosting).ToNumbers("prediction")[..2].Should().Equal([10, 19.5], Within(1e-6));
        data.Through(boosting with { LossType = LossType.Absolute }).ToNumbers("prediction")[..2].Should().Equal([0, 10], Within(0.05));
    }

    [Fact]
    public void One_wild_label_does_not_blunt_the_absolute_loss()
    {
        Frame data = Frame.FromArrays(
            Make.Rows(1000, 1, (row, _) => row % 10), Make.Values(1000, row => row == 0 ? 1e6 : (row % 10) + (row % 19 == 0 ? 300 : 0)));

        data.Through(new GbtRegressor { LossType = LossType.Absolute, MaxIter = 100 }).ToNumbers("prediction")[..10]
            .Should().Equal(Make.Values(10, x => x), Within(0.1));
    }

    [Fact]
    public void Held_out_labels_teach_nothing_even_as_copies_in_a_bootstrap()
    {
        var random = new Random(1);
        Frame noise = Frame.FromColumns(
            ("features", Make.Rows(800, 3, (_, _) => random.NextDouble())),
            ("label", Make.Values(800, row => random.NextDouble() + (row % 2 * 1000))),
            ("held", Make.Values(800, row => row % 2)));
        var boosting = new GbtRegressor { MaxIter = 200 };

        noise.Through(boosting with { ValidationIndicatorCol = "held" }).ToNumbers("prediction").Should().OnlyContain(value => value < 2);
        (boosting with { ValidationFraction = 0.3 }).Fit(noise.Bootstrap()).NumTrees.Should().BeLessThan(15);
    }

    [Fact]
    public void Trees_that_drew_no_rows_do_not_count()
    {
        Frame data = Frame.FromArrays(Make.Rows(6, 1, (row, _) => row), new[] { 100, 100, 100, 100, 100, 0 });

        data.Through(new RandomForestRegressor { NumTrees = 500, SubsamplingRate = 0.2, MaxDepth = 0 }).ToNumbers("prediction")[0]
            .Should().BeApproximately(83.3, 6);
    }

    [Fact]
    public void Boosting_stops_early_and_keeps_the_round_with_the_least_held_out_loss()
    {
        Frame data = Wavy(400, 1);
        var boosting = new GbtRegressor { MaxIter = 500, StepSize = 0.5, Patience = 5 };

        TreeRegressorModel model = (boosting with { ValidationIndicatorCol = "held" }).Fit(data);

        model.ValidationLossHistory.Count.Should().BeLessThan(40);
        model.ValidationLossHistory[model.NumTrees].Should().Be(model.ValidationLossHistory.Min());
        foreach ((int held, IReadOnlyList<double> history) in new[] { (0, model.LossHistory), (1, model.ValidationLossHistory) })
        {
            model.Transform(data.Filter(row => row.GetNumber("held") == held)).EvaluateRegressor().Mse
                .Should().BeApproximately(history[model.NumTrees], 1e-8);
        }

        (boosting with { ValidationFraction = 0.3 }).Fit(data).NumTrees.Should().BeInRange(1, 40);
        (boosting with { ValidationFraction = 1 }).Invoking(it => it.Fit(data))
            .Should().Throw<BadDataException>().WithMessage("*no rows left*");
    }

    [Theory]
    [InlineData("tree-regressor:maxDepth=14,maxBins=255")]
    [InlineData("forest-regressor:numTrees=2,maxDepth=9,subsamplingRate=0.5")]
    [InlineData("gbt-regressor:maxIter=4,validationFraction=0.2,subsamplingRate=0.7")]
    public void Histograms_from_any_number_of_workers_give_the_same_bytes(string spec)
    {
        Frame data = Wavy(6000, 1, width: 130);
        byte[] local = Make.Bytes(StageSpec.Parse(spec).Fit(data));

        foreach (int workers in new[] { 1, 2, 5 })
        {
            Make.Bytes(StageSpec.Parse(spec).Fit(data, new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers) }))
                .Should().Equal(local);
        }
    }

    private static Frame Wavy(int count, int seed, int width = 4)
    {
        var random = new Random(seed);
        double[][] rows = Make.Rows(count, width, (_, _) => random.NextDouble());
        return Frame.FromColumns(
            ("features", rows),
            ("label", Array.ConvertAll(rows, row => Math.Sin(6 * row[0]) + (row[1] * row[2]) + (0.4 * random.Normal()))),
            ("held", Make.Values(count, row => row % 4 == 0 ? 1 : 0)));
    }
}

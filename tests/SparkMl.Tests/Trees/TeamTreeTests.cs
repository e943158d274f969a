using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>However workers share the growing of trees, they give the bytes of one thread.</summary>
public class TeamTreeTests
{
    private static readonly Division[] Divisions = Enum.GetValues<Division>();

    [Theory]
    [InlineData("tree:maxDepth=9,impurity=entropy", 4, false)]
    [InlineData("tree-regressor:maxDepth=9,maxBins=255,minWeightFractionPerNode=0.002", 0, false)]
    [InlineData("forest:numTrees=18,maxDepth=4,minInstancesPerNode=3", 3, false)]
    [InlineData("forest-regressor:numTrees=3,maxDepth=8,subsamplingRate=0.5", 0, false)]
    [InlineData("gbt:maxIter=3,subsamplingRate=0.7", 3, false)]
    [InlineData("gbt:maxIter=3,featureSubsetStrategy=0.5", 2, false)]
    [InlineData("gbt-regressor:maxIter=90,stepSize=0.7,validationFraction=0.3,patience=2,fullFirstTree=true", 0, false)]
    [InlineData("gbt-regressor:maxIter=0", 0, false)]
    [InlineData("gbt:maxIter=2,maxDepth=8", 3, true)]
    [InlineData("boost:maxIter=2,maxLeaves=6,featureSubsetStrategy=0.5", 3, false)]
    [InlineData("boost:maxIter=2,maxLeaves=6", 3, true)]
    [InlineData("boost-regressor:maxIter=2,maxLeaves=6,increasing=x0,lossType=absolute", 0, false)]
    [InlineData("forest-regressor:numTrees=3,maxDepth=10", 0, true)]
    public void Every_division_gives_the_local_model(string spec, int classes, bool isSparse)
    {
        Frame examples = isSparse ? Words(classes) : Mixed(classes);
        byte[] expected = Fit(spec, examples, Quiet);

        foreach (Division division in Divisions)
        {
            Fit(spec, examples, On(workers: 2, threads: 2), division).Should().Equal(expected, "two workers divide {0}", division);
            Fit(spec, examples, On(workers: 5), division).Should().Equal(expected, "five workers divide {0}", division);
        }
    }

    [Fact]
    public void Workers_may_outnumber_the_rows_and_the_features()
    {
        Frame examples = Examples(Field.Vector("features", 2), Make.Column([[1, 5], [2, 4], [3, 4], [4, 9]]), [0, 1, 5, 7]);

        foreach (string spec in new[] { "gbt-regressor:maxIter=2", "forest-regressor:numTrees=3" })
        {
            Divisions.Should().AllSatisfy(way => Fit(spec, examples, On(workers: 7), way).Should().Equal(Fit(spec, examples, Quiet)));
        }
    }

    // The first worker's rows are too empty to be bundled, and the second's are not. The feature that is always missing is listed.
    [Fact]
    public void A_constant_feature_does_not_part_workers_that_store_their_bins_differently()
    {
        const string Stump = "gbt-regressor:maxIter=1,maxDepth=1";
        const int Half = 150;
        const int Width = 1 + (10 * Half);
        double[][] rows = Make.Rows(2 * Half, Width, (row, i) => i == 0 ? double.NaN : Half + (i % Half) == row ? 1 : 0);
        double[] labels = Make.Values(rows.Length, row => row / Half);
        Frame examples = Examples(Field.Vector("features", Width), NonZeros.Compress(Make.Column(rows)), labels).Repartition(2);

        Fit(Stump, examples, On(workers: 2), Division.Rows).Should().Equal(Fit(Stump, examples, Quiet));
    }

    // The steps of a problem are powers of two, and travel to the workers as text.
    [Fact]
    public void Every_power_of_two_reads_back_exactly()
    {
        ILoss[] losses = [.. Enumerable.Range(-1074, 2098).Select(power => new HuberLoss(Math.ScaleB(1.0, power)))];

        losses.Select(loss => Make.Reload(loss)).Should().Equal(losses);
    }

    // Each feature puts one more light row on its right side than the one before, and gains about a margin more or less by it.
    [Fact]
    public void Near_ties_among_the_features_of_several_workers_end_as_in_one_search()
    {
        const int Features = 12;
        double[][] rows = Make.Rows(2 + Features, Features, (row, feature) => row == 1 || (row >= 2 && row - 2 <= feature) ? 1 : 0);
        double[] labels = Make.Values(rows.Length, row => row == 0 ? 0 : 1);
        HashSet<int> winners = [];

        for (int tenths = 1; tenths <= 12; tenths++)
        {
            double light = tenths * 1e-10;
            double[] weights = Make.Values(rows.Length, row => row < 2 ? 1 : light);
            Frame examples = Examples(Field.Vector("features", Features), Make.Column(rows), labels, weights);
            var tree = new DecisionTreeRegressor { MaxDepth = 1 };
            int Winner(Job job, Division division) => new TreeRegressorModel(
                tree, TreeTraining.Run(tree, new VarianceObjective(), examples, job, division: division).Trees).GetNodes()[0].Feature;

            int expected = Winner(Quiet, Division.Nothing);

            Winner(On(workers: 2), Division.Features).Should().Be(expected);
            Winner(On(workers: 3), Division.Rows).Should().Be(expected);
            winners.Add(expected);
        }

        winners.Should().HaveCountGreaterThan(2);
    }

    [Theory]
    [InlineData("gbt:maxIter=12,maxDepth=2", nameof(Division.Rows))]
    [InlineData("gbt:maxIter=12,maxDepth=2", nameof(Division.Features))]
    [InlineData("gbt:maxIter=12,maxDepth=2", nameof(Division.Trees))]
    [InlineData("gbt:maxIter=12,maxDepth=2", nameof(Division.Nothing))]
    [InlineData("boost:maxIter=12,maxLeaves=4,validationFraction=0", nameof(Division.Rows))]
    [InlineData("forest:maxDepth=2,numTrees=40", nameof(Division.Rows))]
    public void After_a_loss_the_others_go_on_from_the_trees_so_far(string spec, string division)
    {
        Frame examples = Mixed(classes: 3);
        var cluster = new SimulatedCluster(workers: 3);
        var progress = new TreeProgress(spec, () => cluster.Crash(0));

        byte[] model = Fit(spec, examples, cluster.Connect() with { Progress = progress }, Enum.Parse<Division>(division));

        model.Should().Equal(Fit(spec, examples, Quiet));
        cluster.Warnings.Should().ContainSingle().Which.Should().EndWith("worker 0 was lost.");
        progress.Done.Should().EndWith(progress.Total);
    }

    [Theory]
    [InlineData("gbt:maxDepth=2,maxIter=12")]
    [InlineData("forest:maxDepth=2,numTrees=40")]
    public void Workers_that_join_get_a_shard(string spec)
    {
        Frame examples = Mixed(classes: 3);
        var engine = new GrowingEngine();
        Job job = Quiet with { Engine = engine, Progress = new TreeProgress(spec, engine.Grow), Statistics = new JobStatistics() };

        byte[] model = Fit(spec, examples, job, Division.Rows);

        model.Should().Equal(Fit(spec, examples, Quiet));
        job.Statistics!.Workers.Where(worker => worker.Tasks > 0).Select(worker => worker.Name).Should().Contain(["2", "3"]);
    }

    [Theory]
    [InlineData("gbt:maxIter=500", 60_000, 784, 2, nameof(Division.Features))]
    [InlineData("gbt:maxIter=500", 1_000_000, 20, 2, nameof(Division.Rows))]
    [InlineData("gbt:maxIter=500", 60_000, 784, 10, nameof(Division.Trees))]
    [InlineData("gbt:maxIter=500", 500, 10, 2, nameof(Division.Nothing))]
    [InlineData("forest:maxDepth=10,numTrees=100", 60_000, 784, 2, nameof(Division.Trees))]
    [InlineData("forest:maxDepth=10,numTrees=100", 600_000, 784, 2, nameof(Division.Rows))]
    public void The_division_follows_the_shape_of_the_work(string spec, int rows, int width, int classes, string expected)
    {
        var settings = (ITreeLearner)StageSpec.Parse(spec);
        var bins = new DenseBinner("x", [.. Enumerable.Repeat(new FeatureBins(new double[31], 0, 0), width)]);
        Objective objective = settings is IBoostingLearner ? new BoostingObjective(new CrossEntropyLoss()) : new VarianceObjective();
        var problem = new TreeProblem(bins, objective, new DepthWiseGrowth(), null)
        {
            MaxDepth = settings.MaxDepth,
            RowShare = 1,
            Candidates = [.. Enumerable.Range(0, width)],
            FeaturesPerNode = settings is IBoostingLearner ? width : 28,
            BaseScores = new double[classes == 2 ? 1 : classes],
        };
        var engine = new InProcessEngine(Registry.BuiltIn, workers: 2, cacheBytes: 1L << 30);

        TreeWork.Of(settings, problem, rows).ShareAmong(2, engine, null).Division.ToString().Should().Be(expected);
    }

    [Theory]
    [InlineData(0, 0.9, 1L << 51)]
    [InlineData(3, 0.3, 300)]
    [InlineData(40, 0.001, 9)]
    public void Packed_sums_add_up_as_plain_ones(int classes, double filled, long largest)
    {
        var random = new Random(1);
        int[] binCounts = [.. Enumerable.Range(0, 5000).Select(feature => feature % 7 == 0 ? 256 : 1 + random.Next(9))];
        var layout = new HistogramLayout([0, 1, 2, 7, 300, 301, 4998], binCounts, new BinShape(classes, HasCount: true));
        double[] Draw() => Make.Values(layout.Length, _ => random.NextDouble() < filled ? random.NextInt64(-largest, largest) : 0);
        (double[] first, double[] second) = (Draw(), Draw());
        var total = new double[layout.Length];

        PackedSums sums = PackedSums.Of(layout, first, ..).Plus(default).Plus(PackedSums.Of(layout, second, 3..6));
        sums.AddTo(layout, total);

        total.Should().Equal(Make.Values(total.Length, i => first[i] + (i >= layout.StartOf(3) && i < layout.StartOf(6) ? second[i] : 0)));
        sums.Features(layout.Shape).Should().Equal(
            layout.Features.ToArray().Where((_, position) => layout.BinsOf(position, total).ContainsAnyExcept(0)));
        sums.Bytes.Length.Should().BeLessThan(total.Length * sizeof(double));
    }

    private static Job On(int workers, int threads = 1) =>
        Quiet with { Engine = new InProcessEngine(Registry.BuiltIn, workers, threads: threads) };

    private static byte[] Fit(string spec, Frame examples, Job job, Division? division = null)
    {
        var settings = (ITreeLearner)StageSpec.Parse(spec);
        Objective objective = (settings as TreeClassifier)?.Objective ?? ((TreeRegressor)settings).Objective;
        (TreeEnsemble trees, ClassList? classes) = TreeTraining.Run(settings, objective, examples, job, division: division);
        return classes is null
            ? Make.Bytes(new TreeRegressorModel((TreeRegressor)settings, trees))
            : Make.Bytes(new TreeClassifierModel((TreeClassifier)settings, trees, classes));
    }

    // Quantities with gaps, a copy, a constant, few categories and twice many; weights and labels that call for new scales.
    private static Frame Mixed(int classes)
    {
        var random = new Random(1);
        int[] categories = [0, 60, 0, 0, 5, 0, 0, 90, 0];
        double[][] rows = Make.Rows(700, categories.Length, (_, i) => categories[i] > 0 ? random.Next(categories[i]) : random.Normal());
        double[] labels = Array.ConvertAll(rows, row => row[0] + Math.Sin(row[1]) + (row[4] % 2) + Math.Sin(row[7]) + (row[8] * row[2]));
        foreach (double[] row in rows)
        {
            (row[2], row[5], row[6]) = (random.Next(9) == 0 ? double.NaN : row[2], 3, row[0]);
        }

        labels[5] = 1e15;
        Slot[] slots = [.. categories.Select((count, i) => new Slot($"x{i}", count > 0 ? Names(count) : null))];
        double[] weights = Make.Values(rows.Length, row => row == 9 ? 1e9 : 0.2 + random.NextDouble());
        Field features = Field.Vector("features", slots.Length) with { Slots = slots };
        return Examples(features, Make.Column(rows), InClasses(labels, classes), weights);
    }

    private static string[] Names(int count) => [.. Enumerable.Range(0, count).Select(i => $"c{i}")];

    private static Frame Words(int classes)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(400, 500, (_, word) => random.Next(4 + word) == 0 ? 1 + random.Next(3) : 0);
        double[] labels = Array.ConvertAll(rows, row => row.Select((count, word) => count * Math.Sin(word)).Sum());
        return Examples(Field.Vector("features", 500), NonZeros.Compress(Make.Column(rows)), InClasses(labels, classes));
    }

    private static double[] InClasses(double[] labels, int classes) =>
        classes == 0 ? labels : Array.ConvertAll(labels, label => Math.Clamp(Math.Floor(label + (classes / 2.0)), 0, classes - 1));

    private static Frame Examples(Field features, NumericColumn rows, double[] labels, double[]? weights = null)
    {
        var schema = new Schema(
            features, Field.Number("label") with { Role = ColumnRole.Label }, Field.Number("w") with { Role = ColumnRole.Weight });
        var examples = Frame.From(new Partition(schema, [rows, NumericColumn.Of(labels), NumericColumn.Of(weights ?? labels)]));
        return (weights is null ? examples.Drop("w") : examples).Repartition(3);
    }

    /// <summary>Follows the trees or rounds, and acts once when the first are done.</summary>
    private sealed class TreeProgress(string spec, Action act) : IProgress<JobProgress>
    {
        public long Total { get; } = StageSpec.Parse(spec) is IBoostingLearner boosting
            ? boosting.MaxIter
            : ((IForestLearner)StageSpec.Parse(spec)).NumTrees;

        public List<long> Done { get; } = [];

        public void Report(JobProgress value)
        {
            if (value.Total == Total && value.Done > 0)
            {
                Done.Add(value.Done);
                if (Done.Count == 1)
                {
                    act();
                }
            }
        }
    }

    /// <summary>Two workers, and later four.</summary>
    private sealed class GrowingEngine : IEngine
    {
        private InProcessEngine _current = new(Registry.BuiltIn, workers: 2);

        public Cpu Cpu => _current.Cpu;

        public int Workers => _current.Workers;

        public void Grow() => _current = new InProcessEngine(Registry.BuiltIn, workers: 4);

        public ISession Open(Frame frame, Job job, bool keepPartitions) => _current.Open(frame, job, keepPartitions);
    }
}

using System.Collections.Concurrent;
using static SparkMl.Tests.ShardedKnnTests;

namespace SparkMl.Tests;

/// <summary>Workers that each hold a share of a model's rows, against the single index of the local engine.</summary>
public sealed class ShardedKnnClusterTests : IDisposable
{
    private static readonly Job Roomy = new() { Warn = null };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Tied", "knn:k=7", 2, 0)]
    [InlineData("Tied", "neighbors:k=700,distance=manhattan", 5, 200_000)]
    [InlineData("Tied", "knn:k=7,classWeight=balanced", 2, 100_000)]
    [InlineData("Precise", "knn-regressor:weights=distance,distance=cosine", 16, 100_000)]
    [InlineData("Sparse", "knn:k=3,weights=distance", 3, 100_000)]
    public void Workers_give_the_local_answers_wherever_the_model_has_its_rows(string name, string spec, int workers, long budget)
    {
        (Frame training, Frame queries) = ShardedData.Named(name);
        var job = new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers, budget, threads: 2), Warn = null };
        Transformer whole = StageSpec.Parse(spec).Fit(training, Roomy);
        object?[] expected = Answers(whole, queries);

        Transformer fitted = StageSpec.Parse(spec).Fit(training, job);
        fitted.Save(_folder.PathOf("m"));

        File.ReadAllBytes(_folder.PathOf("m")).AsSpan().SequenceEqual(Make.Bytes(whole)).Should().BeTrue();
        Answers(fitted, queries, job).Should().Equal(expected);
        Answers(whole, queries, job).Should().Equal(expected);
        Answers(PipelineModel.LoadFor(job, _folder.PathOf("m"), Registry.BuiltIn), queries, job).Should().Equal(expected);
    }

    [Fact]
    public void A_vote_and_a_search_after_other_stages_give_the_local_results()
    {
        (Frame training, Frame queries) = ShardedData.Pixels;
        var job = new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers: 3, ShardedData.Budget), Warn = null };
        var knn = new KnnClassifier { FeaturesCol = "axes" };
        var pca = new Pca { K = 30, OutputCol = "axes" };
        ParamGrid grid = new ParamGrid(new Pipeline(pca, knn)).Add(knn, "k", [1, 6], (stage, k) => stage with { K = k });
        var search = new GridSearch(grid) { Validation = Validation.Folds(2) };
        var vote = new VotingClassifier(new KnnClassifier(), new NaiveBayes(), new KnnClassifier { K = 2 }) { Voting = Voting.Soft };

        search.Run(training, job).Trials.SelectMany(trial => trial.FoldScores)
            .Should().Equal(search.Run(training, Roomy).Trials.SelectMany(trial => trial.FoldScores));
        Answers(vote.Fit(training, job), queries, job).Should().Equal(Answers(vote.Fit(training, Roomy), queries));
    }

    [Fact]
    public void Shards_may_be_made_of_what_other_shards_find()
    {
        (Frame training, Frame queries) = ShardedData.Precise;
        var job = new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers: 3, cacheBytes: 250_000), Warn = null };
        var pipeline = new Pipeline(new NearestNeighbors { K = 8 }, new KnnRegressor { FeaturesCol = "distances" });

        Answers(pipeline.Fit(training, job), queries.Repartition(1), job).Should().Equal(Answers(pipeline.Fit(training, Roomy), queries));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_worker_gets_its_own_share_once_from_the_file_or_else_from_the_driver(bool mayReadFile)
    {
        (Frame training, Frame queries) = ShardedData.Precise;
        KnnClassifierModel whole = new KnnClassifier().Fit(training, Roomy);
        whole.Save(_folder.PathOf("m"));
        long fileBytes = new FileInfo(_folder.PathOf("m")).Length;
        var cluster = new CountingWorkers(count: 4, cacheBytes: 200_000, mayReadFile);
        var job = new Job { Engine = await Scheduler.ConnectAsync(cluster, new SchedulerOptions(Registry.BuiltIn)), Warn = null };
        PipelineModel model = PipelineModel.LoadFor(job, _folder.PathOf("m"), Registry.BuiltIn);

        Answers(model, queries, job).Should().Equal(Answers(whole, queries));
        long[] first = cluster.TakeBytesFromDriver();
        Answers(model, queries, job).Should().Equal(Answers(whole, queries));

        cluster.Hosts.Should().AllSatisfy(host => host.Budget.Used.Should().BeInRange(fileBytes / 5, fileBytes / 2));
        first.Should().AllSatisfy(bytes => bytes.Should().BeInRange(mayReadFile ? 0 : fileBytes / 5, fileBytes / (mayReadFile ? 10 : 2)));
        cluster.TakeBytesFromDriver().Should().AllSatisfy(bytes => bytes.Should().BeLessThan(fileBytes / 10));
    }

    [Fact]
    public async Task A_driver_with_a_small_budget_leaves_the_rows_to_roomy_workers()
    {
        (Frame training, Frame queries) = ShardedData.Precise;
        KnnClassifierModel whole = new KnnClassifier().Fit(training, Roomy);
        whole.Save(_folder.PathOf("m"));
        long fileBytes = new FileInfo(_folder.PathOf("m")).Length;
        var cluster = new CountingWorkers(count: 2, cacheBytes: 100_000_000, mayReadFile: true);
        var options = new SchedulerOptions(Registry.BuiltIn) { CacheBytes = ShardedData.Budget };
        var job = new Job { Engine = await Scheduler.ConnectAsync(cluster, options), Warn = null };

        Answers(PipelineModel.LoadFor(job, _folder.PathOf("m"), Registry.BuiltIn), queries, job).Should().Equal(Answers(whole, queries));

        cluster.TakeBytesFromDriver().Sum().Should().BeLessThan(fileBytes / 4);
    }

    [Fact]
    public void Lost_messages_and_a_worker_lost_at_any_moment_change_nothing()
    {
        (Frame training, Frame queries) = ShardedData.Tied;
        NearestNeighborsModel model = new NearestNeighbors { K = 20 }.Fit(training, ShardedData.Tight());
        object?[] expected = Answers(new NearestNeighbors { K = 20 }.Fit(training, Roomy), queries);
        int losses = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            var cluster = new SimulatedCluster(workers: 4, seed, cacheBytes: ShardedData.Budget) { LossRate = 0.01 };
            cluster.CrashAtCall(5 + (7 * seed), worker: seed % 4);

            Answers(model, queries, cluster.Connect()).Should().Equal(expected, "the seed is {0}", seed);
            losses += cluster.Warnings.Count(warning => warning.Contains("was lost", StringComparison.Ordinal));
        }

        losses.Should().BeGreaterThan(6);
    }

    [Fact]
    public void A_bad_query_and_bad_rows_on_another_worker_keep_their_errors()
    {
        var job = new Job { Engine = new InProcessEngine(Registry.BuiltIn, workers: 3), Warn = null };
        bool isBroken = false;
        Frame training = ShardedData.Tied.Training.Filter(row => !isBroken || row.GetNumber("label") >= 0);
        KnnClassifierModel model = new KnnClassifier().Fit(training, job);
        double[][] queries = Make.Rows(9, 5, (row, _) => row == 4 ? double.NaN : 0);

        model.Invoking(it => Answers(it, Frame.FromArrays(queries).Repartition(3), job))
            .Should().Throw<BadDataException>().WithMessage("knn: Row 5: *missing*");
        isBroken = true;
        model.Invoking(it => Answers(it, Frame.FromArrays(queries[..1]), job))
            .Should().Throw<BadDataException>().WithMessage("knn: Partition 12 of the training data now has*");
        model.Invoking(Make.Bytes).Should().Throw<BadDataException>().WithMessage("*now has 5,951 rows instead of 6,000*");
    }

    private sealed class CountingWorkers : ITransport
    {
        private readonly WorkerEndpoint[] _endpoints;
        private readonly ConcurrentQueue<(int Worker, int Bytes)> _fromDriver = [];

        public CountingWorkers(int count, long cacheBytes, bool mayReadFile)
        {
            Action<string>? checkPath = mayReadFile ? null : path => throw new ParameterException($"{path} is outside the roots.");
            Hosts = [.. Enumerable.Range(0, count).Select(_ => new WorkerHost(Registry.BuiltIn, 1, cacheBytes) { CheckPath = checkPath })];
            _endpoints = Array.ConvertAll(Hosts, host => host.CreateEndpoint(Deliver));
        }

        public WorkerHost[] Hosts { get; }

        public long[] TakeBytesFromDriver()
        {
            var bytes = new long[Hosts.Length];
            while (_fromDriver.TryDequeue(out (int Worker, int Bytes) call))
            {
                bytes[call.Worker] += call.Bytes;
            }

            return bytes;
        }

        public Task<IReadOnlyList<WorkerInfo>> FindWorkersAsync(CancellationToken cancellation) =>
            Task.FromResult<IReadOnlyList<WorkerInfo>>([.. Hosts.Select((host, i) => new WorkerInfo($"{i}", $"{i}", 1, host.CacheBytes))]);

        public Task<ReadOnlyMemory<byte>> CallAsync(string address, ReadOnlyMemory<byte> request)
        {
            _fromDriver.Enqueue((address[0] - '0', request.Length));
            return Deliver(address, request);
        }

        private Task<ReadOnlyMemory<byte>> Deliver(string address, ReadOnlyMemory<byte> request) =>
            _endpoints[address[0] - '0'].HandleAsync(request);
    }
}

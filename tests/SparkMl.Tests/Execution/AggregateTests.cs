using System.Numerics;

namespace SparkMl.Tests;

public class AggregateTests
{
    public static TheoryData<int> Counts => [1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 16, 17, 31, 33, 100];

    private static Registry Known => Registry.Core.With(Bracket.Load).With(_ => new BracketTask());

    [Fact]
    public void Seven_partitions_merge_in_pairs_and_the_odd_one_rises()
    {
        Make.On(3).Aggregate(Rows(7), new BracketTask())!.Text.Should().Be("(((0 1) (2 3)) ((4 5) 6))");
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void Every_engine_merges_in_the_same_tree(int count)
    {
        Job[] jobs =
        [
            Make.On(1), Make.On(2), Make.On(3), Make.On(8),
            new Job { Engine = new InProcessEngine(Known) },
            new Job { Engine = new EngineWithoutAggregate() },
        ];

        jobs.Select(job => job.Aggregate(Rows(count), new BracketTask())!.Text).Should().AllBe(Expected(0, count));
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void Runs_of_partitions_cut_anywhere_and_added_in_any_order_give_the_same_tree(int count)
    {
        var random = new Random(count);
        for (int trial = 0; trial < 60; trial++)
        {
            int? told = trial % 2 == 0 ? count : null;
            int[] cuts = [0, .. Enumerable.Range(0, trial % 7).Select(_ => random.Next(count + 1)).Order(), count];
            List<Subtree> sent = [];
            foreach ((int first, int end) in cuts.Zip(cuts.Skip(1)))
            {
                var worker = new MergeTree(told);
                foreach (int partition in Enumerable.Range(first, end - first).OrderBy(_ => random.Next()))
                {
                    worker.Add(partition, new Bracket($"{partition}"));
                }

                worker.Subtrees.Should().HaveCountLessThanOrEqualTo(1 + (2 * BitOperations.Log2((uint)(end - first))));
                sent.AddRange(worker.Subtrees);
            }

            var driver = new MergeTree(told);
            foreach (Subtree subtree in sent.OrderBy(_ => random.Next()))
            {
                driver.Add(subtree);
            }

            ((Bracket)driver.TakeTotal()!).Text.Should().Be(Expected(0, count));
        }
    }

    [Fact]
    public void A_tree_refuses_what_is_no_node_or_is_there_already_or_is_missing()
    {
        var tree = new MergeTree(7);
        var result = new Bracket("x");
        tree.Add(new Subtree(4, 3, result));

        tree.Invoking(it => it.Add(new Subtree(1, 2, result))).Should().Throw<ArgumentException>().WithMessage("*1 to 2 are not a node*");
        tree.Invoking(it => it.Add(new Subtree(0, 3, result))).Should().Throw<ArgumentException>().WithMessage("*0 to 2 are not a node*");
        tree.Invoking(it => it.Add(7, result)).Should().Throw<ArgumentException>().WithMessage("*not a node*");
        tree.Invoking(it => it.Add(5, result)).Should().Throw<ArgumentException>().WithMessage("Partition 5 has a result already.");
        tree.Invoking(it => it.TakeTotal()).Should().Throw<InvalidOperationException>().WithMessage("Partition 0 has no result yet.");
    }

    [Fact]
    public void A_frame_without_partitions_has_no_result_and_sums_to_zeros()
    {
        Frame none = Frame.From(new CountingSource());

        Make.On(2).Aggregate(none, new BracketTask()).Should().BeNull();
        Make.On(2).Sum(none, new SharedSumsTask([1, 2]), 2).Should().Equal(0, 0);
    }

    [Fact]
    public void Summing_leaves_an_array_that_a_task_keeps_as_it_is()
    {
        double[] kept = [1, 2];

        Make.On(3).Sum(Rows(9), new SharedSumsTask(kept), 2).Should().Equal(9, 18);
        kept.Should().Equal(1, 2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void The_error_is_that_of_the_first_partition_or_merge_that_fails(int threads)
    {
        string Error(params string[] failing) => Make.On(threads).Invoking(job => job.Aggregate(Rows(40), new BracketTask(failing)))
            .Should().Throw<BadDataException>().Which.Message;

        for (int trial = 0; trial < 20; trial++)
        {
            Error("30", "9", "10").Should().Be("9");
            Error("8", "((4 5) (6 7))").Should().Be("((4 5) (6 7))");
            Error("3", "(4 5)").Should().Be("3");
        }
    }

    [Fact]
    public void Progress_and_statistics_count_every_partition()
    {
        List<JobProgress> heard = [];
        Job job = Make.On(4) with { Progress = new OnProgress(heard.Add), Statistics = new() };

        job.Aggregate(Rows(50), new BracketTask());

        heard.Should().Equal(Enumerable.Range(0, 51).Select(done => new JobProgress("Computing", done, 50)));
        job.Statistics!.Workers.Single().Tasks.Should().Be(50);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Only_a_few_results_are_alive_at_a_time(int threads)
    {
        var task = new CountedTask();

        Make.On(threads).Aggregate(Rows(1024), task);

        task.Alive.Should().Be(1);
        task.MostAlive.Should().BeLessThanOrEqualTo(threads == 1 ? 11 : 20 * threads);
    }

    private static Frame Rows(int partitions) => Make.Numbered(partitions).Repartition(partitions);

    // The tree from the top: the earlier side is the largest power of two that leaves something.
    private static string Expected(int first, int count)
    {
        int earlier = (int)BitOperations.RoundUpToPowerOf2((uint)count) / 2;
        return count == 1 ? $"{first}" : $"({Expected(first, earlier)} {Expected(first + earlier, count - earlier)})";
    }

    /// <summary>Records how it was merged, so it is not associative.</summary>
    private sealed record Bracket(string Text, string[]? Failing = null) : IMergeable<Bracket>
    {
        public static Bracket Load(StateReader state) => new(state.GetText("text"));

        public static Bracket Of(string text, string[]? failing) =>
            failing?.Contains(text) == true ? throw new BadDataException(text) : new Bracket(text, failing);

        public Bracket Merge(Bracket later) => Of($"({Text} {later.Text})", Failing);

        public void Save(StateWriter state) => state.Add("text", Text);
    }

    private sealed class BracketTask(string[]? failing = null) : IPartitionTask<Bracket>
    {
        public Bracket Run(Partition partition, TaskContext context) => Bracket.Of($"{partition.Numbers(0)[0]}", failing);

        public void Save(StateWriter state)
        {
        }
    }

    private sealed class SharedSumsTask(double[] values) : IPartitionTask<Sums>
    {
        private readonly Sums _sums = new(values);

        public Sums Run(Partition partition, TaskContext context) => _sums;

        public void Save(StateWriter state) => throw new NotSupportedException();
    }

    private sealed class CountedTask : IPartitionTask<Counted>
    {
        private readonly Lock _gate = new();

        public int Alive { get; private set; }

        public int MostAlive { get; private set; }

        public Counted Run(Partition partition, TaskContext context)
        {
            Count(1);
            return new Counted(this);
        }

        public void Count(int change)
        {
            lock (_gate)
            {
                Alive += change;
                MostAlive = Math.Max(MostAlive, Alive);
            }
        }

        public void Save(StateWriter state) => throw new NotSupportedException();
    }

    private sealed class Counted(CountedTask task) : IMergeable<Counted>
    {
        public Counted Merge(Counted later)
        {
            task.Count(-1);
            return this;
        }

        public void Save(StateWriter state) => throw new NotSupportedException();
    }

    /// <summary>An engine as it could be written before sessions had <see cref="ISession.Aggregate" />.</summary>
    private sealed class EngineWithoutAggregate : IEngine
    {
        public Cpu Cpu => Cpu.Default;

        public int Workers => 1;

        public ISession Open(Frame frame, Job job, bool keepPartitions) =>
            new Session(LocalEngine.Default.Open(frame, job, keepPartitions));

        private sealed class Session(ISession inner) : ISession
        {
            public Broadcast<T> Broadcast<T>(T value)
                where T : class, ISaveable => inner.Broadcast(value);

            public void Run<TResult>(IPartitionTask<TResult> task, Action<TResult> receive)
                where TResult : class, ISaveable => inner.Run(task, receive);

            public void Dispose() => inner.Dispose();
        }
    }
}

namespace SparkMl.Tests;

public class EngineTests
{
    public static TheoryData<bool> LocalAndWire => [false, true];

    [Theory]
    [MemberData(nameof(LocalAndWire))]
    public void A_session_keeps_partitions_and_state_and_delivers_messages_in_sender_order(bool overWire)
    {
        var source = new CountingSource(2, 2, 2);
        var workers = new InProcessEngine(Registry.Core.With(GossipTask.Load), cacheBytes: 1000);
        Job job = overWire ? new Job { Engine = workers } : Make.On(3);
        using ISession session = job.Open(Frame.From(source));
        var task = new GossipTask(session.Broadcast(new Sums([100])));
        List<double[]> rounds = [];

        session.Run(task, result => rounds.Add(result.Values.ToArray()));
        session.Run(task, result => rounds.Add(result.Values.ToArray()));

        rounds.Should()
            .BeEquivalentTo(new double[][] { [1], [1], [1], [2], [2, 100, 102, 104], [2] }, options => options.WithStrictOrdering());
        source.Reads.Should().Be(3);
    }

    [Fact]
    public void Progress_counts_partitions_under_the_stage_name()
    {
        List<JobProgress> heard = [];
        Frame frame = Frame.FromArrays(Make.Rows(30, 2, (row, i) => row * i), new double[30]).Repartition(3);

        new KnnClassifier().Fit(frame, new Job { Progress = new OnProgress(heard.Add) });

        heard.Should().Equal(Enumerable.Range(0, 4).Select(done => new JobProgress("Fitting knn", done, 3)));
    }

    [Fact]
    public void Time_is_booked_only_to_stages_that_ran()
    {
        Frame frame = Frame.FromArrays(Make.Rows(300, 4, (row, i) => Math.Sin(row * i)), new double[300]);
        PipelineModel model = new Pipeline(new Pca { K = 2 }, new KnnClassifier()).Fit(frame);
        var statistics = new JobStatistics();

        model.Transform(frame).ToVectors("features", new Job { Statistics = statistics });

        statistics.Of(model.Stages[0]).Should().BePositive().And.Be(statistics.Of(model));
        statistics.Of(model.Stages[1]).Should().Be(TimeSpan.Zero);
        statistics.Reading.Should().BePositive();
    }

    /// <summary>Sends its first row plus an offset to partition 1, and returns how often it has run and what it received.</summary>
    private sealed class GossipTask(Broadcast<Sums> offset) : IPartitionTask<Sums>
    {
        public static GossipTask Load(StateReader state) => new(new Broadcast<Sums>(state.GetInt32("offset")));

        public Sums Run(Partition partition, TaskContext context)
        {
            context.Send(1, new Sums([partition.Numbers(0)[0] + context.Open(offset).Values[0]]));
            return new Sums([++context.State(() => new int[1])[0], .. context.Inbox.Select(message => ((Sums)message).Values[0])]);
        }

        public void Save(StateWriter state) => state.Add("offset", offset.Id);
    }
}

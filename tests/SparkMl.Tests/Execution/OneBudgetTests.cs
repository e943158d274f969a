namespace SparkMl.Tests;

/// <summary>These measure the heap and reserve memory in the whole process, so nothing runs beside them.</summary>
[CollectionDefinition(nameof(OneBudgetTests), DisableParallelization = true)]
[Collection(nameof(OneBudgetTests))]
public sealed class OneBudgetTests : IDisposable
{
    private const int RowCount = 250_000;
    private const int ColumnCount = 10;
    private const long TableBytes = 8L * RowCount * ColumnCount;
    private const long Limit = TableBytes * 5 / 4;

    private readonly TempFolder _folder = new();
    private readonly LocalEngine _engine = new(2, Limit);

    private Job Job => new() { Engine = _engine, Statistics = new() };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Three_large_files_and_a_cached_frame_stay_within_one_budget()
    {
        string[] paths = [Write("a.csv"), Write("b.parquet"), Write("c.csv.gz")];

        // The readers' pooled buffers are there before the measuring starts.
        foreach (string path in paths)
        {
            Scan(Frame.Read(path, new() { KeepInMemory = false }, Job));
        }

        long heapBefore = GC.GetTotalMemory(forceFullCollection: true);
        List<Frame> frames = [.. paths.Select(path => Frame.Read(path, job: Job))];
        frames.Add(Frame.Read(paths[1], new() { KeepInMemory = false }, Job).Cache());

        foreach (Frame frame in frames.Concat(frames))
        {
            Scan(frame);
            _engine.Budget.Used.Should().BeInRange(1, Limit);
        }

        // Each of the four would fit by itself, and together they would take over three times the limit.
        (GC.GetTotalMemory(forceFullCollection: true) - heapBefore).Should().BeLessThan(Limit * 3 / 2);
        GC.KeepAlive(frames);
    }

    [Fact]
    public void A_look_at_the_first_rows_leaves_no_row_group_beyond_the_budget()
    {
        string path = Write("a.parquet");
        Frame[] frames = [.. Enumerable.Range(0, 3).Select(_ => Frame.Read(path, new() { KeepInMemory = false }, Job))];

        foreach (Frame frame in frames)
        {
            Job.Run(new Frame(new OnePartitionPlan(frame.Plan, 0)), new CollectTask(), rows => rows.RowCount.Should().BePositive());
            _engine.Budget.Used.Should().BeInRange(1, Limit);
        }

        GC.KeepAlive(frames);
    }

    [Fact]
    public void A_row_group_that_a_worker_is_cutting_counts_in_its_own_budget()
    {
        Frame frame = Frame.Read(Write("a.parquet"), new() { KeepInMemory = false }, Job);
        var cluster = new SimulatedCluster(workers: 1, cacheBytes: Limit);
        Job job = cluster.Connect();
        using ISession session = job.Engine.Open(new Frame(new OnePartitionPlan(frame.Plan, 0)), job, keepPartitions: false);

        session.Run(new CollectTask(), rows => rows.RowCount.Should().BePositive());

        cluster.BudgetOf(0).Used.Should().BePositive();
    }

    [Fact]
    public void After_a_loss_the_partitions_that_a_worker_no_longer_holds_leave_room_for_its_new_ones()
    {
        const int PartitionRows = 1000;
        int rowsComputed = 0;
        bool CountRow(Row row) => Interlocked.Increment(ref rowsComputed) > 0;
        Frame frame = Frame.FromColumns(("x", Make.Values(12 * PartitionRows, row => ValueAt(row, 0)))).Repartition(12).Filter(CountRow);

        // Each worker has room for six partitions, and not for seven.
        var cluster = new SimulatedCluster(workers: 3, cacheBytes: 13 * PartitionRows * sizeof(double) / 2);
        Job job = cluster.Connect();
        frame.Collect(job);
        cluster.Crash(0);
        frame.Collect(job);
        rowsComputed = 0;

        frame.Collect(job).RowCount.Should().Be(12 * PartitionRows);

        rowsComputed.Should().Be(0);
    }

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.parquet")]
    public void A_reservation_drops_kept_rows_until_it_ends(string name)
    {
        Frame frame = Frame.Read(Write(name), job: Job);
        Scan(frame);
        Scan(frame).Should().Be(0);

        using (CacheBudget.Reserve((CacheBudget.ProcessMemory / 3) - (TableBytes / 2)))
        {
            _engine.Budget.Used.Should().BeInRange(TableBytes / 4, TableBytes / 2);
            Scan(frame).Should().BePositive();
            _engine.Budget.Used.Should().BeLessThanOrEqualTo(TableBytes / 2);
        }

        Frame again = Frame.Read(_folder.PathOf(name), job: Job);
        Scan(again);
        Scan(again).Should().Be(0);
    }

    [Fact]
    public void Rows_whose_file_is_gone_are_never_dropped()
    {
        Frame frame = Frame.Read(Write("a.csv"), job: Job);
        File.Delete(_folder.PathOf("a.csv"));

        using (CacheBudget.Reserve(CacheBudget.ProcessMemory))
        {
            Scan(frame).Should().Be(0);
        }
    }

    [Fact]
    public void Engines_without_a_limit_share_one_budget() => new LocalEngine(1).Budget.Should().BeSameAs(LocalEngine.Default.Budget);

    private static double ValueAt(long row, int column) => row + column + 0.1;

    private string Write(string name)
    {
        Frame.FromColumns(Enumerable.Range(0, ColumnCount).Select(i => ($"c{i}", (Array)Make.Values(RowCount, row => ValueAt(row, i)))))
            .Write(_folder.PathOf(name));
        return _folder.PathOf(name);
    }

    /// <summary>Checks every row, and returns the bytes that were read from files.</summary>
    private long Scan(Frame frame)
    {
        Job job = Job;
        long seen = 0;
        long wrong = 0;
        frame.ForEachPartition(
            rows =>
            {
                double[] last = ((NumericColumn)rows.Columns[^1]).ToArray();
                wrong += last.Where((value, row) => value != ValueAt(seen + row, ColumnCount - 1)).Count();
                seen += rows.RowCount;
            },
            job);
        seen.Should().Be(RowCount);
        wrong.Should().Be(0);
        return job.Statistics!.BytesRead;
    }
}

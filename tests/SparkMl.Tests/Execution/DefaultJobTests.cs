namespace SparkMl.Tests;

[CollectionDefinition(nameof(DefaultJobTests), DisableParallelization = true)]
[Collection(nameof(DefaultJobTests))]
public sealed class DefaultJobTests : IDisposable
{
    private static readonly Frame Data = Frame.FromColumns(("x", new[] { 1, 2 }), ("empty", new[] { double.NaN, double.NaN }));

    private readonly Job _job = Job.Default;
    private readonly TextWriter _standardError = Console.Error;
    private readonly StringWriter _error = new();

    public DefaultJobTests() => Console.SetError(_error);

    public void Dispose()
    {
        Job.Default = _job;
        Console.SetError(_standardError);
        _error.Dispose();
    }

    [Fact]
    public void Warnings_reach_standard_error_without_a_job_and_with_a_new_one()
    {
        new TableFeaturizer().Fit(Data);
        new TableFeaturizer().Fit(Data, Make.On(1));

        _error.ToString().TrimEnd().Split(Environment.NewLine).Should().HaveCount(2)
            .And.AllBe("SparkMl warning: table: Column 'empty' is left out: it has no values.");
    }

    [Fact]
    public void One_line_redirects_or_silences_them()
    {
        List<string> log = [];
        Job.Default = new Job { Warn = log.Add };
        new TableFeaturizer().Fit(Data);
        new TableFeaturizer().Fit(Data, Make.On(1));
        Job.Default = new Job { Warn = null };
        new TableFeaturizer().Fit(Data);

        log.Should().HaveCount(2);
        _error.ToString().Should().BeEmpty();
    }

    [Fact]
    public void The_default_engine_runs_calls_without_a_job()
    {
        Job.Default = new Job { Engine = new LocalEngine(threads: 1) };
        HashSet<int> threads = [];

        Make.Numbered(1000).Repartition(50).Filter(_ => threads.Add(Environment.CurrentManagedThreadId)).Collect();

        threads.Should().Equal(Environment.CurrentManagedThreadId);
        new Job().Cpu.Threads.Should().Be(1);
    }
}

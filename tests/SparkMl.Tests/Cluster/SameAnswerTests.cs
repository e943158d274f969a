using SparkMl.Cluster;

namespace SparkMl.Tests;

[Collection(nameof(OnCluster))]
public sealed class SameAnswerTests : IDisposable
{
    private readonly Workers _workers = new();
    private readonly TempFolder _folder = new();

    public void Dispose()
    {
        _workers.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Every_estimator_gives_the_local_bytes_on_one_two_and_three_workers()
    {
        Frame data = Subjects.Data().Repartition(5);
        for (int count = 1; count <= 3; count++)
        {
            using OrleansEngine engine = await _workers.Add().Connect();
            var job = new Job { Engine = engine };

            engine.Workers.Should().Be(count);
            foreach ((string name, Subject subject) in Subjects.All)
            {
                Transformer local = subject.Estimator.Fit(data);
                Make.Bytes(subject.Estimator.Fit(data, job)).Should().Equal(Make.Bytes(local), "{0} on {1}", name, count);
                Make.Cells(local.Transform(data), job).Should().Equal(Make.Cells(local.Transform(data)), "{0} on {1}", name, count);
            }
        }
    }

    [Fact]
    public async Task Workers_read_and_write_files_themselves_for_two_drivers_at_once()
    {
        string rows = string.Concat(Enumerable.Range(0, 200_000).Select(i => $"{i % 3},{i * 0.37},n{i % 7}\n"));
        var table = Frame.Read(_folder.Write("in.csv", $"label,x,name\n{rows}"));
        _workers.Add("--cache-mb", "1").Add();

        await Task.WhenAll(Enumerable.Range(0, 2).Select(driver => Task.Run(async () =>
        {
            using OrleansEngine engine = await _workers.Connect();
            var job = new Job { Engine = engine, Statistics = new() };

            table.WriteCsvParts(_folder.PathOf($"out{driver}"), job: job);

            job.Statistics.BytesRead.Should().BeCloseTo(rows.Length, 100);
            job.Statistics.BytesExchanged.Should().BeLessThan(rows.Length / 10);
            job.Statistics.Workers.Should().HaveCount(2).And.OnlyContain(worker => worker.Tasks > 0);
            Make.Cells(Frame.Read(_folder.PathOf($"out{driver}"))).SequenceEqual(Make.Cells(table)).Should().BeTrue();
            Make.Cells(table.RandomSplit([1, 9], seed: 3)[0], job).Should().Equal(Make.Cells(table.RandomSplit([1, 9], seed: 3)[0]));
        })));
    }
}

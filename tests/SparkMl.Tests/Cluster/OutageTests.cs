using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using SparkMl.Cluster;

namespace SparkMl.Tests;

/// <summary>Processes of a cluster that die, pause and come back.</summary>
[Collection(nameof(OnCluster))]
public sealed class OutageTests : IDisposable
{
    private static readonly Frame Rows = Make.Numbered(90).Repartition(9);

    private readonly Workers _workers = new();
    private readonly TempFolder _folder = new();
    private readonly ConcurrentQueue<string> _warnings = [];

    public void Dispose()
    {
        _workers.Dispose();
        _folder.Dispose();
    }

    [SlowFact]
    public async Task The_only_gateway_named_may_be_lost_though_it_keeps_the_list_of_members_and_may_come_back()
    {
        using OrleansEngine engine = await _workers.Add().Add().Connect();
        var job = new Job { Engine = engine, Warn = _warnings.Enqueue };

        Make.Cells(Interrupted(() => _workers.Kill(0)), job).Should().Equal(Make.Cells(Rows));

        _warnings.Should().Contain(warning => warning.EndsWith($"worker {_workers.NameOf(0)} was lost."));
        _workers.AwaitLog(1, $"Job {job.Id}: ");
        using (OrleansEngine later = await OrleansEngine.ConnectAsync(_workers.GatewayOf(1)))
        {
            ExpectWorkOn(1, later);
        }

        _workers.Restart(0);
        _workers.AwaitLog(1, "The list of members was lost");
        _workers.AwaitReady(1);
        using OrleansEngine fresh = await _workers.Connect();
        ExpectWorkOn(2, fresh);
        Make.Cells(Rows, job).Should().Equal(Make.Cells(Rows));
    }

    [RedisFact(isSlow: true)]
    public async Task Workers_write_the_list_again_that_a_redis_over_tls_has_lost()
    {
        using OrleansEngine before = await WithSecureRedis().Add().Connect();

        _workers.RestartRedis();

        _workers.AwaitLog(0, "Redis had lost the list of members");
        using OrleansEngine after = await _workers.Add().Connect();
        ExpectWorkOn(2, after);
        Workers.Await(() => before.Workers == 2);
        ExpectWorkOn(2, before);
    }

    [RedisFact(isSlow: true)]
    public async Task A_redis_that_is_not_trusted_or_refuses_the_password_is_blamed()
    {
        WithSecureRedis();
        static Task Expect(string address, string message) =>
            address.Awaiting(it => OrleansEngine.ConnectAsync(it)).Should().ThrowAsync<ClusterException>().WithMessage(message);

        await Task.WhenAll(
            Expect(_workers.Address.Split('?')[0], "*The certificate of the Redis server *is not trusted*"),
            Expect(_workers.Address.Replace("secret", "guess"), "*password is missing or wrong*"));
    }

    [SlowFact]
    public async Task A_worker_that_falls_silent_is_left_behind_and_later_joins_anew()
    {
        using OrleansEngine engine = await _workers.Add().Add().Add().Connect();
        var job = new Job { Engine = engine, Warn = _warnings.Enqueue };

        Make.Cells(Interrupted(() => _workers.Signal(2, "STOP")), job).Should().Equal(Make.Cells(Rows));

        _warnings.Should().Contain(warning => warning.EndsWith($"worker {_workers.NameOf(2)} was lost."));
        await AwaitListed(workers: 2);
        _workers.Signal(2, "CONT");
        _workers.AwaitLog(2, "have taken it for dead");
        Workers.Await(() => engine.Workers == 3);
        ExpectWorkOn(3, engine);
    }

    [SlowFact]
    public async Task A_job_says_that_it_waits_while_no_worker_is_up_and_goes_on_with_the_next()
    {
        using OrleansEngine engine = await _workers.Add().Connect();
        void Hear(string warning)
        {
            _warnings.Enqueue(warning);
            if (warning.Contains("waits for the cluster"))
            {
                _workers.Restart(0);
            }
        }

        Make.Cells(Interrupted(() => _workers.Kill(0)), new Job { Engine = engine, Warn = Hear }).Should().Equal(Make.Cells(Rows));

        _warnings.Should().HaveCount(2);
    }

    [SlowFact]
    public void A_driver_that_was_paused_past_its_lease_goes_on()
    {
        _workers.Add().Add();
        string rows = string.Concat(Enumerable.Range(0, 20_000).Select(i => $"{i * i % 7 % 2},{i % 97},{i % 89}\n"));
        string[] fit = ["fit", "--data", _folder.Write("in.csv", $"label,x,y\n{rows}"), "--stage", "gbt:maxIter=1500", "--json"];
        Workers.Sparkml([.. fit, "--model", _folder.PathOf("local")]);
        using Process driver = Workers.StartSparkml([.. fit, "--model", _folder.PathOf("paused"), "--cluster", _workers.Address]);
        try
        {
            _workers.AwaitLog(0, "takes part");
            Thread.Sleep(TimeSpan.FromSeconds(1));
            Workers.Signal(driver, "STOP");
            _workers.AwaitLog(0, "A driver went silent");
            Workers.Signal(driver, "CONT");

            _workers.AwaitLog(0, $"Job {JsonNode.Parse(driver.StandardOutput.ReadToEnd())!["jobId"]}: ");
            File.ReadAllBytes(_folder.PathOf("paused")).Should().Equal(File.ReadAllBytes(_folder.PathOf("local")));
        }
        finally
        {
            driver.Kill();
        }
    }

    // A filter runs on the driver while the workers wait for its rows, so none has finished when the event comes.
    private static Frame Interrupted(Action happen)
    {
        var once = new Lazy<bool>(() =>
        {
            happen();
            return true;
        });
        return Rows.Filter(_ => once.Value);
    }

    private Workers WithSecureRedis()
    {
        X509Certificate2 authority = Certificates.Issue("redis authority");
        X509Certificate2 server = Certificates.Issue("127.0.0.1", authority);
        string[] tls = ["--tls-cert-file", _folder.Pem(server), "--tls-key-file", _folder.Key(server), "--tls-auth-clients", "no"];
        return _workers.WithRedis([.. tls, "--requirepass", "secret"], "rediss://:secret@{0}?ca=" + _folder.Pem(authority));
    }

    private static void ExpectWorkOn(int workers, OrleansEngine engine)
    {
        var job = new Job { Engine = engine, Statistics = new JobStatistics() };
        Make.Cells(Rows, job).Should().Equal(Make.Cells(Rows));
        job.Statistics.Workers.Should().HaveCount(workers);
    }

    // The driver gives a worker up by its own clock, which may be before the other workers do.
    private async Task AwaitListed(int workers)
    {
        using Gateway first = await Gateway.ConnectAsync(IPEndPoint.Parse(_workers.GatewayOf(0)), tls: null, CancellationToken.None);
        Workers.Await(() => first.DescribeAsync(first.Silo!).GetAwaiter().GetResult().Active.Length == workers);
    }
}

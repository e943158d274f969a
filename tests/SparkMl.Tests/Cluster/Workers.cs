using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using SparkMl.Cluster;

namespace SparkMl.Tests;

/// <summary>Processes of <c>sparkml worker</c> on loopback.</summary>
internal sealed class Workers : IDisposable
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    private readonly List<Process> _processes = [];
    private readonly List<(int Port, int Gateway)> _ports = [];
    private readonly List<ConcurrentQueue<string>> _logs = [];
    private Process? _redis;
    private string? _redisAddress;

    public static bool HasRedis => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "redis-server")));

    public string Address =>
        _redisAddress is null ? GatewayOf(0) : _redisAddress.Contains("://") ? _redisAddress : $"redis://{_redisAddress}";

    /// <param name="args">More for the server.</param>
    /// <param name="url">Its address, with <c>{0}</c> for its host and port.</param>
    public Workers WithRedis(string[]? args = null, string url = "{0}")
    {
        string port = $"{FreePort()}";
        string[] ports = url.StartsWith("rediss", StringComparison.Ordinal) ? ["--port", "0", "--tls-port", port] : ["--port", port];
        StartRedis(["--bind", "127.0.0.1", "--save", "", .. ports, .. args ?? []]);
        _redisAddress = string.Format(CultureInfo.InvariantCulture, url, $"127.0.0.1:{port}");
        return this;
    }

    /// <summary>Variables for the workers that are added from now on.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    public static Process StartSparkml(string[] args, Dictionary<string, string>? variables = null, bool readsErrors = false) =>
        Start("dotnet", [Path.Combine(AppContext.BaseDirectory, "sparkml.dll"), .. args], variables, readsErrors);

    /// <summary>Runs a command to its end in a process of its own, and returns what it printed.</summary>
    public static string Sparkml(string[] args, Dictionary<string, string>? variables = null)
    {
        using Process process = StartSparkml(args, variables, readsErrors: true);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        process.ExitCode.Should().Be(0, "sparkml {0} should succeed, yet it said: {1}", string.Join(' ', args), errors.Result);
        return output;
    }

    public Workers Add(params string[] args)
    {
        _ports.Add((FreePort(), FreePort()));
        string[] membership = _redisAddress is not null ? ["--redis", _redisAddress] : ["--join", $"127.0.0.1:{_ports[0].Port}"];
        _logs.Add([]);
        _processes.Add(StartWorker(
            ["worker", "--port", $"{_ports[^1].Port}", "--gateway-port", $"{_ports[^1].Gateway}", .. membership, .. args], _logs[^1]));
        AwaitReady(_processes.Count - 1);
        return this;
    }

    public Task<OrleansEngine> Connect(DriverOptions? options = null) => OrleansEngine.ConnectAsync(Address, options);

    public void Kill(int worker)
    {
        _processes[worker].Kill();
        _processes[worker].WaitForExit();
    }

    /// <summary>Starts a worker that was killed, with the same arguments.</summary>
    public void Restart(int worker)
    {
        using Process killed = _processes[worker];
        _processes[worker] = StartWorker([.. killed.StartInfo.ArgumentList.Skip(1)], _logs[worker]);
        AwaitReady(worker);
    }

    public void RestartRedis()
    {
        using Process killed = _redis!;
        killed.Kill();
        killed.WaitForExit();
        StartRedis([.. killed.StartInfo.ArgumentList]);
    }

    public string NameOf(int worker) => $"127.0.0.1:{_ports[worker].Port}";

    public string GatewayOf(int worker) => $"127.0.0.1:{_ports[worker].Gateway}";

    public void AwaitReady(int worker) => AwaitLine(_processes[worker], "ready");

    public void AwaitLog(int worker, string text) => Await(() => _logs[worker].Any(line => line.Contains(text)));

    public void Signal(int worker, string signal) => Signal(_processes[worker], signal);

    public static void Signal(Process process, string signal)
    {
        using var shell = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
        shell.WaitForExit();
    }

    public static void Await(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(50))
        {
            clock.Elapsed.Should().BeLessThan(Limit);
        }
    }

    public void Dispose()
    {
        foreach (Process process in _processes.Append(_redis).OfType<Process>())
        {
            process.Kill();
            process.Dispose();
        }
    }

    private static Process Start(string program, string[] args, Dictionary<string, string>? variables = null, bool readsErrors = false)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = readsErrors };
        variables?.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        return Process.Start(start)!;
    }

    private void StartRedis(string[] args)
    {
        _redis = Start("redis-server", args);
        AwaitLine(_redis, "Ready to accept");
    }

    private static void AwaitLine(Process process, string text)
    {
        string? line;
        do
        {
            line = process.StandardOutput.ReadLineAsync().WaitAsync(Limit).GetAwaiter().GetResult();
            line.Should().NotBeNull("the process should start");
        }
        while (!line!.Contains(text, StringComparison.Ordinal));
    }

    private Process StartWorker(string[] args, ConcurrentQueue<string> log)
    {
        Process worker = StartSparkml(args, Variables, readsErrors: true);
        worker.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        worker.BeginErrorReadLine();
        return worker;
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}

/// <summary>A test that is skipped where Redis is not installed.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class RedisFactAttribute : FactAttribute
{
    public RedisFactAttribute(bool isSlow = false) =>
        Skip = !Workers.HasRedis ? "redis-server is not installed." : isSlow ? SlowFactAttribute.SkipReason : null;
}

/// <summary>Runs alone, since starved silos take each other for dead.</summary>
[CollectionDefinition(nameof(OnCluster), DisableParallelization = true)]
public sealed class OnCluster;

using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using SparkMl.Cluster;

namespace SparkMl.Tests;

/// <summary>Processes of <c>sparkml worker</c> on loopback.</summary>
internal sealed class Workers : IDisposable
{
    private static readonly TimeSpan StartLimit = TimeSpan.FromMinutes(1);

    private readonly List<Process> _processes = [];
    private readonly List<(int Port, int Gateway)> _ports = [];
    private Process? _redis;
    private string? _redisAddress;

    public static bool HasRedis => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "redis-server")));

    public string Address => _redisAddress is null ? $"127.0.0.1:{_ports[0].Gateway}" : $"redis://{_redisAddress}";

    public Workers WithRedis()
    {
        string port = $"{FreePort()}";
        _redis = Start("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""]);
        _redisAddress = $"127.0.0.1:{port}";
        AwaitLine(_redis, "Ready to accept");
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
        _processes.Add(StartSparkml(
            ["worker", "--port", $"{_ports[^1].Port}", "--gateway-port", $"{_ports[^1].Gateway}", .. membership, .. args], Variables));
        AwaitLine(_processes[^1], "ready");
        return this;
    }

    public Task<OrleansEngine> Connect(DriverOptions? options = null) => OrleansEngine.ConnectAsync(Address, options);

    public void Kill(int worker)
    {
        _processes[worker].Kill();
        _processes[worker].WaitForExit();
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

    private static void AwaitLine(Process process, string text)
    {
        string? line;
        do
        {
            line = process.StandardOutput.ReadLineAsync().WaitAsync(StartLimit).GetAwaiter().GetResult();
            line.Should().NotBeNull("the process should start");
        }
        while (!line!.Contains(text, StringComparison.Ordinal));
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
    public RedisFactAttribute() => Skip = Workers.HasRedis ? null : "redis-server is not installed.";
}

/// <summary>Runs alone, since starved silos take each other for dead.</summary>
[CollectionDefinition(nameof(OnCluster), DisableParallelization = true)]
public sealed class OnCluster;

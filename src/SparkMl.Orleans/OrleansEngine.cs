using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;
using SparkMl.Scheduling;

namespace SparkMl.Cluster;

/// <summary>How a driver uses a cluster.</summary>
public sealed record DriverOptions
{
    /// <summary>The threads for the driver's own part of the work.</summary>
    public Cpu Cpu { get; init; } = LocalEngine.Default.Cpu;

    /// <summary>The most memory for kept partitions that cannot leave the driver; by default a third of what it may use.</summary>
    public long? CacheBytes { get; init; }

    /// <summary>Reads the workers' results. Add the results of your own tasks.</summary>
    public Registry Registry { get; init; } = Registry.BuiltIn;

    /// <summary>The driver's certificate, if the workers ask for one.</summary>
    public ClusterTls? Tls { get; init; }

    /// <summary>How long to wait for the cluster to settle after a loss.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(1);

    /// <inheritdoc cref="SchedulerOptions.SnapshotRounds" />
    public int? SnapshotRounds { get; init; }
}

/// <summary>Runs tasks on the workers of an Orleans cluster, with the results of <see cref="LocalEngine" />. Thread-safe.</summary>
public sealed class OrleansEngine : IEngine, IDisposable
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(10);

    private readonly OrleansTransport _transport;
    private readonly Scheduler _scheduler;
    private IHost? _ownHost;
    private bool _disposed;

    private OrleansEngine(OrleansTransport transport, Scheduler scheduler)
    {
        _transport = transport;
        _scheduler = scheduler;
    }

    /// <inheritdoc />
    public Cpu Cpu => _scheduler.Cpu;

    /// <inheritdoc />
    public int Workers => _scheduler.Workers;

    /// <inheritdoc />
    public long CacheBytes => _scheduler.CacheBytes;

    /// <inheritdoc />
    public int Threads => _scheduler.Threads;

    /// <summary>The workers that new sessions use. Each is named <c>ADDRESS:PORT</c>, by its port for other workers.</summary>
    public IReadOnlyList<WorkerInfo> Members => _scheduler.Members;

    /// <summary>Connects to <c>HOST:GATEWAYPORT</c>, to several of them joined by commas, or through <c>redis://HOST:PORT</c>.</summary>
    /// <exception cref="ClusterException">No worker can be reached, or the workers refuse the driver.</exception>
    public static async Task<OrleansEngine> ConnectAsync(
        string address, DriverOptions? options = null, CancellationToken cancellation = default)
    {
        bool viaRedis = address.StartsWith(ClusterHost.RedisScheme, StringComparison.Ordinal);
        IPEndPoint[] gateways = viaRedis ? [] : Array.ConvertAll(address.Split(','), ClusterHost.Resolve);
        IHostBuilder builder = ClusterHost.Builder().UseOrleansClient(client =>
        {
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = CallTimeout);
            client.UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            if (viaRedis)
            {
                client.UseRedisClustering(clustering => clustering.ConfigurationOptions = ClusterHost.Redis(address));
            }
            else
            {
                client.UseStaticClustering(gateways);
            }

            if (options?.Tls is { } tls)
            {
                client.UseTls(tls.Configure);
            }
        });

        string name = viaRedis ? $"the Redis server {ClusterHost.Redis(address).EndPoints[0]}" : address;
        string failure = $"The cluster at {name} cannot be reached, or "
            + (options?.Tls is null ? "needs a certificate" : "refuses this driver's certificate");
        IHost host = await ClusterHost.Start(builder, failure, null, cancellation).ConfigureAwait(false);
        try
        {
            OrleansEngine engine = await ConnectAsync(host.Services.GetRequiredService<IClusterClient>(), options, cancellation)
                .ConfigureAwait(false);
            engine._ownHost = host;
            return engine;
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    /// <summary>Uses an Orleans client of your own, all of whose silos are workers.</summary>
    /// <exception cref="ClusterException">No worker can be reached.</exception>
    public static async Task<OrleansEngine> ConnectAsync(
        IGrainFactory client, DriverOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new DriverOptions();
        var scheduling = new SchedulerOptions(options.Registry)
        {
            Cpu = options.Cpu,
            CacheBytes = options.CacheBytes,
            SnapshotRounds = options.SnapshotRounds,
        };
        var transport = new OrleansTransport(client, options.Patience);
        try
        {
            return new OrleansEngine(transport, await Scheduler.ConnectAsync(transport, scheduling, cancellation).ConfigureAwait(false));
        }
        catch
        {
            transport.Dispose();
            throw;
        }
    }

    /// <inheritdoc />
    public ISession Open(Frame frame, Job job, bool keepPartitions)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        return _scheduler.Open(frame, job, keepPartitions);
    }

    /// <summary>Frees what the workers keep for this driver, and disconnects.</summary>
    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        _transport.Dispose();
        if (_ownHost is { } host)
        {
            Task.Run(() => host.StopAsync()).GetAwaiter().GetResult();
            host.Dispose();
        }
    }
}

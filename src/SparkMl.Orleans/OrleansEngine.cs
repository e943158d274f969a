using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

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
}

/// <summary>Runs tasks on the workers of an Orleans cluster, with the results of <see cref="LocalEngine" />. Thread-safe.</summary>
public sealed class OrleansEngine : IEngine, IDisposable
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ReleaseLimit = TimeSpan.FromSeconds(1);

    private readonly IGrainFactory _grains;
    private readonly DriverOptions _options;
    private readonly SemaphoreSlim _replacing = new(1);
    private IHost? _ownHost;
    private bool _disposed;

    private OrleansEngine(IGrainFactory grains, DriverOptions options, Team team) =>
        (_grains, _options, Team, Budget) = (grains, options, team, new(options.CacheBytes));

    /// <inheritdoc />
    public Cpu Cpu => _options.Cpu;

    /// <inheritdoc />
    public int Workers => Team.Members.Length;

    /// <inheritdoc />
    public long CacheBytes => Team.Members.Min(member => member.CacheBytes);

    /// <inheritdoc />
    public int Threads => Team.Members.Sum(member => member.Threads);

    internal Team Team { get; private set; }

    internal Registry Registry => _options.Registry;

    internal CacheBudget Budget { get; }

    /// <summary>Connects to <c>HOST:GATEWAYPORT</c>, to several of them joined by commas, or through <c>redis://HOST:PORT</c>.</summary>
    /// <exception cref="ClusterException">No worker can be reached, or the workers refuse the driver.</exception>
    public static async Task<OrleansEngine> ConnectAsync(
        string address, DriverOptions? options = null, CancellationToken cancellation = default)
    {
        bool viaRedis = address.StartsWith(ClusterHost.RedisScheme, StringComparison.Ordinal);
        IPEndPoint[] gateways = viaRedis ? [] : Array.ConvertAll(address.Split(','), ClusterHost.Resolve);
        IHostBuilder builder = ClusterHost.Builder().UseOrleansClient(client =>
        {
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = CallTimeout)
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            _ = viaRedis
                ? client.UseRedisClustering(clustering => clustering.ConfigurationOptions = ClusterHost.Redis(address))
                : client.UseStaticClustering(gateways);
            _ = options?.Tls is { } tls ? client.UseTls(tls.Configure) : client;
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
        return new OrleansEngine(client, options, await Team.Gather(client, options.Patience, cancellation).ConfigureAwait(false));
    }

    /// <inheritdoc />
    public ISession Open(Frame frame, Job job, bool keepPartitions)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        return new ClusterSession(this, frame.Plan, keepPartitions, job);
    }

    /// <summary>Frees what the workers keep for this driver, and disconnects.</summary>
    public void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            Team.Dispose();

            // Disconnecting at once could drop the releases, and the workers would wait for the lease to end.
            Task.WaitAny([Team.Released], ReleaseLimit);
            Task.Run(() => _ownHost?.StopAsync() ?? Task.CompletedTask).GetAwaiter().GetResult();
            _ownHost?.Dispose();
            _replacing.Dispose();
        }
    }

    /// <summary>Gathers the workers anew, unless another session has done so since that team failed.</summary>
    internal Team Replace(Team failed, CancellationToken cancellation)
    {
        _replacing.Wait(cancellation);
        try
        {
            if (Team == failed)
            {
                // If nobody came or went, the other sessions go on and the caches stay.
                Team fresh = Team.Gather(_grains, _options.Patience, cancellation).GetAwaiter().GetResult();
                (Team, Team spare) = fresh.Silos.SequenceEqual(failed.Silos) ? (failed, fresh) : (fresh, failed);
                spare.Dispose();
            }

            return Team;
        }
        finally
        {
            _replacing.Release();
        }
    }
}

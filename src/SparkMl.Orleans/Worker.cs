using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Serialization;
using SparkMl.IO;
using SparkMl.Scheduling;

namespace SparkMl.Cluster;

/// <summary>Where a worker listens, and how it finds the others.</summary>
/// <param name="Port">The port for other workers.</param>
/// <param name="GatewayPort">The port for drivers.</param>
public sealed record WorkerNetwork(int Port, int GatewayPort)
{
    /// <summary>The address that it binds to, and that the others reach it by.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary><c>HOST:PORT</c> of the first worker, which keeps the list of members and so must stay up.</summary>
    public string? Join { get; init; }

    /// <summary>The Redis server that keeps the list of members, so that any worker may be lost.</summary>
    public string? Redis { get; init; }

    /// <summary>Required on any address but loopback, unless <see cref="Insecure" /> is set.</summary>
    public ClusterTls? Tls { get; init; }

    /// <summary>Lets anyone who can reach the ports use the worker.</summary>
    public bool Insecure { get; init; }
}

/// <summary>Hosts workers.</summary>
public static class Worker
{
    // Each driver has one grain on each worker. Orleans would set 18 MB aside to look up a million.
    private const int RememberedGrains = 10_000;

    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan JoinLimit = TimeSpan.FromSeconds(30);

    /// <summary>Makes a silo of your own a worker. Its addresses, membership and TLS stay yours to configure.</summary>
    public static ISiloBuilder AddSparkMlWorker(this ISiloBuilder silo, WorkerOptions? options = null) => silo.ConfigureServices(
        services => services
            .AddSerializer(serializer => serializer.AddAssembly(typeof(Worker).Assembly))
            .AddSingleton(options ?? new WorkerOptions())
            .AddSingleton(CreateHost));

    /// <summary>Starts a silo that is only a worker. It takes work until the host is stopped.</summary>
    /// <exception cref="ParameterException">It would listen unprotected beyond loopback.</exception>
    /// <exception cref="ClusterException">A port is taken, or the cluster cannot be joined.</exception>
    public static Task<IHost> StartAsync(WorkerNetwork network, WorkerOptions? options = null, CancellationToken cancellation = default)
    {
        Check(network, options);
        CheckFree(new IPEndPoint(network.Address, network.Port));
        CheckFree(new IPEndPoint(network.Address, network.GatewayPort));
        var primary = network.Join is null ? new IPEndPoint(network.Address, network.Port) : ClusterHost.Resolve(network.Join);
        IHostBuilder builder = ClusterHost.Builder().UseOrleans(silo =>
        {
            silo.Services.AddSingleton<IFatalErrorHandler, StopOnFatalError>();
            silo.AddSparkMlWorker(options)
                .ConfigureEndpoints(network.Address, network.Port, network.GatewayPort)
                .Configure<GrainDirectoryOptions>(directory => directory.CacheSize = RememberedGrains)
                .Configure<ClusterMembershipOptions>(membership => membership.ProbeTimeout = ProbeTimeout);
            if (network.Redis is { } redis)
            {
                silo.UseRedisClustering(clustering => clustering.ConfigurationOptions = ClusterHost.Redis(redis));
            }
            else
            {
                silo.UseDevelopmentClustering(primary);
            }

            if (network.Tls is { } tls)
            {
                silo.UseTls(tls.Configure);
            }
        });
        return network.Join is null
            ? ClusterHost.Start(builder, $"The worker cannot start on port {network.Port}", null, cancellation)
            : ClusterHost.Start(
                builder, $"The worker cannot join {primary}, which must be the first worker's --port", JoinLimit, cancellation);
    }

    private static WorkerHost CreateHost(IServiceProvider services)
    {
        WorkerOptions options = services.GetRequiredService<WorkerOptions>();
        var roots = DataRoots.Of(options, services.GetRequiredService<IOptions<EndpointOptions>>().Value);
        return new WorkerHost(options.Registry, options.Threads, options.CacheBytes)
        {
            CheckPath = roots is null ? null : roots.Check,
            Warn = options.Warn,
        };
    }

    // Orleans would share a port with another worker, and each would get some of the other's connections.
    private static void CheckFree(IPEndPoint endpoint)
    {
        try
        {
            using var probe = new TcpListener(endpoint);
            probe.Start();
        }
        catch (SocketException error)
        {
            throw new ClusterException($"The worker cannot listen on {endpoint}: {error.Message}", error);
        }
    }

    private static void Check(WorkerNetwork network, WorkerOptions? options)
    {
        string? problem = network switch
        {
            { Join: not null, Redis: not null } => "A worker finds the others through --join or through --redis, not both.",
            { Tls: null, Insecure: false } when !IPAddress.IsLoopback(network.Address) =>
                $"On {network.Address}, other machines could use the worker. Give it a certificate for mutual TLS, or say --insecure.",
            _ when network.Address.Equals(IPAddress.Any) || network.Address.Equals(IPAddress.IPv6Any) =>
                "A worker needs the one address that the others reach it by.",
            _ when network.Port == network.GatewayPort => "A worker needs two different ports.",
            _ when options?.CacheBytes > CacheBudget.ProcessMemory =>
                $"The cache must be smaller than the {Display.Count(CacheBudget.ProcessMemory >> 20)} MB that the worker may use.",
            _ when options?.DataRoots?.FirstOrDefault(root => !Files.IsFolder(root)) is { } root =>
                $"The data root {root} is not a folder.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new ParameterException(problem);
        }
    }

    // Orleans would end the whole process with a dump, as when the others have taken a paused worker for dead.
    private sealed class StopOnFatalError(IHostApplicationLifetime lifetime, WorkerOptions options) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
        {
            options.Warn?.Invoke(exception?.Message ?? context ?? "Orleans met a fatal error.");
            lifetime.StopApplication();
        }
    }
}

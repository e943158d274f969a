using System.Net;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using SparkMl.Execution;
using SparkMl.IO;

namespace SparkMl.Cluster;

/// <summary>What all drivers on one worker share: its cache budget and its data roots.</summary>
internal sealed class WorkerResources(WorkerOptions options, IOptions<EndpointOptions> endpoints)
{
    private readonly string[]? _roots = options.DataRoots?.Select(Files.Resolve).ToArray() ?? (IsLoopback(endpoints.Value) ? null : []);

    public WorkerOptions Options => options;

    public CacheBudget Budget { get; } = new(options.CacheBytes);

    public void CheckPath(string path)
    {
        if (_roots is not null && !_roots.Any(root => IsUnder(Files.Resolve(path), root)))
        {
            throw new ClusterException($"{path} is outside its data roots (--data-root).");
        }
    }

    private static bool IsUnder(string path, string root) => path == root || path.StartsWith(
        Path.EndsInDirectorySeparator(root) ? root : root + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private static bool IsLoopback(
        EndpointOptions endpoints) => new[] { endpoints.SiloListeningEndpoint, endpoints.GatewayListeningEndpoint }
        .All(listening => IPAddress.IsLoopback(listening?.Address ?? endpoints.AdvertisedIPAddress));
}

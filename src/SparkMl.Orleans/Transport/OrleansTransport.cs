using System.Diagnostics;
using Orleans.Runtime.Placement;
using SparkMl.Scheduling;

namespace SparkMl.Cluster;

/// <summary>Finds a cluster's silos, holds a lease on a grain in each, and carries the scheduler's calls to those grains.</summary>
internal sealed class OrleansTransport : ITransport, IDisposable
{
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ReleaseLimit = TimeSpan.FromSeconds(1);

    private readonly IGrainFactory _grains;
    private readonly TimeSpan _patience;
    private readonly Timer _renewals;
    private volatile WorkerInfo[] _leased = [];

    /// <param name="grains">The client.</param>
    /// <param name="patience">How long to wait for the cluster to settle.</param>
    public OrleansTransport(IGrainFactory grains, TimeSpan patience)
    {
        _grains = grains;
        _patience = patience;
        _renewals = new Timer(_ => Array.ForEach(_leased, worker => GrainAt(worker.Address).Renew().Ignore()), null, Renewal, Renewal);
    }

    /// <summary>Waits until every worker that Orleans holds to be alive answers. That is also once it has noticed a loss.</summary>
    public async Task<IReadOnlyList<WorkerInfo>> FindWorkersAsync(CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                _leased = await LeaseAll().WaitAsync(cancellation).ConfigureAwait(false);
                return _leased;
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                if (clock.Elapsed > _patience)
                {
                    throw new ClusterException(
                        $"No worker of the cluster can be reached through the addresses given: {ClusterHost.Explain(error)}", error);
                }
            }

            await Task.Delay(Pause, cancellation).ConfigureAwait(false);
        }
    }

    public Task<ReadOnlyMemory<byte>> CallAsync(string address, ReadOnlyMemory<byte> request) => _grains.CallWorker(address, request);

    public EngineException CreateError(string message, Exception? cause = null) => new ClusterException(message, cause);

    public void Dispose()
    {
        _renewals.Dispose();
        Task released = Task.WhenAll(_leased.Select(worker => GrainAt(worker.Address).Release()));
        released.Ignore();

        // Disconnecting at once could drop the releases, and the workers would wait for the lease to end.
        Task.WaitAny([released], ReleaseLimit);
    }

    private IWorkerGrain GrainAt(string address) => _grains.GetGrain<IWorkerGrain>(address);

    private async Task<WorkerInfo[]> LeaseAll()
    {
        Dictionary<SiloAddress, SiloStatus> silos = await _grains.GetGrain<IManagementGrain>(0).GetHosts(true).ConfigureAwait(false);
        WorkerInfo[] workers = await Task.WhenAll(silos.Keys.Order().Select(Lease)).ConfigureAwait(false);
        return workers.Length > 0 ? workers : throw new ClusterException("none is active.");
    }

    private async Task<WorkerInfo> Lease(SiloAddress silo)
    {
        // A worker that survives keeps its grain, and so its caches and snapshots.
        WorkerInfo? known = Array.Find(_leased, worker => WorkerAddress.IsOn(worker.Address, silo));
        WorkerInfo? renewed = known is null ? null : await TryLease(known.Address, silo).ConfigureAwait(false);
        return renewed
            ?? await TryLease(WorkerAddress.New(silo), silo).ConfigureAwait(false)
            ?? throw new ClusterException($"{silo.Endpoint} is gone.");
    }

    private async Task<WorkerInfo?> TryLease(string address, SiloAddress silo)
    {
        // Orleans ignores the hint if that silo is gone, or if the grain has been revived elsewhere.
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        (SiloAddress actual, long cacheBytes, int threads) = await GrainAt(address).Renew().ConfigureAwait(false);
        return actual.Equals(silo) ? new WorkerInfo(address, silo.Endpoint.ToString(), threads, cacheBytes) : null;
    }
}

using System.Collections.Concurrent;
using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;
using SparkMl.Execution;

namespace SparkMl.Cluster;

/// <summary>Holds one driver's sessions and cached partitions, for as long as the driver renews its lease.</summary>
[Reentrant, RandomPlacement]
internal sealed class WorkerGrain(WorkerResources resources, ILocalSiloDetails silo) : Grain, IWorkerGrain
{
    private readonly Dictionary<Guid, WorkerSession> _sessions = [];
    private readonly ConcurrentDictionary<string, PartitionStore> _stores = [];
    private long _renewed = Stopwatch.GetTimestamp();

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        TimeSpan lease = resources.Options.Lease;
        this.RegisterGrainTimer(() => Stopwatch.GetElapsedTime(_renewed) > lease ? Release() : Task.CompletedTask, lease / 4, lease / 4);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        Task.WhenAll(_sessions.Keys.ToArray().Select(Close));

    public Task<(SiloAddress Silo, long CacheBytes)> Renew()
    {
        _renewed = Stopwatch.GetTimestamp();
        return Task.FromResult((silo.SiloAddress, resources.Budget.Limit));
    }

    public Task Open(Guid session)
    {
        _sessions.Add(session, new WorkerSession(session, resources, _stores, GrainFactory));
        return Task.CompletedTask;
    }

    public Task Post(Guid session, Packet piece)
    {
        Find(session).Accept(piece);
        return Task.CompletedTask;
    }

    public Task<Packet[]> Poll(Guid session) => Find(session).Outbox.Take();

    public Task Close(Guid session)
    {
        _sessions.Remove(session, out WorkerSession? closed);
        closed?.Dispose();
        return Task.CompletedTask;
    }

    public Task Release()
    {
        _stores.Values.ToList().ForEach(store => store.Clear());
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    private WorkerSession Find(Guid session) =>
        _sessions.GetValueOrDefault(session) ?? throw new InvalidOperationException("The worker no longer has the session.");
}

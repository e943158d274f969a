using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;

namespace SparkMl.Cluster;

/// <summary>Holds one driver's sessions and cached partitions, for as long as the driver renews its lease.</summary>
[Reentrant, RandomPlacement]
internal sealed class WorkerGrain(WorkerResources resources, ILocalSiloDetails silo) : Grain, IWorkerGrain
{
    private readonly Dictionary<Guid, WorkerSession> _sessions = [];
    private readonly DriverCaches _caches = new(resources.Budget);
    private Task _closing = Task.CompletedTask;
    private long _renewed = Stopwatch.GetTimestamp();

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        TimeSpan lease = resources.Options.Lease;
        this.RegisterGrainTimer(() => Stopwatch.GetElapsedTime(_renewed) > lease ? Expire() : Task.CompletedTask, lease / 4, lease / 4);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => Free();

    public Task<(SiloAddress Silo, long CacheBytes, int Threads)> Renew()
    {
        _renewed = Stopwatch.GetTimestamp();
        return Task.FromResult((silo.SiloAddress, resources.Budget.Limit, resources.Options.Threads));
    }

    public Task<SiloAddress> Open(Guid session)
    {
        _sessions.Add(session, new WorkerSession(session, resources, _caches, GrainFactory));
        return Task.FromResult(silo.SiloAddress);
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
        if (_sessions.Count == 0)
        {
            _caches.ForgetEmpty();
        }

        Task ended = closed?.Ended ?? Task.CompletedTask;
        _closing = Task.WhenAll(_closing, ended);
        return ended;
    }

    public async Task Release()
    {
        await Free();
        DeactivateOnIdle();
    }

    private async Task Free()
    {
        // Closed sessions may still be running, and cache rows or shrink the budget.
        await Task.WhenAll([_closing, .. _sessions.Keys.ToArray().Select(Close)]);
        _caches.Release();
    }

    private async Task Expire()
    {
        // A call that arrives after its driver's release revives the grain, with nothing in it.
        bool heldAnything = _sessions.Count > 0 || !_caches.IsEmpty;
        await Release();
        if (heldAnything)
        {
            resources.Options.Warn?.Invoke("A driver went silent, so its tasks are stopped and its memory is freed.");
        }
    }

    private WorkerSession Find(Guid session) =>
        _sessions.GetValueOrDefault(session) ?? throw new InvalidOperationException("The worker no longer has the session.");
}

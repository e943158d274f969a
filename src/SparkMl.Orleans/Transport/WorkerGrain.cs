using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;
using SparkMl.Scheduling;

namespace SparkMl.Cluster;

/// <summary>Holds one driver's endpoint on a worker, for as long as the driver renews its lease.</summary>
[Reentrant, RandomPlacement]
internal sealed class WorkerGrain(WorkerHost host, WorkerOptions options, ILocalSiloDetails silo, IGrainFactory grains)
    : Grain, IWorkerGrain
{
    private readonly WorkerEndpoint _endpoint = host.CreateEndpoint(grains.CallWorker);
    private long _renewed = Stopwatch.GetTimestamp();
    private bool _isOnItsSilo;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        _isOnItsSilo = WorkerAddress.IsOn(this.GetPrimaryKeyString(), silo.SiloAddress);
        this.RegisterGrainTimer(CheckLease, options.Lease / 4, options.Lease / 4);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => _endpoint.ReleaseAsync();

    public Task<(SiloAddress Silo, long CacheBytes, int Threads)> Renew()
    {
        _renewed = Stopwatch.GetTimestamp();
        return Task.FromResult((silo.SiloAddress, host.CacheBytes, host.Threads));
    }

    // Orleans revives the grain of a lost worker on another.
    public async Task<Message> Call(Message request) => _isOnItsSilo
        ? new Message(await _endpoint.HandleAsync(request.Bytes))
        : throw new InvalidOperationException("It has left the cluster.");

    public async Task Release()
    {
        await _endpoint.ReleaseAsync();
        DeactivateOnIdle();
    }

    private async Task CheckLease()
    {
        if (Stopwatch.GetElapsedTime(_renewed) <= options.Lease)
        {
            return;
        }

        // A call that arrives after its driver's release revives the grain, with nothing in it.
        bool heldAnything = !_endpoint.IsEmpty;
        await Release();
        if (heldAnything)
        {
            options.Warn?.Invoke("A driver went silent, so its tasks are stopped and its memory is freed.");
        }
    }
}

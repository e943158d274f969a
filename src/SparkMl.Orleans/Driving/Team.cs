using System.Diagnostics;
using Orleans.Runtime.Placement;

namespace SparkMl.Cluster;

/// <summary>A worker as a driver knows it.</summary>
internal sealed record Member(SiloAddress Silo, string Key, IWorkerGrain Grain, long CacheBytes, int Threads)
{
    public string Name => Silo.Endpoint.ToString();
}

/// <summary>The workers that were alive at one moment, with a lease on each.</summary>
internal sealed class Team : IDisposable
{
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    private readonly Timer _renewals;

    private Team(Member[] members)
    {
        Members = members;
        _renewals = new Timer(_ => Array.ForEach(members, member => member.Grain.Renew().BestEffort()), null, Renewal, Renewal);
    }

    public Member[] Members { get; }

    public IEnumerable<SiloAddress> Silos => Members.Select(member => member.Silo);

    /// <summary>Completes once the workers have freed what they kept, after <see cref="Dispose" />.</summary>
    public Task Released { get; private set; } = Task.CompletedTask;

    /// <summary>Waits until every worker that Orleans holds to be alive answers. That is also once it has noticed a loss.</summary>
    public static async Task<Team> Gather(IGrainFactory grains, TimeSpan patience, CancellationToken cancellation)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(Pause, cancellation).ConfigureAwait(false))
        {
            try
            {
                return await Enlist(grains).WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                if (clock.Elapsed > patience)
                {
                    throw new ClusterException(
                        $"No worker of the cluster can be reached through the addresses given: {ClusterHost.Explain(error)}", error);
                }
            }
        }
    }

    public void Dispose()
    {
        _renewals.Dispose();
        Released = Task.WhenAll(Members.Select(member => member.Grain.Release()));
        Released.BestEffort();
    }

    private static async Task<Team> Enlist(IGrainFactory grains)
    {
        Dictionary<SiloAddress, SiloStatus> silos = await grains.GetGrain<IManagementGrain>(0).GetHosts(true).ConfigureAwait(false);
        Member[] members = await Task.WhenAll(silos.Keys.Order().Select(silo => Enlist(grains, silo))).ConfigureAwait(false);
        return members.Length > 0 ? new Team(members) : throw new WorkerFault("none is active.");
    }

    private static async Task<Member> Enlist(IGrainFactory grains, SiloAddress silo)
    {
        string key = Guid.NewGuid().ToString("N");
        IWorkerGrain grain = grains.GetGrain<IWorkerGrain>(key);
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);

        // Orleans ignores the hint if that silo is gone.
        (SiloAddress actual, long cacheBytes, int threads) = await grain.Renew().ConfigureAwait(false);
        return actual.Equals(silo)
            ? new Member(silo, key, grain, cacheBytes, threads)
            : throw new WorkerFault($"{silo.Endpoint} is gone.");
    }
}

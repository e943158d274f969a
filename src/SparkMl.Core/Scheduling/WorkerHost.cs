using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>One worker: what it may use and do, for all drivers together.</summary>
/// <param name="registry">The stages and tasks that it runs.</param>
/// <param name="threads">The threads that compute.</param>
/// <param name="cacheBytes">The most memory for kept partitions; by default a third of what the process may use.</param>
public sealed class WorkerHost(Registry registry, int threads, long? cacheBytes = null)
{
    /// <summary>The threads that compute.</summary>
    public int Threads { get; } =
        threads > 0 ? threads : throw new ParameterException($"A worker needs at least 1 thread, not {threads}.");

    /// <summary>Its cache budget.</summary>
    public long CacheBytes => Budget.Limit;

    /// <summary>Is given each path before it is opened, and throws an <see cref="EngineException" /> to refuse it.</summary>
    public Action<string>? CheckPath { get; init; }

    /// <summary>Is told of failed tasks, on any thread.</summary>
    public Action<string>? Warn { get; init; }

    internal Registry Registry => registry;

    internal CacheBudget Budget { get; } = CacheBudget.Of(cacheBytes);

    /// <summary>Starts to serve one driver.</summary>
    /// <param name="callPeer">Reaches that driver's endpoints on the other workers.</param>
    public WorkerEndpoint CreateEndpoint(WorkerCall callPeer) => new(this, callPeer);
}

using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>What a <see cref="Scheduler" /> may use on the driver.</summary>
/// <param name="Registry">Reads the workers' results.</param>
public sealed record SchedulerOptions(Registry Registry)
{
    /// <summary>The threads for the driver's own part of the work.</summary>
    public Cpu Cpu { get; init; } = Cpu.Default;

    /// <summary>The most memory for kept partitions that cannot leave the driver; by default a third of what it may use.</summary>
    public long? CacheBytes { get; init; }

    /// <summary>
    /// After how many rounds that use state a snapshot is due. By default it is due after five seconds of such rounds, or after
    /// twenty times what the last one took if that is longer.
    /// </summary>
    public int? SnapshotRounds { get; init; }
}

/// <summary>
/// Runs tasks on workers, with the results of <see cref="LocalEngine" />. It places partitions, tries failed rounds again and rebuilds
/// lost state; its transport only finds and calls the workers. Thread-safe.
/// </summary>
public sealed class Scheduler : IEngine
{
    private readonly Lock _searching = new();

    internal Scheduler(ITransport transport, SchedulerOptions options, IReadOnlyList<WorkerInfo> members)
    {
        Transport = transport;
        Options = options;
        Budget = CacheBudget.Of(options.CacheBytes);
        Members = RequireAny(members);
    }

    /// <summary>The workers that new sessions use. It changes only after a failure.</summary>
    public IReadOnlyList<WorkerInfo> Members { get; private set; }

    /// <inheritdoc />
    public Cpu Cpu => Options.Cpu;

    /// <inheritdoc />
    public int Workers => Members.Count;

    /// <inheritdoc />
    public int Threads => Members.Sum(member => member.Threads);

    /// <inheritdoc />
    public long CacheBytes => Members.Min(member => member.CacheBytes);

    internal ITransport Transport { get; }

    internal SchedulerOptions Options { get; }

    internal CacheBudget Budget { get; }

    /// <summary>Finds the workers that are up.</summary>
    /// <exception cref="EngineException">There are none.</exception>
    public static async Task<Scheduler> ConnectAsync(
        ITransport transport, SchedulerOptions options, CancellationToken cancellation = default)
    {
        if (options.SnapshotRounds < 1)
        {
            throw new ParameterException($"SnapshotRounds must be at least 1, not {options.SnapshotRounds}.");
        }

        return new Scheduler(transport, options, await transport.FindWorkersAsync(cancellation).ConfigureAwait(false));
    }

    /// <inheritdoc />
    public ISession Open(Frame frame, Job job, bool keepPartitions) => new DriverSession(this, frame.Plan, keepPartitions, job);

    /// <summary>Finds the workers anew, unless another session has found a change since these were the members.</summary>
    internal IReadOnlyList<WorkerInfo> Refresh(IReadOnlyList<WorkerInfo> known, CancellationToken cancellation)
    {
        // The search that another session is making may take long.
        while (!_searching.TryEnter(TimeSpan.FromMilliseconds(50)))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        try
        {
            if (Members.SequenceEqual(known))
            {
                Members = RequireAny(Transport.FindWorkersAsync(cancellation).GetAwaiter().GetResult());
            }

            return Members;
        }
        finally
        {
            _searching.Exit();
        }
    }

    private WorkerInfo[] RequireAny(IReadOnlyList<WorkerInfo> workers) =>
        workers.Count > 0 ? [.. workers] : throw Transport.CreateError("No worker of the cluster is up.");
}

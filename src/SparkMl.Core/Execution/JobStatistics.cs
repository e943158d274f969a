using System.Diagnostics;
using SparkMl.Execution;

namespace SparkMl;

/// <summary>Where a job's time went, what each worker did, and how many bytes moved.</summary>
/// <remarks>Stages run interleaved on several threads, so a pass is shared out in proportion to the time each was busy.</remarks>
public sealed class JobStatistics
{
    /// <summary>The name of the <see cref="ActivitySource" /> and of the meter that report the same for all jobs.</summary>
    public const string TelemetryName = "SparkMl";

    internal static readonly object ReadingAccount = new();

    private readonly Dictionary<object, TimeSpan> _accounts = new(ReferenceEqualityComparer.Instance);
    private readonly Lock _gate = new();
    private TimeSpan _booked;

    /// <summary>The time spent reading sources.</summary>
    public TimeSpan Reading => Balance(ReadingAccount);

    /// <summary>The tasks and busy time of each worker.</summary>
    public IReadOnlyList<WorkerStatistics> Workers => Usage.Workers;

    /// <summary>When work was done: each task of the local engine, and each round of a cluster's workers.</summary>
    public IReadOnlyList<TaskSpan> Timeline => Usage.Timeline;

    /// <summary>The bytes read from files, by this process and by workers.</summary>
    public long BytesRead => Usage[Traffic.Read];

    /// <summary>The bytes of plans, models, broadcasts and tasks that were sent to workers.</summary>
    public long BytesBroadcast => Usage[Traffic.Broadcast];

    /// <summary>The bytes of results, messages and partitions that passed between processes.</summary>
    public long BytesExchanged => Usage[Traffic.Exchanged];

    internal Usage Usage { get; private init; } = new();

    private TimeSpan Booked
    {
        get
        {
            lock (_gate)
            {
                return _booked;
            }
        }
    }

    /// <summary>The time spent fitting and applying a model; for a pipeline, all of its stages.</summary>
    public TimeSpan Of(Transformer model) =>
        ((model as PipelineModel)?.Stages ?? []).Aggregate(Balance(model), (sum, stage) => sum + Of(stage));

    /// <summary>Statistics for part of the job, whose times are kept apart while its tasks and bytes count here too.</summary>
    internal JobStatistics ForPart() => new() { Usage = Usage };

    internal void Book(object account, TimeSpan time)
    {
        lock (_gate)
        {
            _accounts[account] = _accounts.GetValueOrDefault(account) + time;
            _booked += time;
        }
    }

    private TimeSpan Balance(object account)
    {
        lock (_gate)
        {
            return _accounts.GetValueOrDefault(account);
        }
    }

    /// <summary>Books the time until its disposal, less whatever was booked to other accounts meanwhile.</summary>
    internal sealed class Scope(JobStatistics? statistics, object? account = null) : IDisposable
    {
        private readonly long _start = Stopwatch.GetTimestamp();
        private readonly TimeSpan _bookedBefore = statistics?.Booked ?? default;

        public object? Account { get; set; } = account;

        public void Dispose()
        {
            if (statistics is not null && Account is not null)
            {
                TimeSpan own = Stopwatch.GetElapsedTime(_start) - (statistics.Booked - _bookedBefore);
                statistics.Book(Account, own > TimeSpan.Zero ? own : TimeSpan.Zero);
            }
        }
    }
}

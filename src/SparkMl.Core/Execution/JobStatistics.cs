using System.Diagnostics;
using System.Globalization;
using SparkMl.Execution;

namespace SparkMl;

/// <summary>Where a job's time went, what each worker did, and how many bytes moved.</summary>
/// <remarks>Stages run interleaved on several threads, so a pass is shared out in proportion to the time each was busy.</remarks>
public sealed partial class JobStatistics
{
    /// <summary>The name of the <see cref="ActivitySource" /> and of the meter that report the same for all jobs.</summary>
    public const string TelemetryName = "SparkMl";

    private readonly Dictionary<object, TimeSpan> _accounts = new(ReferenceEqualityComparer.Instance);
    private readonly Lock _gate = new();
    private TimeSpan _booked;

    /// <summary>The time spent reading sources.</summary>
    public TimeSpan Reading => Balance(PlanRun.Reading);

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

    /// <summary>Statistics for part of the job, whose times are kept apart while its tasks and bytes count here too.</summary>
    public JobStatistics ForPart() => new() { Usage = Usage };

    /// <summary>Adds to <see cref="Reading" />.</summary>
    public void BookReading(TimeSpan time) => Add(PlanRun.Reading, time);

    /// <summary>The time of reading, the bytes moved, and a table of the workers.</summary>
    public override string ToString()
    {
        static string Seconds(TimeSpan time) => time.TotalSeconds.ToString("F3", CultureInfo.InvariantCulture);
        IEnumerable<string[]> workers = Workers.Select(worker => new[] { worker.Name, Display.Count(worker.Tasks), Seconds(worker.Busy) });
        return $"Reading took {Seconds(Reading)} s. {Display.Count(BytesRead, "byte")} were read, {Display.Count(BytesBroadcast)} " +
            $"broadcast and {Display.Count(BytesExchanged)} exchanged.\n{Display.Table([["worker", "tasks", "busy seconds"], .. workers])}";
    }

    /// <summary>Shares out the wall time since a run's start, in proportion to how busy each account was.</summary>
    internal void Book(PlanRun run)
    {
        TimeSpan wall = Stopwatch.GetElapsedTime(run.StartTimestamp);
        double allTicks = run.Busy.Ticks + 1;
        foreach ((object account, long ticks) in run.BusyTicks)
        {
            if (account != PlanRun.Caller)
            {
                Add(account, wall * (ticks / allTicks));
            }
        }
    }

    private void Add(object account, TimeSpan time)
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
                statistics.Add(Account, own > TimeSpan.Zero ? own : TimeSpan.Zero);
            }
        }
    }
}

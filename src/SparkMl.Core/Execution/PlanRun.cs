using System.Diagnostics;
using SparkMl.Kernels;

namespace SparkMl.Execution;

/// <summary>One stretch of computing partitions: its threads and cache budget, and who kept the threads busy.</summary>
internal sealed class PlanRun(Cpu cpu, CacheBudget budget)
{
    /// <summary>The account of the task and of its receiver, whose time stays with whoever started the run.</summary>
    public static readonly object Caller = new();

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Dictionary<object, long> _busyTicks = new(ReferenceEqualityComparer.Instance);
    private long _bytesRead;

    public long StartTimestamp => _start;

    public Cpu Cpu => cpu;

    public CacheBudget Budget => budget;

    public DriftLog Drift { get; init; } = new();

    public long BytesRead => _bytesRead;

    public TimeSpan Busy => new(AllTicks());

    public Timer Time(object account) => new(this, account, Stopwatch.GetTimestamp());

    public void CountRead(long bytes) => Interlocked.Add(ref _bytesRead, bytes);

    public TimeSpan BusyWith(object account) => new(_busyTicks.GetValueOrDefault(account));

    public void Add(object account, TimeSpan busy)
    {
        lock (_busyTicks)
        {
            _busyTicks[account] = _busyTicks.GetValueOrDefault(account) + busy.Ticks;
        }
    }

    /// <summary>Shares out the wall time since the start, in proportion to how busy each account was.</summary>
    public void BookTo(JobStatistics? statistics)
    {
        (TimeSpan wall, long allTicks) = (Stopwatch.GetElapsedTime(_start), AllTicks() + 1);
        Usage.Count(statistics, Traffic.Read, _bytesRead);
        foreach ((object account, long ticks) in _busyTicks)
        {
            if (account != Caller)
            {
                statistics?.Book(account, wall * ((double)ticks / allTicks));
            }
        }
    }

    private long AllTicks()
    {
        long sum = 0;
        foreach (long ticks in _busyTicks.Values)
        {
            sum += ticks;
        }

        return sum;
    }

    internal readonly struct Timer(PlanRun run, object account, long start) : IDisposable
    {
        public void Dispose() => run.Add(account, Stopwatch.GetElapsedTime(start));
    }
}

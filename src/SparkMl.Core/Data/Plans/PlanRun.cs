using System.Diagnostics;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>One stretch of computing partitions: its threads and cache budget, and who kept the threads busy.</summary>
internal sealed class PlanRun(Cpu cpu, CacheBudget budget)
{
    /// <summary>The account of the task and of its receiver, whose time stays with whoever started the run.</summary>
    public static readonly object Caller = new();

    /// <summary>The account of all sources.</summary>
    public static readonly object Reading = new();

    private readonly Dictionary<object, long> _busyTicks = new(ReferenceEqualityComparer.Instance);
    private long _bytesRead;

    public long StartTimestamp { get; } = Stopwatch.GetTimestamp();

    public Cpu Cpu => cpu;

    public CacheBudget Budget => budget;

    public FindingsLog Findings { get; init; } = new();

    /// <summary>On a driver, gets a partition from the worker that it is tied to.</summary>
    public Func<Plan, int, Partition>? ReadOnWorker { get; init; }

    public long BytesRead => _bytesRead;

    public IReadOnlyDictionary<object, long> BusyTicks => _busyTicks;

    public TimeSpan Busy
    {
        get
        {
            long sum = 0;
            foreach (long ticks in _busyTicks.Values)
            {
                sum += ticks;
            }

            return new TimeSpan(sum);
        }
    }

    public Timer Time(object account) => new(this, account, Stopwatch.GetTimestamp());

    public void CountRead(long bytes) => Interlocked.Add(ref _bytesRead, bytes);

    public void Add(object account, TimeSpan busy)
    {
        lock (_busyTicks)
        {
            _busyTicks[account] = _busyTicks.GetValueOrDefault(account) + busy.Ticks;
        }
    }

    internal readonly struct Timer(PlanRun run, object account, long start) : IDisposable
    {
        public void Dispose() => run.Add(account, Stopwatch.GetElapsedTime(start));
    }
}

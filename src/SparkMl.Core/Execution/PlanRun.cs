using System.Diagnostics;
using SparkMl.Kernels;

namespace SparkMl.Execution;

/// <summary>One stretch of computing partitions: its threads, and who kept them busy. Disposing it books the time.</summary>
internal sealed class PlanRun(Cpu cpu, JobTimings? timings) : IDisposable
{
    /// <summary>The account of the task and of its receiver, whose time stays with whoever started the run.</summary>
    public static readonly object Caller = new();

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Dictionary<object, long> _busyTicks = new(ReferenceEqualityComparer.Instance);

    public Cpu Cpu => cpu;

    public Timer Time(object account) => new(timings is null ? null : this, account, Stopwatch.GetTimestamp());

    public void Dispose()
    {
        TimeSpan wall = Stopwatch.GetElapsedTime(_start);
        long allTicks = 1;
        foreach (long ticks in _busyTicks.Values)
        {
            allTicks += ticks;
        }

        foreach ((object account, long ticks) in _busyTicks)
        {
            if (account != Caller)
            {
                timings?.Book(account, wall * ((double)ticks / allTicks));
            }
        }
    }

    internal readonly struct Timer(PlanRun? run, object account, long start) : IDisposable
    {
        public void Dispose()
        {
            if (run is not null)
            {
                lock (run._busyTicks)
                {
                    run._busyTicks[account] = run._busyTicks.GetValueOrDefault(account) + Stopwatch.GetTimestamp() - start;
                }
            }
        }
    }
}

using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace SparkMl.Execution;

/// <summary>The kinds of bytes that are counted.</summary>
internal enum Traffic
{
    Read,
    Broadcast,
    Exchanged,
}

/// <summary>Counts tasks and bytes for a job, if it keeps statistics, and for whoever listens to the meter.</summary>
internal sealed class Usage
{
    public static readonly ActivitySource Activities = new(JobStatistics.TelemetryName);

    private readonly long[] _bytes = new long[3];
    private readonly SortedDictionary<string, WorkerStatistics> _workers = new(StringComparer.Ordinal);

    public IReadOnlyList<WorkerStatistics> Workers
    {
        get
        {
            lock (_workers)
            {
                return [.. _workers.Values];
            }
        }
    }

    public long this[Traffic kind] => Interlocked.Read(ref _bytes[(int)kind]);

    public static void Count(JobStatistics? statistics, Traffic kind, long bytes)
    {
        Instruments.Bytes[(int)kind].Add(bytes);
        if (statistics is not null)
        {
            Interlocked.Add(ref statistics.Usage._bytes[(int)kind], bytes);
        }
    }

    public static void Count(JobStatistics? statistics, WorkerStatistics done)
    {
        var worker = new KeyValuePair<string, object?>("worker", done.Name);
        Instruments.Tasks.Add(done.Tasks, worker);
        Instruments.Busy.Add(done.Busy.TotalSeconds, worker);
        if (statistics?.Usage._workers is { } workers)
        {
            lock (workers)
            {
                workers[done.Name] = workers.TryGetValue(done.Name, out WorkerStatistics? known)
                    ? done with { Tasks = known.Tasks + done.Tasks, Busy = known.Busy + done.Busy }
                    : done;
            }
        }
    }

    private static class Instruments
    {
        private static readonly Meter Meter = new(JobStatistics.TelemetryName);

        public static readonly Counter<long> Tasks = Meter.CreateCounter<long>("sparkml.tasks");
        public static readonly Counter<double> Busy = Meter.CreateCounter<double>("sparkml.busy", "s");
        public static readonly Counter<long>[] Bytes =
            Array.ConvertAll(["read", "broadcast", "exchanged"], kind => Meter.CreateCounter<long>($"sparkml.bytes.{kind}", "By"));
    }
}

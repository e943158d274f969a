using System.Diagnostics.Metrics;
using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace SparkMl.AspNetCore;

/// <summary>Adds up the <see cref="ModelMetrics" /> of a server with one model, and shows them in Prometheus's text format.</summary>
internal sealed class MetricsPage : IDisposable
{
    private const int NoStatus = 0;

    private readonly MeterListener _listener = new();
    private readonly Lock _counting = new();
    private readonly List<Tally> _tallies = [];

    public MetricsPage(IMeterFactory factory)
    {
        // A listener hears the whole process, which may have other servers.
        Meter own = factory.Create(ModelMetrics.MeterName);
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter == own)
            {
                _tallies.Add(new Tally(instrument));
                listener.EnableMeasurementEvents(instrument, _tallies[^1]);
            }
        };
        _listener.SetMeasurementEventCallback<long>((_, count, tags, tally) => Add((Tally)tally!, StatusIn(tags), count, seconds: 0));
        _listener.SetMeasurementEventCallback<double>((_, seconds, _, tally) => Add((Tally)tally!, BucketOf(seconds), count: 1, seconds));
        _listener.Start();
    }

    public Task SendAsync(HttpContext context)
    {
        var page = new StringBuilder();
        lock (_counting)
        {
            foreach (string line in _tallies.SelectMany(tally => tally.Instrument is Histogram<double> ? Histogram(tally) : Counter(tally)))
            {
                page.Append(line).Append('\n');
            }
        }

        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return context.Response.WriteAsync(page.ToString());
    }

    public void Dispose() => _listener.Dispose();

    private static int StatusIn(ReadOnlySpan<KeyValuePair<string, object?>> tags) =>
        tags is [.., { Key: ModelMetrics.StatusTag, Value: int status }] ? status : NoStatus;

    private static int BucketOf(double seconds)
    {
        int found = Array.BinarySearch(ModelMetrics.DurationBounds, seconds);
        return found >= 0 ? found : ~found;
    }

    private static IEnumerable<string> Counter(Tally tally)
    {
        string name = $"{tally.Name}_total";
        yield return $"# HELP {name} {tally.Instrument.Description}";
        yield return $"# TYPE {name} counter";
        foreach ((int status, long count) in tally.Counts.DefaultIfEmpty().OrderBy(entry => entry.Key))
        {
            yield return status == NoStatus ? $"{name} {count}" : $"{name}{{status=\"{status}\"}} {count}";
        }
    }

    private static IEnumerable<string> Histogram(Tally tally)
    {
        string name = $"{tally.Name}_seconds";
        yield return $"# HELP {name} {tally.Instrument.Description}";
        yield return $"# TYPE {name} histogram";
        IEnumerable<string> bounds = ModelMetrics.DurationBounds.Select(bound => bound.ToString("0.#####", CultureInfo.InvariantCulture));
        long count = 0;
        foreach ((int bucket, string bound) in bounds.Append("+Inf").Index())
        {
            count += tally.Counts.GetValueOrDefault(bucket);
            yield return $"{name}_bucket{{le=\"{bound}\"}} {count}";
        }

        yield return $"{name}_sum {Display.Number(tally.Seconds)}";
        yield return $"{name}_count {count}";
    }

    private void Add(Tally tally, int key, long count, double seconds)
    {
        lock (_counting)
        {
            tally.Counts[key] = tally.Counts.GetValueOrDefault(key) + count;
            tally.Seconds += seconds;
        }
    }

    private sealed class Tally(Instrument instrument)
    {
        public Instrument Instrument => instrument;

        public string Name => instrument.Name.Replace('.', '_');

        /// <summary>A counter's sums by status, or a histogram's by bucket.</summary>
        public Dictionary<int, long> Counts { get; } = [];

        public double Seconds { get; set; }
    }
}

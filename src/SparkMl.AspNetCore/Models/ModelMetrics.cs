using System.Diagnostics.Metrics;

namespace SparkMl.AspNetCore;

/// <summary>The instruments of one served model. The factory gives all models the same ones, so each tags its values.</summary>
internal sealed class ModelMetrics
{
    public const string MeterName = "SparkMl.AspNetCore";
    public const string StatusTag = "http.response.status_code";

    /// <summary>The upper bounds of the duration's buckets, in seconds. The usual ones begin far above the time of one row.</summary>
    public static readonly double[] DurationBounds =
        [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

    private readonly KeyValuePair<string, object?> _model;
    private readonly Counter<long> _requests;
    private readonly Counter<long> _rows;
    private readonly Histogram<double> _duration;
    private readonly Counter<long> _reloads;
    private readonly Counter<long> _failedReloads;

    public ModelMetrics(IMeterFactory factory, string model)
    {
        Meter meter = factory.Create(MeterName);
        var advice = new InstrumentAdvice<double> { HistogramBucketBoundaries = DurationBounds };
        _model = new("sparkml.model", model);
        _requests = meter.CreateCounter<long>("sparkml.requests", "{request}", "Requests for predictions.");
        _rows = meter.CreateCounter<long>("sparkml.rows", "{row}", "Rows that were answered.");
        _duration = meter.CreateHistogram("sparkml.request.duration", "s", "The time to read and answer a request.", tags: null, advice);
        _reloads = meter.CreateCounter<long>("sparkml.reloads", "{reload}", "New models that were taken into service.");
        _failedReloads = meter.CreateCounter<long>("sparkml.failed_reloads", "{reload}", "New models that were refused.");
    }

    public void CountRequest(int status, int rows, TimeSpan duration)
    {
        _requests.Add(1, _model, new KeyValuePair<string, object?>(StatusTag, status));
        _rows.Add(rows, _model);
        _duration.Record(duration.TotalSeconds, _model);
    }

    public void CountReload() => _reloads.Add(1, _model);

    public void CountFailedReload() => _failedReloads.Add(1, _model);
}

using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary>How many rows a command handled, and where its time went.</summary>
internal sealed class JobSummary(long rows, PipelineModel model, JobStatistics statistics)
{
    // The steps that turn the table into vectors were not asked for, so they are not listed among the user's stages.
    private IEnumerable<Transformer> Stages =>
        model.Stages.SkipWhile(stage => stage is ComputedColumnsModel or TableFeaturizerModel or VectorAssemblerModel);

    private double FeatureSeconds => model.Stages.Except(Stages).Sum(Seconds);

    /// <summary>Adds the tasks, bytes and memory that a job took.</summary>
    public static JsonObject AddUsage(JobStatistics statistics, JsonObject json)
    {
        using var process = Process.GetCurrentProcess();
        json["workers"] = new JsonArray([.. statistics.Workers.Select(worker =>
            new JsonObject { ["name"] = worker.Name, ["tasks"] = worker.Tasks, ["busySeconds"] = worker.Busy.TotalSeconds })]);
        json["bytesRead"] = statistics.BytesRead;
        json["bytesBroadcast"] = statistics.BytesBroadcast;
        json["bytesExchanged"] = statistics.BytesExchanged;
        json["peakMemoryBytes"] = process.PeakWorkingSet64;
        return json;
    }

    /// <summary>Adds a model's thresholds by their labels, if it has any of its own.</summary>
    public static JsonObject AddThresholds(PipelineModel model, JsonObject json)
    {
        if (model.FindThresholds() is { } thresholds)
        {
            json["thresholds"] =
                new JsonObject(thresholds.Select(one => KeyValuePair.Create(one.Key, (JsonNode?)JobCommand.JsonNumber(one.Value))));
        }

        return json;
    }

    public JsonObject ToJson() => AddThresholds(model, TimesToJson());

    public override string ToString() =>
        model.FindThresholds() is { } thresholds ? $"{TimesToText()}\n{ThresholdReport.ToText(thresholds)}" : TimesToText();

    private JsonObject TimesToJson() => AddUsage(statistics, new JsonObject
    {
        ["rows"] = rows,
        ["readSeconds"] = statistics.Reading.TotalSeconds,
        ["featureSeconds"] = FeatureSeconds,
        ["stages"] = new JsonArray([.. Stages.Select(stage => new JsonObject { ["name"] = stage.Name, ["seconds"] = Seconds(stage) })]),
    });

    private string TimesToText() => Display.Table(
    [
        [$"read {rows:N0} rows", $"{statistics.Reading.TotalSeconds:F2} s"],
        ["features", $"{FeatureSeconds:F2} s"],
        .. Stages.Select(stage => new[] { stage.Name, $"{Seconds(stage):F2} s" }),
    ]);

    private double Seconds(Transformer stage) => statistics.Of(stage).TotalSeconds;
}

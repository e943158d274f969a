using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary>How many rows a command handled, and where its time went.</summary>
internal sealed class JobSummary(long rows, PipelineModel model, JobStatistics statistics)
{
    // The steps that turn the table into vectors were not asked for, so they are not listed among the user's stages.
    private IEnumerable<Transformer> Stages => model.Stages.SkipWhile(stage => stage is TableFeaturizerModel or VectorAssemblerModel);

    private double FeatureSeconds => model.Stages.Except(Stages).Sum(Seconds);

    public static long PeakMemoryBytes()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }

    public JsonObject ToJson()
    {
        return new JsonObject
        {
            ["rows"] = rows,
            ["readSeconds"] = statistics.Reading.TotalSeconds,
            ["featureSeconds"] = FeatureSeconds,
            ["stages"] = new JsonArray([.. Stages.Select(stage => new JsonObject { ["name"] = stage.Name, ["seconds"] = Seconds(stage) })]),
            ["workers"] = new JsonArray([.. statistics.Workers.Select(worker =>
                new JsonObject { ["name"] = worker.Name, ["tasks"] = worker.Tasks, ["busySeconds"] = worker.Busy.TotalSeconds })]),
            ["bytesRead"] = statistics.BytesRead,
            ["bytesBroadcast"] = statistics.BytesBroadcast,
            ["bytesExchanged"] = statistics.BytesExchanged,
            ["peakMemoryBytes"] = PeakMemoryBytes(),
        };
    }

    public override string ToString() => TextLayout.Table(
    [
        [$"read {rows:N0} rows", $"{statistics.Reading.TotalSeconds:F2} s"],
        ["features", $"{FeatureSeconds:F2} s"],
        .. Stages.Select(stage => new[] { stage.Name, $"{Seconds(stage):F2} s" }),
    ]);

    private double Seconds(Transformer stage) => statistics.Of(stage).TotalSeconds;
}

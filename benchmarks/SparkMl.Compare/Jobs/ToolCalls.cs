using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SparkMl.Compare;

/// <summary>Times whole <c>sparkml</c> processes, one after another.</summary>
internal sealed class ToolCalls(Workspace workspace)
{
    private readonly List<Measurement.Step> _steps = [];
    private long _peakBytes;

    public string Model => workspace.InScratch("model.sparkml");

    public JsonNode Run(string command, params string[] arguments)
    {
        string program = Path.Combine(workspace.Tool?.Value ?? workspace.Build, "sparkml.dll");
        var start = new ProcessStartInfo("dotnet", [program, command, .. arguments, "--json"]);
        Machine.Configure(start, workspace.HeldToAvx2);
        var clock = Stopwatch.StartNew();
        string output = Processes.Run(start);
        _steps.Add(new Measurement.Step(command, clock.Elapsed.TotalSeconds));

        JsonNode result = JsonNode.Parse(output)!;
        _peakBytes = Math.Max(_peakBytes, (long)result["peakMemoryBytes"]!);
        return result;
    }

    /// <summary>All calls so far, as one result.</summary>
    public Measurement Total(double score) =>
        new(_steps.Sum(step => step.Seconds), score) { PeakBytes = _peakBytes, Steps = _steps.Count > 1 ? _steps : [] };
}

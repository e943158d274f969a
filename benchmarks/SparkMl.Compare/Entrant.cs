using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>One way of doing a job. Each runs in a process of its own.</summary>
internal abstract record Entrant(string Label, bool IsPeer)
{
    /// <summary>Whether it is held to AVX2 on a machine that has more.</summary>
    public bool HeldToAvx2 { get; init; }

    public abstract Measurement Measure(Folders folders);

    private static string Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        string command = $"{start.FileName} {string.Join(' ', start.ArgumentList)}";
        try
        {
            using Process process = Process.Start(start)!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output.TrimEnd().Split('\n')[^1] : throw new EntrantFailedException($"This failed: {command}");
        }
        catch (Win32Exception error)
        {
            throw new EntrantFailedException($"{start.FileName} cannot be started: {error.Message}");
        }
    }

    private static ProcessStartInfo Dotnet(string assembly, params string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, assembly), .. arguments]);

    private static string RunDotnet(string assembly, params string[] arguments) => Run(Dotnet(assembly, arguments));

    private static Measurement Parse(string json) => JsonSerializer.Deserialize<Measurement>(json, JsonSerializerOptions.Web)!;

    /// <summary>A method of this program.</summary>
    internal sealed record Managed(string Id, string Label, Func<Folders, Measurement> Work, bool IsPeer = false) : Entrant(Label, IsPeer)
    {
        public override Measurement Measure(Folders folders)
        {
            ProcessStartInfo start = Dotnet("SparkMl.Compare.dll", "--child", Id, folders.Data, folders.Scratch);
            start.Environment["DOTNET_EnableAVX512"] = HeldToAvx2 ? "0" : "1";
            start.Environment[Measurement.LaunchVariable] = Stopwatch.GetTimestamp().ToString(CultureInfo.InvariantCulture);
            return Parse(Run(start));
        }
    }

    /// <summary>A function of peers.py, run by the system's Python with the best OpenBLAS kernels.</summary>
    internal sealed record Python(string Function, params string[] Arguments) : Entrant(Function, IsPeer: true)
    {
        public override Measurement Measure(Folders folders)
        {
            var start = new ProcessStartInfo(
                "/usr/bin/python3",
                [Path.Combine(AppContext.BaseDirectory, "peers.py"), Function, folders.Data, folders.Scratch, .. Arguments]);
            if (Cpu.WidestSupported == SimdWidth.Bits512)
            {
                start.Environment.Remove("OPENBLAS_L2_SIZE");
                start.Environment["OPENBLAS_CORETYPE"] = HeldToAvx2 ? "Haswell" : "SkylakeX";
            }

            return Parse(Run(start));
        }
    }

    /// <summary>All of a <c>sparkml paths</c> process, from node 1 of a generated file.</summary>
    internal sealed record Paths(string Label, string File) : Entrant(Label, IsPeer: false)
    {
        public override Measurement Measure(Folders folders)
        {
            string[] arguments = ["--edges", folders.InScratch(File), "--source", "1", "--output", folders.InScratch("ours.csv"), "--json"];
            var clock = Stopwatch.StartNew();
            JsonNode result = JsonNode.Parse(RunDotnet("sparkml.dll", ["paths", .. arguments]))!;
            return new Measurement(clock.Elapsed.TotalSeconds, (double)result["reached"]!) { PeakBytes = (long)result["peakMemoryBytes"]! };
        }
    }

    /// <summary><c>sparkml fit</c> and then <c>sparkml evaluate</c> on MNIST: the time of one stage in both, or else all of it.</summary>
    internal sealed record CommandLine(string Label, string[] Stages, string? TimedStage = null) : Entrant(Label, IsPeer: false)
    {
        public override Measurement Measure(Folders folders)
        {
            string[] common = ["--model", folders.InScratch("model.sparkml"), "--json"];
            var clock = Stopwatch.StartNew();
            string fit = RunDotnet("sparkml.dll", ["fit", "--data", folders.Mnist("train"), "--stage", .. Stages, .. common]);
            string evaluate = RunDotnet("sparkml.dll", ["evaluate", "--data", folders.Mnist("t10k"), .. common]);
            double seconds = clock.Elapsed.TotalSeconds;

            JsonNode[] results = [JsonNode.Parse(fit)!, JsonNode.Parse(evaluate)!];
            IEnumerable<JsonNode?> timed = results.SelectMany(result => result["stages"]!.AsArray())
                .Where(stage => (string?)stage!["name"] == TimedStage);
            return new Measurement(TimedStage is null
                ? seconds
                : timed.Sum(stage => (double)stage!["seconds"]!), (double)results[1]["accuracy"]!)
            {
                PeakBytes = results.Max(result => (long)result["peakMemoryBytes"]!),
            };
        }
    }
}

/// <summary>An entrant's process could not be started, or ended with an error.</summary>
internal sealed class EntrantFailedException(string message) : Exception(message);

using System.CommandLine;
using System.Text.Json.Nodes;
using SparkMl.Execution;

namespace SparkMl.Cli;

/// <summary>What a command found, for people and for <c>--json</c>. Only the form that is asked for is made.</summary>
internal sealed record Outcome(Func<string?> Text, Func<JsonObject> Json);

/// <summary>A command that runs a job, with the options that all of them share.</summary>
internal abstract class JobCommand(string name, string description) : Command(name, description)
{
    private readonly Option<bool> _json = Declare.Flag("--json", "Print one JSON object instead of text.");
    private readonly EngineOptions _engine = new();
    private readonly Option<long> _seed = new("--seed") { Description = "Seed for stages that draw random numbers.", HelpName = "N" };

    public void Execute(ParseResult call, Terminal terminal, CancellationToken cancellation)
    {
        OptionRules.Check(call);
        Outcome outcome = RunAndWarn(call, terminal, cancellation);
        if (WantsJson(call))
        {
            terminal.Print(outcome.Json());
        }
        else if (outcome.Text() is { } text)
        {
            terminal.Print(text);
        }
    }

    /// <summary>What <c>--help</c> prints after the options.</summary>
    public virtual string MoreHelp(ParseResult call) => "";

    /// <summary>Splits the value of an option such as <c>--columns A,B</c>.</summary>
    public static string[]? Names(string? list) => list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>What a report calls a file or a folder.</summary>
    public static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static JsonValue? JsonNumber(double? value) =>
        value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;

    /// <summary>Adds the command's own options, followed by the common ones.</summary>
    protected void AddOptions(params IEnumerable<Option> options)
    {
        foreach (Option option in options.Concat([_json, _seed, .. _engine.All]))
        {
            Add(option);
        }
    }

    protected long Seed(ParseResult call) => call.GetValue(_seed);

    protected long? GivenSeed(ParseResult call) => call.GetResult(_seed) is { Implicit: false } ? Seed(call) : null;

    protected bool WantsJson(ParseResult call) => call.GetValue(_json);

    /// <summary>Whether results reach the screen while the job runs, where bars would garble them.</summary>
    protected virtual bool StreamsToScreen(ParseResult call) => false;

    protected abstract Outcome Run(ParseResult call, Job job, Terminal terminal);

    // Warnings are shown even if the job then fails, since they may explain why.
    private Outcome RunAndWarn(ParseResult call, Terminal terminal, CancellationToken cancellation)
    {
        bool isOnCluster = _engine.NamesCluster(call);
        var warnings = new JobWarnings(terminal, areUrgent: isOnCluster);
        IEngine engine = _engine.Open(call, warnings.Add, cancellation);
        using var connection = engine as IDisposable;
        var job = new Job { Engine = engine, Cancellation = cancellation, Statistics = new(), Warn = warnings.Add };
        try
        {
            using ProgressBars? bars = terminal.ShowsProgress && !StreamsToScreen(call) ? new(terminal.Error, terminal.BarDelay) : null;
            warnings.Bars = bars;
            Outcome outcome = Run(call, job with { Progress = bars }, terminal);
            return isOnCluster ? WithId(outcome, job) : outcome;
        }
        finally
        {
            warnings.Flush();
        }
    }

    private static Outcome WithId(Outcome outcome, Job job) => outcome with
    {
        Json = () =>
        {
            JsonObject json = outcome.Json();
            json["jobId"] = job.Id;
            return json;
        },
    };
}

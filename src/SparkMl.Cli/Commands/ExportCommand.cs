using System.CommandLine;
using System.Text.Json.Nodes;
using SparkMl.Spark;

namespace SparkMl.Cli;

/// <summary><c>sparkml export</c></summary>
internal sealed class ExportCommand : JobCommand
{
    private static readonly Dictionary<string, Action<Transformer, string, CancellationToken>> Formats = new()
    {
        ["spark"] = SparkModel.Save,
    };

    private readonly ModelOptions _model = new();
    private readonly ThresholdOption _threshold = new();
    private readonly Option<string> _format = Declare.Choice("--format", [.. Formats.Keys], "What is to open the model.");
    private readonly Option<string> _output = Declare.Path("--output", "The folder to write. Only that of a Spark model is replaced.");

    public ExportCommand()
        : base("export", "Write a model for another system to open.")
    {
        _format.Required = true;
        AddOptions([.. _model.All, .. _threshold.All, _format, _output]);
    }

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        string format = call.GetRequiredValue(_format);
        string output = call.GetRequiredValue(_output);
        OutputPath.CheckApart("--output", output, call.GetRequiredValue(_model.Path));
        Formats[format](_threshold.Apply(_model.Load(call, job), call), output, job.Cancellation);
        return new Outcome(() => $"Wrote {Display.Printable(output)}.", () => new JsonObject { ["format"] = format, ["output"] = output });
    }
}

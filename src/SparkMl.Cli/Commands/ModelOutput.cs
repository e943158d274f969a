using System.CommandLine;

namespace SparkMl.Cli;

/// <summary>The options of a command that saves a model.</summary>
internal sealed class ModelOutput(string description, bool required = true)
{
    private readonly Option<string[]> _notes = Declare.Repeated("--note", "NAME=TEXT", "A note for the model to carry, once per note.");

    public Option<string> Path { get; } = Declare.Path("--model", description, required);

    public Option[] All => [Path, _notes];

    /// <summary>Fails before the work if its result could not be saved.</summary>
    public void Check(ParseResult call, params string?[] inputs)
    {
        ParseNotes(call);
        OutputPath.Check(Path.Name, call.GetValue(Path), inputs);
    }

    /// <summary>Returns the line that says so.</summary>
    public string Save(PipelineModel model, ParseResult call, Job job)
    {
        foreach ((string name, string text) in ParseNotes(call))
        {
            model = model.WithNote(name, text);
        }

        model.Save(call.GetRequiredValue(Path), job.Cancellation);
        return $"Saved {Display.Printable(call.GetRequiredValue(Path))}";
    }

    private (string Name, string Text)[] ParseNotes(ParseResult call) => Array.ConvertAll(call.GetValue(_notes) ?? [], note =>
        note.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, string text]
            ? (name, text)
            : throw new UsageException($"--note takes a name and a text, such as owner=Ada, not '{note}'."));
}

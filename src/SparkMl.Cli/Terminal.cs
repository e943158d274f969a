using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary>Where a command writes: results to the output, everything else to the error stream.</summary>
internal sealed record Terminal(Stream Output, TextWriter Error, bool ShowsProgress)
{
    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    /// <summary>How long a job runs before its bars appear.</summary>
    public TimeSpan BarDelay { get; init; } = TimeSpan.FromSeconds(0.5);

    public static string Line(string kind, string message) => $"{kind}: {Display.Printable(message)}";

    public void Print(string text) => Output.Write(Encoding.UTF8.GetBytes(text.TrimEnd() + "\n"));

    public void Print(JsonObject json)
    {
        using (var writer = new Utf8JsonWriter(Output))
        {
            json.WriteTo(writer);
        }

        Output.Write("\n"u8);
    }

    public void Report(string kind, string message) => Error.WriteLine(Line(kind, message));
}

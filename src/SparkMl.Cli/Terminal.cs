using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary>Where a command writes: results to the output, everything else to the error stream.</summary>
internal sealed record Terminal(Stream Output, TextWriter Error, bool ShowsProgress)
{
    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    /// <summary>Escapes whatever a terminal would obey instead of showing.</summary>
    public static string Printable(string text) => string.Concat(
        text.Select(c => char.IsControl(c) || c is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069')
            ? $"\\u{(int)c:x4}"
            : $"{c}"));

    public void Print(string text) => Output.Write(Encoding.UTF8.GetBytes(text.TrimEnd() + "\n"));

    public void Print(JsonObject json)
    {
        using (var writer = new Utf8JsonWriter(Output))
        {
            json.WriteTo(writer);
        }

        Output.Write("\n"u8);
    }

    public void Report(string kind, string message) => Error.WriteLine($"{kind}: {Printable(message)}");
}

using System.CommandLine;
using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>The options of a command whose result is CSV, in a file or on standard output.</summary>
internal sealed class CsvOutput
{
    private readonly Option<string> _path =
        Declare.Path("--output", "The .csv, .tsv, .csv.gz or .parquet file; by default standard output.", required: false);
    private readonly Option<bool> _rawText = Declare.Flag("--raw-text", "Do not guard text that starts like a spreadsheet formula.");
    private readonly Option<bool> _parts =
        Declare.Flag("--parts", "Make --output a folder of ordered parts, which the workers write themselves.");

    public Option[] All => [_path, _rawText, _parts];

    public bool IsParquet(ParseResult call) => File(call) is { } path && OutputFormat.Parquet.Matches(path);

    public bool GoesToScreen(ParseResult call) => File(call) is null && !Console.IsOutputRedirected;

    /// <summary>Fails before the work if its result could not be written.</summary>
    public void Check(ParseResult call, bool wantsJson, params string?[] inputs)
    {
        if (call.GetValue(_parts))
        {
            string folder = File(call) ?? throw new UsageException("--parts needs --output, to name the folder.");
            OutputPath.Check(_path.Name, folder, OutputFormat.CsvParts, inputs);
        }
        else if (File(call) is { } path)
        {
            OutputPath.Check(_path.Name, path, FileFormat.ForWriting(path).Output!, inputs);
        }
        else if (wantsJson)
        {
            throw new UsageException("--json needs --output, since the CSV would go to standard output too.");
        }
    }

    public void Write(Frame rows, ParseResult call, Terminal terminal, Job job)
    {
        var format = new CsvWriteOptions
        {
            GuardFormulas = !call.GetValue(_rawText),
            EscapeControls = GoesToScreen(call),
        };
        if (call.GetValue(_parts))
        {
            rows.WriteCsvParts(File(call)!, format, job);
        }
        else if (File(call) is { } path)
        {
            rows.Write(path, format, job);
        }
        else
        {
            rows.WriteCsv(terminal.Output, format, job);
        }
    }

    private string? File(ParseResult call) => call.GetValue(_path) is not "-" and var path ? path : null;
}

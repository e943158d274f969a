using System.CommandLine;
using System.CommandLine.Parsing;

namespace SparkMl.Cli;

/// <summary>Which of the options about a command's rows need others, and which contradict each other.</summary>
internal sealed class OptionRules
{
    private static readonly string[] AboutFiles =
    [
        "--header", "--no-header", "--separator", "--decimal", "--encoding", "--skip-lines", "--skip-footer", "--missing", "--first-index",
        "--sheet",
    ];

    private readonly Command _command;
    private readonly HashSet<string> _given = [];

    private OptionRules(CommandResult call)
    {
        _command = call.Command;
        foreach (SymbolResult result in call.Children)
        {
            if (result is OptionResult { Implicit: false } option)
            {
                _given.Add(option.Option.Name);
            }
        }
    }

    public static void Check(ParseResult call)
    {
        var rules = new OptionRules(call.CommandResult);
        bool hasSpark = rules._given.Contains("--spark");

        // DuckDB reads the file as a table, which Spark cannot.
        string[] inSpark = hasSpark ? ["--table", "--sql"] : ["--table"];
        rules.Contradicts("--data", inSpark);
        rules.Contradicts("--edges", inSpark);
        rules.Contradicts("--table", "--sql");
        rules.Contradicts("--from", "--member");
        rules.Contradicts("--output-table", "--output", "--parts", "--raw-text");
        rules.Contradicts("--on-spark", "--cluster", "--partitions", "--date-format");
        rules.Contradicts(ThresholdOption.Name, "--metric", "--min-precision", "--min-recall");
        foreach (string option in (string[])["--table", "--validation-table", "--output-table"])
        {
            rules.Needs(option, "--spark");
        }

        rules.Needs("--on-spark", "--table", "--sql");
        rules.Needs("--on-spark", "--spark");
        rules.Needs("--with", "--data", "--table", "--sql");
        rules.Needs("--where", "--data", "--edges", "--table", "--sql");
        rules.Needs("--spark", "--table", "--sql", "--validation-table", "--output-table");
        rules.Needs("--note", "--model");
        if (call.CommandResult.Command is FitCommand)
        {
            rules.Needs("--vectors", "--from");
        }

        rules.Needs("--patience", "--cluster");
        rules.Needs("--runner", "--on-spark");
        rules.Needs("--workers", "--on-spark");
        rules.Needs("--save-mode", "--output-table");
        if (hasSpark || rules._given.Contains("--sql"))
        {
            rules.Needs("--max-id", "--edges");
            foreach (string option in hasSpark ? AboutFiles : [.. AboutFiles, "--date-format"])
            {
                rules.Needs(option, "--data", "--edges", "--validation", "--test");
            }
        }

        rules.Contradicts("--max-id", "--sql", "--where");
    }

    private void Contradicts(string option, params string[] others)
    {
        if (_given.Contains(option) && Array.Find(others, _given.Contains) is { } other)
        {
            throw new UsageException($"{option} and {other} contradict each other.");
        }
    }

    private void Needs(string option, params string[] anyOf)
    {
        if (_given.Contains(option) && !Array.Exists(anyOf, _given.Contains))
        {
            throw new UsageException($"{option} needs {string.Join(" or ", anyOf.Intersect(_command.Options.Select(own => own.Name)))}.");
        }
    }
}

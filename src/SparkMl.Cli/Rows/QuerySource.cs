using System.Text.RegularExpressions;
using SparkMl.DuckDb;
using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>The result of a query on DuckDB. It runs once, and a command without one never loads DuckDB.</summary>
/// <param name="query">Its text.</param>
/// <param name="file">What it knows as the table <c>data</c>, if anything.</param>
/// <param name="reading">How to read that file.</param>
internal sealed partial class QuerySource(string query, string? file, ReadOptions reading) : RowSource
{
    private const string TableName = "data";

    private Schema? _fileSchema;
    private Frame? _result;

    public override string Name => file is null ? "the query" : $"the query on {file}";

    public override string Title => file is null ? Name : $"the query on {JobCommand.NameOf(file)}";

    public override IEnumerable<string> Paths => file is null ? NamedFiles() : NamedFiles().Append(file);

    /// <summary>The same query on that file, whose columns get the types of this one's.</summary>
    public override RowSource Beside(string path) =>
        file is null ? base.Beside(path) : new QuerySource(query, path, reading with { Expected = _fileSchema });

    public override Schema FindSchema(Job job) => Read(reading, job).Schema;

    // The columns that a caller expects are those of the result, which have SQL's types.
    public override Frame Read(ReadOptions options, Job job) => _result ??= Run(job);

    public override Frame ReadFor(Transformer model, ReadOptions options, Job job) => Read(options, job);

    [GeneratedRegex("""'(?<name>(?:[^']|'')*)'|"(?<name>[^"]*)"|--.*|/\*[\s\S]*?\*/|(?<name>[\w.]+)""")]
    private static partial Regex Token();

    private static string AsPath(Match token)
    {
        string text = token.Groups["name"].Value.Replace("''", "'", StringComparison.Ordinal);
        return text is ['~', '/', ..] ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + text[1..] : text;
    }

    private static bool NamesFiles(string text) =>
        !text.Contains("://", StringComparison.Ordinal) && (Files.Find(text) is { IsFolder: false } || IsGlobOfFiles(text));

    private static bool NamesTable(Match token) => token.Groups["name"].Value.Equals(TableName, StringComparison.OrdinalIgnoreCase)
        || token.Value.EndsWith($".{TableName}", StringComparison.OrdinalIgnoreCase);

    // A regular expression may look like a glob too, but rarely ends as a file's name does.
    private static bool IsGlobOfFiles(string text) =>
        Path.GetExtension(text) is ['.', char first, ..] && char.IsLetter(first) && Glob.Parse(text) is not null;

    // Only DuckDB knows which texts it takes for paths, so any that names a file counts.
    private IEnumerable<string> NamedFiles() => Token().Matches(query).Select(AsPath).Where(NamesFiles);

    private Frame Run(Job job)
    {
        Dictionary<string, Frame> tables = [];
        if (file is not null)
        {
            // Otherwise --test and --validation would score the training rows once more.
            if (!Token().Matches(query).Any(NamesTable))
            {
                throw new UsageException(
                    $"--sql never reads {Display.Printable(file)}, which is its table '{TableName}'. Write FROM {TableName}.");
            }

            tables[TableName] = Frame.Read(file, reading, job);
            _fileSchema = tables[TableName].Schema;
        }

        try
        {
            return Sql.Query(query, tables, job with { Activity = "Querying" });
        }
        catch (QueryException error)
            when (file is null && error.Message.Contains($"Table with name {TableName} ", StringComparison.Ordinal))
        {
            throw new UsageException($"--sql has no table '{TableName}'. Give its file with --data, or for paths with --edges.");
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new IOException(
                "--sql needs DuckDB's native library, which cannot be loaded. The tool's packages for x64 and Arm64 on Windows, macOS " +
                "and Linux with glibc have it. The portable one, SparkMl.Cli.any, does not.",
                error);
        }
    }
}

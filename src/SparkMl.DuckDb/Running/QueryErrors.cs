using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace SparkMl.DuckDb;

/// <summary>Turns DuckDB's errors, which are JSON, into ours: one line, with the place in the user's query.</summary>
internal static class QueryErrors
{
    private const int ExcerptLength = 30;
    private const string ParserPrefix = "Parser Error: ";

    public static SparkMlException Of(string error, Statement statement)
    {
        // The parser's errors have their type before them once more.
        string json = error.StartsWith(ParserPrefix, StringComparison.Ordinal) ? error[ParserPrefix.Length..] : error;
        if (!json.StartsWith('{') || JsonNode.Parse(json) is not { } parts)
        {
            return new QueryException(OneLine(error));
        }

        string type = $"{parts["exception_type"]}";
        string message = $"{parts["exception_message"]}";
        if (type == "Out of Memory")
        {
            return new JobTooLargeException(
                $"The query needs more memory or temporary disk space than DuckDB has: {FirstLine(message)}. " +
                "Select fewer rows or columns, or give it more.");
        }

        string problem = $"{type} Error: {AboutExtension(message) ?? OneLine(message)}";
        int? position = PositionOf(parts, type, statement);
        return new QueryException(position is { } known ? $"{problem} {Place(statement.Query, known)}" : problem, position);
    }

    // DuckDB's own advice is to install the extension.
    private static string? AboutExtension(string message)
    {
        if (!message.Contains("INSTALL ", StringComparison.Ordinal) || !message.Contains("extension", StringComparison.Ordinal))
        {
            return null;
        }

        string remedy = message.Contains("://", StringComparison.Ordinal)
            ? "A query reads only local files: pass this one as a named frame, or with --data."
            : "It has CSV, Parquet, JSON and time zones built in.";
        return $"{FirstLine(message)}. SparkMl loads no extension. {remedy}";
    }

    private static int? PositionOf(JsonNode parts, string type, Statement statement)
    {
        if (!int.TryParse($"{parts["position"]}", CultureInfo.InvariantCulture, out int offset) || offset < 0)
        {
            return null;
        }

        // The parser counts characters, and all later steps count bytes.
        byte[] utf8 = Encoding.UTF8.GetBytes(statement.Sql);
        int length = type == "Parser"
            ? statement.Sql.EnumerateRunes().Take(offset).Sum(rune => rune.Utf16SequenceLength)
            : Encoding.UTF8.GetCharCount(utf8, 0, Math.Min(offset, utf8.Length));
        int position = length - statement.Before.Length;
        return position >= 0 && position <= statement.Query.Length ? position : null;
    }

    private static string Place(string query, int position)
    {
        ReadOnlySpan<char> before = query.AsSpan(0, position);
        string rest = Display.Printable(query[position..].Split('\n')[0].TrimEnd(), ExcerptLength);
        string excerpt = rest.Length > 0 ? $"at '{rest}'" : "at the end";
        return $"(line {before.Count('\n') + 1}, column {position - before.LastIndexOf('\n')}, {excerpt})";
    }

    private static string FirstLine(string message) => Display.Printable(message.Split('\n')[0].TrimEnd('.', ' '));

    private static string OneLine(string message) =>
        Display.Printable(string.Join(' ', message.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)));
}

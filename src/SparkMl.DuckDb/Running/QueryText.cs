namespace SparkMl.DuckDb;

/// <summary>A text that is known to be one query, so that running it changes nothing.</summary>
internal sealed class QueryText
{
    private const string FromStart = "FROM (";

    // The query may end in a comment.
    private const string FromEnd = "\n)";

    private QueryText(string text) => Text = text;

    /// <summary>The query without its semicolon.</summary>
    public string Text { get; }

    public Statement Alone => new("", Text);

    /// <exception cref="QueryException">It cannot be parsed, or is anything but one query.</exception>
    public static QueryText Check(string query, Database database)
    {
        int statements = database.CountStatements(query);
        if (statements == 0)
        {
            // Only preparing tells where the mistake is.
            database.Prepare(new Statement("", query)).Dispose();
        }

        if (statements > 1)
        {
            throw new QueryException(query.Contains("pivot", StringComparison.OrdinalIgnoreCase)
                ? "Only one query can be run, and a PIVOT counts as several unless it lists its values, as in ON year IN (2023, 2024)."
                : "Only one query can be run, but this text holds several statements. Name the earlier steps with WITH.");
        }

        // Merely preparing an EXPORT makes its folder, so the parser decides: only a query can stand in a FROM.
        string text = WithoutSemicolon(query, database);
        return database.CountStatements(FromStart + text + FromEnd) == 1
            ? new QueryText(text)
            : throw new QueryException("Only a query, such as SELECT, can be run. Other statements could change files or settings.");
    }

    /// <summary>What <see cref="Select" /> calls a column of the query, counted from 0.</summary>
    public static string ColumnAt(int position) => $"#{position + 1}";

    /// <summary>Computes other columns from the query's, in its order unless there are keys to sort by.</summary>
    public Statement Select(IEnumerable<string> expressions, IReadOnlyList<string> sortKeys)
    {
        string select = $" SELECT {string.Join(", ", expressions)}";
        return sortKeys.Count == 0
            ? new Statement(FromStart, Text, FromEnd + select)
            : new Statement(FromStart + FromStart, Text, $"{FromEnd} ORDER BY {string.Join(", ", sortKeys)}){select}");
    }

    private static string WithoutSemicolon(string query, Database database)
    {
        // A semicolon in a string or a comment starts no second statement.
        for (int end = query.IndexOf(';', StringComparison.Ordinal); end >= 0; end = query.IndexOf(';', end + 1))
        {
            if (database.CountStatements($"{query[..end]};SELECT 1") == 2)
            {
                return query[..end];
            }
        }

        return query;
    }
}

namespace SparkMl.DuckDb;

/// <summary>SQL that may hold the user's query, to which errors then point.</summary>
/// <param name="Before">Our own text before it.</param>
/// <param name="Query">The user's text.</param>
/// <param name="After">Our own text after it.</param>
internal sealed record Statement(string Before, string Query = "", string After = "")
{
    public string Sql => Before + Query + After;
}

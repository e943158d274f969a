namespace SparkMl.DuckDb;

/// <summary>A query is wrong, or fails on its data. The message is DuckDB's, with the line and the column.</summary>
/// <param name="message">The cause and the place.</param>
/// <param name="position">Where in the query the mistake lies.</param>
public sealed class QueryException(string message, int? position = null) : SparkMlException(message, cause: null)
{
    /// <summary>Where in the query the mistake lies, counted from 0, if DuckDB tells.</summary>
    public int? Position => position;
}

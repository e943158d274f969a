using System.Globalization;
using System.Text;

namespace SparkMl.Spark;

/// <summary>Pieces of Spark SQL that mean the same whether or not a session follows ANSI.</summary>
internal static class Sql
{
    /// <summary>What stands for the rows in an <c>SQLTransformer</c>'s statement.</summary>
    public const string Rows = "__THIS__";

    /// <summary>Whether Spark would replace a part of some text before it parses a statement, even within quotes.</summary>
    public static bool IsSubstituted(string text) =>
        text.Contains(Rows, StringComparison.Ordinal) || text.Contains("${", StringComparison.Ordinal);

    public static string Name(string column) => $"`{column.Replace("`", "``", StringComparison.Ordinal)}`";

    // What an escape means depends on the session, so text that would need one is given as its bytes.
    public static string Text(string text) => IsSubstituted(text) || text.Any(c => c is '\'' or '\\' || char.IsControl(c))
        ? $"CAST(X'{Convert.ToHexString(Encoding.UTF8.GetBytes(text))}' AS STRING)"
        : $"'{text}'";

    public static string Number(double value) => double.IsFinite(value)
        ? $"{Display.Number(value)}D"
        : $"CAST('{Display.Number(value)}' AS DOUBLE)";

    public static string Whole(int value) => Display.Number(value);

    public static string Long(long value) => string.Create(CultureInfo.InvariantCulture, $"{value}L");

    public static string Array(IEnumerable<string> items) => $"array({string.Join(", ", items)})";

    /// <summary>A column as doubles, with null for NaN.</summary>
    public static string AsNumber(string column) => $"nanvl(CAST({column} AS DOUBLE), NULL)";

    /// <summary>The same, with null for text that is no number.</summary>
    public static string TryNumber(string column) => $"nanvl(try_cast({column} AS DOUBLE), NULL)";

    /// <summary>The value that goes with a key, or null.</summary>
    public static string LookUp(string key, IEnumerable<(string Key, string Value)> entries) =>
        $"try_element_at(map({string.Join(", ", entries.Select(entry => $"{entry.Key}, {entry.Value}"))}), {key})";

    public static string IsIndex(string number, int count) => $"({number} BETWEEN 0 AND {Whole(count - 1)} AND {number} = floor({number}))";

    /// <summary>Ends the query, because of what a column holds.</summary>
    public static string Fail(Field column, string problem) => $"raise_error({Text($"Column \"{column.Name}\" {problem}")})";
}

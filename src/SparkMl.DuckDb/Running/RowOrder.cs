using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SparkMl.DuckDb;

/// <summary>How a query must run to give the same rows in the same order every time. It never depends on the number of threads.</summary>
/// <remarks>One thread always does. More are allowed only where the plan shows that they change nothing.</remarks>
/// <param name="AllowsThreads">Whether DuckDB may use more than one.</param>
/// <param name="SortKeys">What its rows must be sorted by afterwards, if by anything.</param>
internal sealed partial record RowOrder(bool AllowsThreads, IReadOnlyList<string> SortKeys)
{
    private const int DeepestPlan = 4096;

    /// <summary>All threads, and the rows as they come.</summary>
    public static RowOrder Any { get; } = new(AllowsThreads: true, []);

    private static RowOrder OneThread { get; } = new(AllowsThreads: false, []);

    public static RowOrder For(QueryText query, Database database)
    {
        // A plan shows a computed column by its name alone.
        if (RandomFunction().IsMatch(query.Text))
        {
            return OneThread;
        }

        JsonNode plan = Parse(database.ReadText(new Statement("EXPLAIN (FORMAT json) ", query.Text), column: 1));
        string[] operators = [.. plan.AsArray().SelectMany(OperatorsAboveScans)];
        if (operators.All(KeepsOrder))
        {
            return Any;
        }

        return operators.Any(Groups) && ExactGroups.SortKeys(TypedPlan(query, database)) is { } keys
            ? new RowOrder(AllowsThreads: true, keys)
            : OneThread;
    }

    // DuckDB numbers the pieces of a scan, and hands them out in that order if nothing but these lies between.
    private static bool KeepsOrder(string name) => name is "PROJECTION" or "FILTER" or "UNNEST" or "LIMIT" or "STREAMING_LIMIT";

    private static bool Groups(string name) => name is "HASH_GROUP_BY" or "PERFECT_HASH_GROUP_BY" or "UNGROUPED_AGGREGATE";

    private static IEnumerable<string> OperatorsAboveScans(JsonNode? step) => step!["children"] is JsonArray { Count: > 0 } inputs
        ? inputs.SelectMany(OperatorsAboveScans).Prepend($"{step["name"]}".Trim())
        : [];

    // It is null for a plan that reads CSV or JSON, which DuckDB cannot write down.
    private static JsonNode? TypedPlan(QueryText query, Database database)
    {
        string literal = query.Text.Replace("'", "''", StringComparison.Ordinal);
        var statement = new Statement($"SELECT json_serialize_plan('{literal}', skip_null := true, skip_empty := true)");
        return Parse(database.ReadText(statement, column: 0))["plans"]?[0];
    }

    private static JsonNode Parse(string json) =>
        JsonNode.Parse(json, documentOptions: new JsonDocumentOptions { MaxDepth = DeepestPlan })!;

    [GeneratedRegex(@"\b(random|gen_random_uuid|uuid(v\d)?)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex RandomFunction();
}

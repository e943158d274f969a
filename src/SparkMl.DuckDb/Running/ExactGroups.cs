using System.Text.Json.Nodes;

namespace SparkMl.DuckDb;

/// <summary>Finds plans that end in groups whose values no order of the rows could change. Sorting makes those repeatable.</summary>
internal static class ExactGroups
{
    private const string Projection = "LOGICAL_PROJECTION";
    private const string Filter = "LOGICAL_FILTER";
    private const string Aggregate = "LOGICAL_AGGREGATE_AND_GROUP_BY";
    private const string With = "LOGICAL_MATERIALIZED_CTE";
    private const string Distinct = "LOGICAL_DISTINCT";

    /// <summary>The query's own keys and then all its columns, or null if threads could change its groups.</summary>
    /// <param name="plan">As <c>json_serialize_plan</c> gives it, before it is optimised.</param>
    public static string[]? SortKeys(JsonNode? plan)
    {
        if (TypeOf(plan) == With)
        {
            return IsExact(Inputs(plan)[0]) && !HasCollation(Inputs(plan)[0]) ? SortKeys(Inputs(plan)[1]) : null;
        }

        bool isSorted = TypeOf(plan) == "LOGICAL_ORDER_BY";
        JsonNode? unsorted = isSorted ? Inputs(plan)[0] : plan;
        if (!EndsInGroups(unsorted) || !IsExact(unsorted) || HasCollation(plan))
        {
            return null;
        }

        JsonNode?[] orders = [.. Items(plan, "orders")];
        if (!orders.All(order => TypeOf(order!["expression"]) == "BOUND_REF"))
        {
            return null;
        }

        return [.. orders.Select(SortKey), "COLUMNS(*)"];
    }

    private static string SortKey(JsonNode? order) =>
        $"{(int)order!["expression"]!["index"]! + 1} {(TypeOf(order) == "DESCENDING" ? "DESC" : "ASC")} {order["null_order"]}";

    private static bool EndsInGroups(JsonNode? step) => TypeOf(step) switch
    {
        Aggregate or Distinct => true,
        Projection or Filter or With => EndsInGroups(Inputs(step)[^1]),
        _ => false,
    };

    private static bool IsExact(JsonNode? step) => Inputs(step).All(IsExact) && TypeOf(step) switch
    {
        Projection or Filter or "LOGICAL_GET" or "LOGICAL_UNNEST" or "LOGICAL_COMPARISON_JOIN" or "LOGICAL_CROSS_PRODUCT" => true,
        With or "LOGICAL_CTE_REF" or "LOGICAL_EXPRESSION_GET" or "LOGICAL_DUMMY_SCAN" => true,
        Aggregate => Items(step, "groups").All(HasExactType) && Items(step, "expressions").All(IsExactAggregate),
        Distinct => $"{step!["distinct_type"]}" == "DISTINCT" && Items(step, "distinct_targets").All(HasExactType),
        _ => false,
    };

    private static bool IsExactAggregate(JsonNode? call) => $"{call!["name"]}" switch
    {
        "count" or "count_star" or "count_if" or "bool_and" or "bool_or" => true,
        "sum" or "avg" or "mean" or "min" or "max" => Items(call, "children").All(HasExactType),
        _ => false,
    };

    // Floats round when they are added, and 0 equals -0, so that whichever comes first would stand for both.
    private static bool HasExactType(JsonNode? expression) => $"{expression!["return_type"]?["id"]}"
        is "BOOLEAN" or "TINYINT" or "SMALLINT" or "INTEGER" or "BIGINT" or "HUGEINT" or "DECIMAL"
        or "UTINYINT" or "USMALLINT" or "UINTEGER" or "UBIGINT" or "VARCHAR" or "ENUM" or "UUID"
        or "DATE" or "TIME" or "TIMESTAMP" or "TIMESTAMP_S" or "TIMESTAMP_MS" or "TIMESTAMP_NS" or "TIMESTAMP WITH TIME ZONE";

    private static bool HasCollation(JsonNode? node) => node switch
    {
        JsonObject members => members.Any(member => member.Key == "collation" || HasCollation(member.Value)),
        JsonArray items => items.Any(HasCollation),
        _ => false,
    };

    private static string TypeOf(JsonNode? node) => $"{node?["type"]}";

    private static JsonArray Inputs(JsonNode? step) => Items(step, "children");

    private static JsonArray Items(JsonNode? node, string name) => node?[name] as JsonArray ?? [];
}

using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary>Lays out results as plain text. Everything that may come from a user's file is made printable.</summary>
internal static class TextLayout
{
    private const int LongestList = 12;

    public static string Table(string[][] rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, Terminal.Printable))];
        int[] widths = [.. Enumerable.Range(0, cells[0].Length).Select(column => cells.Max(row => row[column].Length))];
        return string.Join('\n', cells.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()));
    }

    /// <summary>Each stage's parameters and learned values, with long lists cut short.</summary>
    public static string Stages(JsonArray stages, string indent = "")
    {
        var text = new StringBuilder();
        foreach ((int index, JsonNode? stage) in stages.Index())
        {
            text.Append(indent).Append(index + 1).Append(". ").Append(Brief(stage!["name"])).Append('\n');
            foreach ((string key, JsonNode? value) in stage.AsObject().Where(entry => entry is not ({ Key: "name" } or { Value: JsonObject { Count: 0 } })))
            {
                text.Append(indent).Append("   ").Append(key).Append(':');
                text.Append(value is JsonArray { Count: > 0 } inner && inner.All(item => item is JsonObject part && part.ContainsKey("parameters"))
                    ? "\n" + Stages(inner, indent + "     ")
                    : $" {Brief(value, nested: false)}\n");
            }
        }

        return text.ToString();
    }

    private static string Brief(JsonNode? node, bool nested = true) => node switch
    {
        null => "none",
        JsonObject group => Wrap(string.Join(", ", group.Select(entry => $"{Terminal.Printable(entry.Key)}={Brief(entry.Value)}")), nested ? "{}" : null),
        JsonArray list => Wrap(
            string.Join(", ", list.Take(LongestList).Select(item => Brief(item))) + (list.Count > LongestList ? $", ... {list.Count:N0} in all" : ""), "[]"),
        _ when node.GetValueKind() == JsonValueKind.Number && node.AsValue().TryGetValue(out double number) => $"{number:G6}",
        _ => Terminal.Printable(node.ToString()),
    };

    private static string Wrap(string text, string? brackets) => brackets is null ? text : $"{brackets[0]}{text}{brackets[1]}";
}

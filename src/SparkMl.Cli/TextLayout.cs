using System.Text;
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
        return string.Join(
            '\n', cells.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()));
    }

    /// <summary>Each stage's parameters and learned values, with long lists cut short.</summary>
    public static string Stages(JsonArray stages, string indent = "")
    {
        var text = new StringBuilder();
        foreach ((int index, JsonNode? stage) in stages.Index())
        {
            text.Append(indent).Append(index + 1).Append(". ").Append(Brief(stage!["name"])).Append('\n');
            foreach ((string key, JsonNode? value) in stage.AsObject())
            {
                if (key != "name" && value is not (JsonObject { Count: 0 } or JsonArray { Count: 0 }))
                {
                    text.Append(indent).Append("   ").Append(key).Append(':').Append(Detail(value, indent + "     "));
                }
            }
        }

        return text.ToString();
    }

    private static string Detail(JsonNode? value, string indent) => value switch
    {
        JsonArray and [JsonObject first, ..] when first.ContainsKey("parameters") => "\n" + Stages(value.AsArray(), indent),
        JsonObject group => $" {Pairs(group)}\n",
        _ => $" {Brief(value)}\n",
    };

    private static string Brief(JsonNode? node) => node switch
    {
        null => "none",
        JsonObject group => $"{{{Pairs(group)}}}",
        JsonArray { Count: > LongestList } list =>
            $"[{string.Join(", ", list.Take(LongestList).Select(Brief))}, ... {list.Count:N0} in all]",
        JsonArray list => $"[{string.Join(", ", list.Select(Brief))}]",
        JsonValue value when value.TryGetValue(out double number) => $"{number:G6}",
        _ => Terminal.Printable(node.ToString()),
    };

    private static string Pairs(JsonObject group) =>
        string.Join(", ", group.Select(entry => $"{Terminal.Printable(entry.Key)}={Brief(entry.Value)}"));
}

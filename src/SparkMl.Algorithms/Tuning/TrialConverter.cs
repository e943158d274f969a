using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SparkMl;

/// <summary>Writes a trial as a report: its error as the message, its parameters as plain values, and no stages.</summary>
public sealed class TrialConverter : JsonConverter<Trial>
{
    /// <summary>A trial cannot be read back, since its stages are not written.</summary>
    /// <exception cref="NotSupportedException">Always.</exception>
    public override Trial Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("A trial can be written as JSON, but not read.");

    /// <inheritdoc />
    public override void Write(Utf8JsonWriter writer, Trial value, JsonSerializerOptions options)
    {
        string Name(string property) => options.PropertyNamingPolicy?.ConvertName(property) ?? property;

        var parameters = new JsonObject(value.Parameters.Select(axis => KeyValuePair.Create(axis.Key, Plain(axis.Value))));
        var json = new JsonObject
        {
            [Name(nameof(Trial.Parameters))] = parameters,
            [Name(nameof(Trial.Score))] = Json.Number(value.Score),
            [Name(nameof(Trial.Spread))] = Json.Number(value.Spread),
            [Name(nameof(Trial.FoldScores))] = Json.Numbers(value.FoldScores),
            [Name(nameof(Trial.Error))] = value.Error?.Message,
            [Name(nameof(Trial.Time))] = value.Time.ToString("c"),
        };
        json.WriteTo(writer);
    }

    private static JsonNode? Plain(object? value) => value switch
    {
        null => null,
        string text => text,
        bool flag => flag,
        int whole => whole,
        long whole => whole,
        double number when double.IsFinite(number) => number,
        float number when float.IsFinite(number) => number,
        System.Collections.IEnumerable list => Json.List(list.Cast<object?>(), Plain),
        _ => Trial.Show(value),
    };
}

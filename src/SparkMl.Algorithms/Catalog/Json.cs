using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>Builds the JSON of descriptions and reports. JSON has no NaN or infinity, so those become null.</summary>
internal static class Json
{
    public static JsonNode? Number(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    public static JsonArray Numbers(IEnumerable<double> values) => List(values, Number);

    public static JsonArray Texts(IEnumerable<string?> values) => List(values, value => JsonValue.Create(value));

    public static JsonArray Labels(ClassList classes) => classes.Numbers is { } numbers ? Numbers(numbers) : Texts(classes.Names);

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => new([.. items.Select(convert)]);

    public static JsonObject With(this JsonObject json, string name, JsonNode? value)
    {
        json[name] = value;
        return json;
    }
}

using System.Text.Json.Nodes;

namespace SparkMl.AspNetCore;

/// <summary>The JSON Schema of a model's inputs and outputs. It states the usual form of each, though more are read.</summary>
internal static class FieldSchemas
{
    private const int MostExamples = 20;

    public static JsonObject OfInput(Field input) => input.Type switch
    {
        VectorType => new JsonObject { ["anyOf"] = new JsonArray(Dense(input.Width), Sparse(input.Width), Typed("null")) },
        TokensType => Tokens(),
        NumberType => InputValue.IsAmount(input) ? OrNull("number", "string") : OrNull("number"),
        IntegerType => Integer(),
        BooleanType => OrNull("boolean"),
        TemporalType type => Moment(type),

        // A model may take categories that it has not seen, so they are no enum.
        _ => Text(input.SlotAt(0).Categories),
    };

    public static JsonObject OfOutput(Field output) => AnswerWriter.ShapeOf(output) switch
    {
        AnswerShape.Number => OrNull("number"),
        AnswerShape.Integer => Integer(),
        AnswerShape.Boolean => OrNull("boolean"),
        AnswerShape.Moment => Moment((TemporalType)output.Type),
        AnswerShape.Tokens => Tokens(),
        AnswerShape.ByClass => ObjectOf(output.Classes!.Names.Select(name => (name, OrNull("number")))),
        AnswerShape.Dense => Dense(output.Width),
        AnswerShape.Sparse => Sparse(output.Width),
        _ => Text(output.Classes?.Names),
    };

    public static JsonObject Typed(string type) => new() { ["type"] = type };

    public static JsonObject ArrayOf(JsonObject items) => new() { ["type"] = "array", ["items"] = items };

    /// <summary>An object with properties, of which all are required unless others are named.</summary>
    public static JsonObject ObjectOf(IEnumerable<(string Name, JsonObject Schema)> properties, IEnumerable<string>? required = null)
    {
        var byName = new JsonObject(properties.Select(property => new KeyValuePair<string, JsonNode?>(property.Name, property.Schema)));
        return new() { ["type"] = "object", ["properties"] = byName, ["required"] = Texts(required ?? byName.Select(one => one.Key)) };
    }

    public static JsonObject With(this JsonObject schema, string keyword, JsonNode value)
    {
        schema[keyword] = value;
        return schema;
    }

    private static JsonObject OrNull(params string[] types) => new() { ["type"] = Texts([.. types, "null"]) };

    private static JsonObject Integer() => OrNull("integer").With("format", "int64");

    private static JsonObject Text(IReadOnlyList<string>? examples) =>
        examples is null ? OrNull("string") : OrNull("string").With("examples", Texts(examples.Take(MostExamples)));

    private static JsonObject Tokens() => OrNull("array").With("items", OrNull("string"));

    // JSON Schema's "time" and "date-time" demand an offset.
    private static JsonObject Moment(TemporalType type) => OrNull("string").With("format", type switch
    {
        DateType => "date",
        TimeType => "time-local",
        TimestampType { IsUtc: true } => "date-time",
        _ => "date-time-local",
    });

    private static JsonObject Dense(int width) => ArrayOf(OrNull("number")).With("minItems", width).With("maxItems", width);

    private static JsonObject Sparse(int width) => ObjectOf(
    [
        (InputValue.Indices, ArrayOf(Typed("integer").With("minimum", 0).With("maximum", width - 1))),
        (InputValue.Values, ArrayOf(OrNull("number"))),
    ]);

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);
}

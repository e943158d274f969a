using System.Globalization;
using System.Text.Json.Nodes;
using static SparkMl.AspNetCore.FieldSchemas;

namespace SparkMl.AspNetCore;

/// <summary>Describes the endpoint of one version of a model in OpenAPI 3.1.</summary>
internal static class OpenApiDocument
{
    public static JsonObject Of(string name, LoadedModel model, string path, ModelEndpointOptions options) => new()
    {
        ["openapi"] = "3.1.0",
        ["info"] = new JsonObject { ["title"] = name, ["version"] = model.Version.ToString(CultureInfo.InvariantCulture) },
        ["paths"] = new JsonObject { [path] = new JsonObject { ["post"] = Operation(options) } },
        ["components"] = new JsonObject
        {
            ["schemas"] = new JsonObject
            {
                ["Row"] = Row(model, options),
                ["Answer"] = ObjectOf(model.Answers.Select(answer => (answer.Name, OfOutput(answer)))),
                ["Problem"] = Problem(),
            },
        },
    };

    private static JsonObject Operation(ModelEndpointOptions options)
    {
        JsonObject rows = OneOf(Reference("Row"), ArrayOf(Reference("Row")).With("maxItems", options.MaxRows));
        JsonObject answers = OneOf(Reference("Answer"), Typed("null"), ArrayOf(OneOf(Reference("Answer"), Typed("null"))));
        string limits = $"{Display.Count(options.MaxRequestBytes, "byte")} or {Display.Count(options.MaxRows, "row")}";
        return new JsonObject
        {
            ["operationId"] = "predict",
            ["summary"] = "Scores a row, or an array of rows.",
            ["requestBody"] = Body("A missing value is null.", ModelEndpoints.JsonType, rows).With("required", true),
            ["responses"] = new JsonObject
            {
                ["200"] = Body("An answer for each row, or null for one that the model skips.", ModelEndpoints.JsonType, answers),
                ["400"] = Refusal("The body is not valid JSON, or a row does not suit the model."),
                ["413"] = Refusal($"The body has more than {limits}."),
                ["415"] = Refusal($"The Content-Type is not {ModelEndpoints.JsonType}."),
            },
        };
    }

    private static JsonObject Row(LoadedModel model, ModelEndpointOptions options)
    {
        IEnumerable<(string, JsonObject)> inputs = model.Predictor.Inputs.Select(input => (input.Name, OfInput(input)));
        if (!options.AllowAbsent)
        {
            return ObjectOf(inputs);
        }

        IEnumerable<(string, JsonObject)> unused =
            model.Reader.UnusedColumns.Select(name => (name, new JsonObject { ["description"] = "The model ignores it." }));
        return ObjectOf(inputs.Concat(unused), required: []).With("additionalProperties", false);
    }

    private static JsonObject Problem() => ObjectOf(
        [
            ("title", Typed("string")),
            ("status", Typed("integer")),
            ("detail", Typed("string")),
            ("row", Typed("integer").With("description", "The row at fault, counted from 1.")),
            ("field", Typed("string").With("description", "The field at fault.")),
        ],
        required: ["title", "status", "detail"]);

    private static JsonObject Refusal(string description) => Body(description, ModelEndpoints.ProblemType, Reference("Problem"));

    private static JsonObject Body(string description, string contentType, JsonObject schema) => new()
    {
        ["description"] = description,
        ["content"] = new JsonObject { [contentType] = new JsonObject { ["schema"] = schema } },
    };

    private static JsonObject Reference(string schema) => new() { ["$ref"] = $"#/components/schemas/{schema}" };

    private static JsonObject OneOf(params JsonNode?[] choices) => new() { ["oneOf"] = new JsonArray(choices) };
}

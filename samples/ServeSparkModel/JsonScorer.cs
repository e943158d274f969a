using System.Text.Json;
using System.Text.Json.Nodes;
using SparkMl;

namespace ServeSparkModel;

/// <summary>Scores rows that are JSON objects. A missing value is null, and so is the answer to a row that the model skips.</summary>
internal sealed class JsonScorer(Predictor predictor)
{
    public JsonArray Score(JsonElement rows)
    {
        if (rows.ValueKind != JsonValueKind.Array)
        {
            throw new BadDataException("Send an array of rows.");
        }

        RowBuffer buffer = predictor.CreateBuffer();
        JsonArray answers = [];
        foreach (JsonElement row in rows.EnumerateArray())
        {
            try
            {
                answers.Add(Answer(row, buffer));
            }
            catch (SparkMlException error)
            {
                throw new BadDataException($"Row {answers.Count + 1}: {error.Message}", error);
            }
        }

        return answers;
    }

    private JsonObject? Answer(JsonElement row, RowBuffer buffer)
    {
        foreach (Field input in predictor.Inputs)
        {
            if (row.ValueKind != JsonValueKind.Object || !row.TryGetProperty(input.Name, out JsonElement value))
            {
                throw new BadDataException($"'{input.Name}' is absent. Send null for a missing value.");
            }

            Set(buffer, input, value);
        }

        bool isAnswered = predictor.Predict(buffer);
        return isAnswered
            ? new JsonObject(predictor.Outputs.Select(output => KeyValuePair.Create(output.Name, Get(buffer, output))))
            : null;
    }

    private static void Set(RowBuffer buffer, Field input, JsonElement value)
    {
        switch (input.Kind, value.ValueKind)
        {
            case (ColumnKind.Text, JsonValueKind.Null or JsonValueKind.String):
                buffer.Set(input.Name, value.GetString());
                break;
            case (ColumnKind.Text, not (JsonValueKind.Array or JsonValueKind.Object)):
                buffer.Set(input.Name, value.GetRawText());
                break;
            case (ColumnKind.Vector, JsonValueKind.Array):
                buffer.Set(input.Name, value.EnumerateArray().Select(one => Number(input, one)).ToArray());
                break;
            default:
                buffer.Set(input.Name, Number(input, value));
                break;
        }
    }

    private static double Number(Field input, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.Null => double.NaN,
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean() ? 1 : 0,
        _ => throw new BadDataException($"'{input.Name}' has the wrong type. The model takes {input}."),
    };

    private static JsonNode? Get(RowBuffer buffer, Field output) => output.Kind switch
    {
        ColumnKind.Text => buffer.GetText(output.Name),
        ColumnKind.Number => Finite(buffer.GetNumber(output.Name)),
        _ => new JsonArray([.. buffer.GetVector(output.Name).ToArray().Select(Finite)]),
    };

    private static JsonNode? Finite(double value) => double.IsFinite(value) ? value : null;
}

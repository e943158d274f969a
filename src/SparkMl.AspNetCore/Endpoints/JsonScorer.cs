using System.Buffers;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace SparkMl.AspNetCore;

/// <summary>Answers an object with an object, and an array with an array. A row that the model skips is answered with null.</summary>
internal static class JsonScorer
{
    /// <returns>The number of rows.</returns>
    /// <exception cref="RefusedRequestException">A row does not suit the model, or there are too many.</exception>
    public static int Score(
        LoadedModel model, ModelEndpointOptions options, JsonElement request, IBufferWriter<byte> answer, CancellationToken cancellation)
    {
        using var writer = new Utf8JsonWriter(answer, AnswerWriter.Options);
        if (request.ValueKind != JsonValueKind.Array)
        {
            ScoreRow(model, options, request, number: 1, writer);
            return 1;
        }

        if (request.GetArrayLength() > options.MaxRows)
        {
            throw new RefusedRequestException(
                $"There are {Display.Count(request.GetArrayLength())} rows, and the limit is {Display.Count(options.MaxRows)}.",
                StatusCodes.Status413PayloadTooLarge);
        }

        int rows = 0;
        writer.WriteStartArray();
        foreach (JsonElement row in request.EnumerateArray())
        {
            cancellation.ThrowIfCancellationRequested();
            rows++;
            ScoreRow(model, options, row, rows, writer);
        }

        writer.WriteEndArray();
        return rows;
    }

    private static void ScoreRow(LoadedModel model, ModelEndpointOptions options, JsonElement row, int number, Utf8JsonWriter writer)
    {
        RowBuffer buffer = model.RentBuffer();
        try
        {
            if (Predict(model, options, row, number, buffer))
            {
                AnswerWriter.Write(writer, model.Answers, buffer);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
        finally
        {
            model.Return(buffer);
        }
    }

    private static bool Predict(LoadedModel model, ModelEndpointOptions options, JsonElement row, int number, RowBuffer buffer)
    {
        try
        {
            model.Reader.Read(row, buffer, options.AllowAbsent);
            return model.Predictor.Predict(buffer);
        }
        catch (RefusedRequestException refusal)
        {
            throw InRow(number, refusal.Message, refusal.Field);
        }
        catch (SparkMlException error) when (error is BadDataException or SchemaException)
        {
            throw InRow(number, error.Message, InputNamedIn(error.Message, model.Predictor.Inputs));
        }
    }

    private static RefusedRequestException InRow(int number, string problem, string? field) =>
        new($"Row {number}: {problem}") { Row = number, Field = field };

    // A stage's error has no place for a column but its message, where the column comes before the value.
    private static string? InputNamedIn(string message, Schema inputs)
    {
        int PlaceOf(string name) => message.IndexOf(Display.Quote(name), StringComparison.Ordinal);
        return inputs.Names.Where(name => PlaceOf(name) >= 0).MinBy(PlaceOf);
    }
}

using System.Text.Encodings.Web;
using System.Text.Json;

namespace SparkMl.AspNetCore;

/// <summary>Writes a scored row as a JSON object. JSON has no NaN or infinity, so those become null.</summary>
internal static class AnswerWriter
{
    // Longer vectors come from hashing and one-hot encoding, and are nearly all zeros.
    private const int LongestDense = 4096;

    /// <summary>As in ASP.NET Core's own answers, quotes and letters stay readable, since no browser takes JSON for a page.</summary>
    public static JsonWriterOptions Options => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static AnswerShape ShapeOf(Field output) => output switch
    {
        { Kind: ColumnKind.Vector } when output.Classes?.Count == output.Width => AnswerShape.ByClass,
        { Kind: ColumnKind.Vector } => output.Width <= LongestDense ? AnswerShape.Dense : AnswerShape.Sparse,
        { Type: IntegerType } => AnswerShape.Integer,

        // A class such as 'yes' keeps the spelling under which its probability is listed.
        { Kind: ColumnKind.Text, Classes: not null } => AnswerShape.Text,
        { Type: BooleanType } => AnswerShape.Boolean,
        { Type: TemporalType } => AnswerShape.Moment,
        { Type: TokensType } => AnswerShape.Tokens,
        { Kind: ColumnKind.Number } => AnswerShape.Number,
        _ => AnswerShape.Text,
    };

    public static void Write(Utf8JsonWriter writer, Schema answers, RowBuffer row)
    {
        writer.WriteStartObject();
        foreach (Field answer in answers)
        {
            writer.WritePropertyName(answer.Name);
            WriteValue(writer, answer, row);
        }

        writer.WriteEndObject();
    }

    private static void WriteValue(Utf8JsonWriter writer, Field output, RowBuffer row)
    {
        switch (ShapeOf(output))
        {
            case AnswerShape.Number:
                WriteNumber(writer, row.GetNumber(output.Name));
                break;
            case AnswerShape.Integer when row.GetWhole(output.Name) is { } integer:
                writer.WriteNumberValue(integer);
                break;
            case AnswerShape.Boolean when row.GetWhole(output.Name) is { } flag:
                writer.WriteBooleanValue(flag != 0);
                break;
            case AnswerShape.Text:
                writer.WriteStringValue(row.GetText(output.Name));
                break;
            case AnswerShape.Moment when row.GetWhole(output.Name) is { } moment:
                writer.WriteStringValue(((WholeType)output.Type).Spell(moment).Replace(' ', 'T'));
                break;
            case AnswerShape.Tokens when row.GetTokens(output.Name) is { } tokens:
                writer.WriteRawValue(TokensType.Spell(tokens), skipInputValidation: true);
                break;
            case AnswerShape.ByClass:
                WriteByClass(writer, output.Classes!, row.GetVector(output.Name));
                break;
            case AnswerShape.Dense:
                WriteNumbers(writer, row.GetVector(output.Name));
                break;
            case AnswerShape.Sparse:
                WriteSparse(writer, row.GetNonZeros(output.Name));
                break;
            default:
                writer.WriteNullValue();
                break;
        }
    }

    private static void WriteByClass(Utf8JsonWriter writer, ClassList classes, ReadOnlySpan<double> scores)
    {
        writer.WriteStartObject();
        for (int i = 0; i < scores.Length; i++)
        {
            writer.WritePropertyName(classes.Names[i]);
            WriteNumber(writer, scores[i]);
        }

        writer.WriteEndObject();
    }

    private static void WriteSparse(Utf8JsonWriter writer, SparseRow vector)
    {
        writer.WriteStartObject();
        writer.WriteStartArray(InputValue.Indices);
        foreach (int position in vector.Positions)
        {
            writer.WriteNumberValue(position);
        }

        writer.WriteEndArray();
        writer.WritePropertyName(InputValue.Values);
        WriteNumbers(writer, vector.Values);
        writer.WriteEndObject();
    }

    private static void WriteNumbers(Utf8JsonWriter writer, ReadOnlySpan<double> values)
    {
        writer.WriteStartArray();
        foreach (double value in values)
        {
            WriteNumber(writer, value);
        }

        writer.WriteEndArray();
    }

    private static void WriteNumber(Utf8JsonWriter writer, double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumberValue(value);
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}

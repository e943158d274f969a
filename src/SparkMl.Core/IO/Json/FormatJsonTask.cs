using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>Formats each partition's rows as JSON Lines. Every row has every key, with null for a missing value.</summary>
internal sealed class FormatJsonTask : IPartitionTask<TextRows>
{
    private delegate void CellWriter(Utf8JsonWriter json, int row);

    public TextRows Run(Partition partition, TaskContext context)
    {
        JavaScriptEncoder encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        JsonEncodedText[] keys = [.. partition.Schema.Names.Select(name => JsonEncodedText.Encode(name, encoder))];
        CellWriter[] cells = [.. Enumerable.Range(0, keys.Length).Select(column => WriterOf(partition, column))];
        var bytes = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Encoder = encoder, SkipValidation = true });
        for (int row = 0; row < partition.RowCount; row++)
        {
            context.Cpu.Cancellation.ThrowIfCancellationRequested();
            json.WriteStartObject();
            for (int column = 0; column < keys.Length; column++)
            {
                json.WritePropertyName(keys[column]);
                cells[column](json, row);
            }

            json.WriteEndObject();
            json.Flush();
            json.Reset();
            bytes.Write("\n"u8);
        }

        return new TextRows(bytes.WrittenMemory);
    }

    public void Save(StateWriter state)
    {
    }

    private static CellWriter WriterOf(Partition rows, int column)
    {
        Field field = rows.Schema[column];
        return (field.Type, rows.Values(column)) switch
        {
            (VectorType type, NumericColumn vectors) => OfVectors(vectors, type.Element.IsFloat),
            (NumberType type, NumericColumn numbers) => OfNumbers(numbers, type.IsFloat, SpellingsOf(rows, column)),
            (WholeType type, WholeColumn wholes) => (json, row) => Write(json, wholes[row], type),
            (_, TokenColumn lists) => (json, row) => Write(json, lists[row]),
            (_, Column texts) => (json, row) => json.WriteStringValue(((TextColumn)texts)[row]),
        };
    }

    private static Func<int, string?>? SpellingsOf(Partition rows, int column) => rows.Stored[column] switch
    {
        SpelledColumn spelled => row => spelled.Spellings.CodeAt(row) == Spellings.Usual ? null : spelled.TextAt(row),
        TextColumn texts when rows.Schema[column].Format is null => row => texts[row],
        _ => null,
    };

    private static CellWriter OfNumbers(NumericColumn column, bool isFloat, Func<int, string?>? spellingOf)
    {
        double[] numbers = column.ToArray();
        return (json, row) =>
        {
            if (double.IsInteger(numbers[row]) && spellingOf?.Invoke(row) is { } spelling && IsCode(spelling, numbers[row]))
            {
                json.WriteStringValue(spelling);
            }
            else
            {
                Write(json, numbers[row], isFloat);
            }
        };
    }

    // JSON's numbers have no leading zeros, and most readers would round a huge one.
    private static bool IsCode(string spelling, double number) =>
        spelling is ['0', >= '0' and <= '9', ..] or ['+', _, _, _, _, _, _, _, ..] || NumberText.IsHugeWhole(spelling, number);

    private static CellWriter OfVectors(NumericColumn vectors, bool isFloat)
    {
        var vector = new double[vectors.Width];
        return (json, row) =>
        {
            vectors.Read(row, vector.AsSpan());
            if (!vector.AsSpan().ContainsAnyExcept(double.NaN))
            {
                json.WriteNullValue();
                return;
            }

            json.WriteStartArray();
            foreach (double number in vector)
            {
                Write(json, number, isFloat);
            }

            json.WriteEndArray();
        };
    }

    private static void Write(Utf8JsonWriter json, double number, bool isFloat)
    {
        if (double.IsNaN(number))
        {
            json.WriteNullValue();
        }
        else if (double.IsInfinity(number))
        {
            json.WriteStringValue(number > 0 ? "Infinity" : "-Infinity");
        }
        else if (isFloat && (float)number == number)
        {
            json.WriteNumberValue((float)number);
        }
        else
        {
            json.WriteNumberValue(number);
        }
    }

    private static void Write(Utf8JsonWriter json, long? whole, WholeType type)
    {
        if (whole is not { } value)
        {
            json.WriteNullValue();
        }
        else if (type is TemporalType)
        {
            json.WriteStringValue(type.Spell(value).Replace(' ', 'T'));
        }
        else if (type is BooleanType)
        {
            json.WriteBooleanValue(value != 0);
        }
        else
        {
            json.WriteNumberValue(value);
        }
    }

    private static void Write(Utf8JsonWriter json, IReadOnlyList<string?>? tokens)
    {
        if (tokens is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartArray();
        foreach (string? token in tokens)
        {
            json.WriteStringValue(token);
        }

        json.WriteEndArray();
    }
}

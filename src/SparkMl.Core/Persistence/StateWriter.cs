using System.Runtime.InteropServices;
using System.Text.Json;

namespace SparkMl.Persistence;

/// <summary>Takes the named values that make up a saved object: small ones go to the manifest, arrays beside it.</summary>
public sealed class StateWriter
{
    private readonly Utf8JsonWriter _json;
    private readonly List<ArrayEntry> _arrays;

    internal StateWriter(Utf8JsonWriter json, List<ArrayEntry> arrays) => (_json, _arrays) = (json, arrays);

    /// <summary>Adds text, or null.</summary>
    public StateWriter Add(string name, string? value)
    {
        _json.WriteString(name, value);
        return this;
    }

    /// <summary>Adds a flag.</summary>
    public StateWriter Add(string name, bool value)
    {
        _json.WriteBoolean(name, value);
        return this;
    }

    /// <summary>Adds a whole number.</summary>
    public StateWriter Add(string name, long value)
    {
        _json.WriteNumber(name, value);
        return this;
    }

    /// <summary>Adds a number, which reads back exactly.</summary>
    public StateWriter Add(string name, double value)
    {
        if (!double.IsFinite(value))
        {
            return Add(name, Display.Number(value));
        }

        _json.WriteNumber(name, value);
        return this;
    }

    /// <summary>Adds a list of text.</summary>
    public StateWriter Add(string name, IEnumerable<string?> values)
    {
        _json.WriteStartArray(name);
        foreach (string? value in values)
        {
            _json.WriteStringValue(value);
        }

        _json.WriteEndArray();
        return this;
    }

    /// <summary>Adds an object that the reader will find in its registry.</summary>
    public StateWriter Add(string name, ISaveable value) => AddGroup(name, state =>
    {
        state.Add("name", value.Name);
        if (Authorship.IsUsers(value))
        {
            state.Add("custom", true);
        }

        state.AddGroup("state", value.Save);
        if (value is Transformer { Training: { } training })
        {
            state.AddGroup("training", training.Save);
        }
    });

    /// <summary>Adds an array of byte, int, long, float or double.</summary>
    public StateWriter AddArray<T>(string name, ReadOnlyMemory<T> values)
        where T : unmanaged => AddChunks(
            name, Enumerable.Range(0, (int)((values.Length + ArrayEntry.ChunkLength - 1L) / ArrayEntry.ChunkLength))
            .Select(chunk => values[(chunk * ArrayEntry.ChunkLength)..])
            .Select(rest => rest[..Math.Min(rest.Length, ArrayEntry.ChunkLength)]));

    /// <summary>Adds values under a common name.</summary>
    public StateWriter AddGroup(string name, Action<StateWriter> write)
    {
        _json.WriteStartObject(name);
        write(this);
        _json.WriteEndObject();
        return this;
    }

    /// <summary>Adds a group of values for each item.</summary>
    public StateWriter AddList<T>(string name, IEnumerable<T> items, Action<StateWriter, T> write)
    {
        _json.WriteStartArray(name);
        foreach (T item in items)
        {
            _json.WriteStartObject();
            write(this, item);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
        return this;
    }

    /// <summary>Adds an array whose pieces are produced only while the archive is written.</summary>
    internal StateWriter AddChunks<T>(string name, IEnumerable<ReadOnlyMemory<T>> chunks)
        where T : unmanaged
    {
        _arrays.Add(new ArrayEntry($"arrays/{_arrays.Count}.{ArrayEntry.Suffix<T>()}", (stream, cancellation) =>
        {
            foreach (ReadOnlyMemory<T> chunk in chunks)
            {
                cancellation.ThrowIfCancellationRequested();
                stream.Write(MemoryMarshal.AsBytes(chunk.Span));
            }
        }));
        return Add(name, _arrays[^1].Path);
    }
}

/// <summary>An array waiting to be written as raw little-endian values.</summary>
internal sealed record ArrayEntry(string Path, Action<Stream, CancellationToken> Write)
{
    public const int ChunkLength = 1 << 18;

    public static string Suffix<T>() =>
        !BitConverter.IsLittleEndian ? throw new PlatformNotSupportedException("Saved models need a little-endian processor.")
        : typeof(T) == typeof(byte) ? "u8"
        : typeof(T) == typeof(int) ? "i32"
        : typeof(T) == typeof(long) ? "i64"
        : typeof(T) == typeof(float) ? "f32"
        : typeof(T) == typeof(double) ? "f64"
        : throw new NotSupportedException($"Arrays of {typeof(T).Name} cannot be saved; use byte, int, long, float or double.");
}

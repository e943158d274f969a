using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace SparkMl.Persistence;

/// <summary>Takes the named values that make up a saved object: small ones go to the manifest, arrays beside it.</summary>
public sealed class StateWriter
{
    private readonly Utf8JsonWriter _json;
    private readonly List<ArrayEntry> _arrays;

    internal StateWriter(Utf8JsonWriter json, List<ArrayEntry> arrays)
    {
        _json = json;
        _arrays = arrays;
    }

    /// <summary>What a later layer tells the objects that it is writing about their destination.</summary>
    internal object? Context { get; set; }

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

        // The framework's shortest form of a few powers of two, such as 2^-25, reads back as the number below.
        if (double.IsPow2(Math.Abs(value)) && double.Parse(Display.Number(value), CultureInfo.InvariantCulture) != value)
        {
            _json.WritePropertyName(name);
            _json.WriteRawValue(value.ToString("G17", CultureInfo.InvariantCulture));
            return this;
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
    public StateWriter Add(string name, ISaveable value) => AddGroup(name, envelope =>
    {
        envelope.Add("name", value.Name);
        if (Authorship.IsUsers(value))
        {
            envelope.Add("custom", true);
        }

        envelope.AddGroup("state", value.Save);
        if (value is IAnnotated annotated)
        {
            annotated.SaveAnnotations(envelope);
        }
    });

    /// <summary>Adds an array of byte, int, long, float or double.</summary>
    public StateWriter AddArray<T>(string name, ReadOnlyMemory<T> values)
        where T : unmanaged => AddChunks(name, Chunks(values));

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

    /// <summary>Adds an array whose pieces are asked for only when the archive is written, after every <c>Save</c> has returned.</summary>
    public StateWriter AddChunks<T>(string name, IEnumerable<ReadOnlyMemory<T>> chunks)
        where T : unmanaged => AddEntry<T>(name, (stream, cancellation) => WriteChunks(chunks, stream, cancellation));

    /// <summary>Adds an array whose bytes are made while the archive is written.</summary>
    internal StateWriter AddEntry<T>(string name, Action<Stream, CancellationToken> write)
        where T : unmanaged
    {
        string path = $"arrays/{_arrays.Count}.{ArrayEntry.Suffix<T>()}";
        _arrays.Add(new ArrayEntry(path, write));
        return Add(name, path);
    }

    internal static void WriteChunks<T>(IEnumerable<ReadOnlyMemory<T>> chunks, Stream stream, CancellationToken cancellation)
        where T : unmanaged
    {
        foreach (ReadOnlyMemory<T> chunk in chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            stream.Write(MemoryMarshal.AsBytes(chunk.Span));
        }
    }

    internal static IEnumerable<ReadOnlyMemory<T>> Chunks<T>(ReadOnlyMemory<T> values)
    {
        while (!values.IsEmpty)
        {
            int length = Math.Min(values.Length, ArrayEntry.ChunkLength);
            yield return values[..length];
            values = values[length..];
        }
    }
}

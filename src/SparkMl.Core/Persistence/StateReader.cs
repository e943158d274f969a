using System.Globalization;
using System.Text.Json;

namespace SparkMl.Persistence;

/// <summary>
/// Reads what a <see cref="StateWriter" /> wrote. Anything absent or malformed is a <see cref="BadModelException" /> that names its place.
/// </summary>
public sealed class StateReader
{
    private readonly JsonElement _json;
    private readonly string _place;
    private readonly ArchiveReader _archive;

    internal StateReader(JsonElement json, string place, ArchiveReader archive) => (_json, _place, _archive) = (json, place, archive);

    /// <summary>Whether a value is present and not null.</summary>
    public bool Has(string name) => _json.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

    /// <summary>Reads text.</summary>
    public string GetText(string name) => Get(name, JsonValueKind.String, "text").GetString()!;

    /// <summary>Reads a flag.</summary>
    public bool GetBoolean(string name) => Get(name).ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => throw Malformed(name, "true or false"),
    };

    /// <summary>Reads a whole number.</summary>
    public int GetInt32(string name) =>
        Get(name, JsonValueKind.Number, "a number").TryGetInt32(out int value) ? value : throw Malformed(name, "a 32-bit whole number");

    /// <inheritdoc cref="GetInt32" />
    public long GetInt64(string name) =>
        Get(name, JsonValueKind.Number, "a number").TryGetInt64(out long value) ? value : throw Malformed(name, "a whole number");

    /// <summary>Reads a number.</summary>
    public double GetDouble(string name) =>
        double.TryParse(Get(name).ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Malformed(name, "a number");

    /// <summary>Reads a list of text without nulls.</summary>
    public string[] GetTexts(string name) =>
        Array.ConvertAll(GetNullableTexts(name), text => text ?? throw Malformed(name, "a list of text"));

    /// <summary>Reads an array, and checks its length if one is given.</summary>
    public T[] GetArray<T>(string name, long? length = null)
        where T : unmanaged
    {
        string path = GetText(name);
        T[] values = path.EndsWith($".{ArrayEntry.Suffix<T>()}", StringComparison.Ordinal)
            ? _archive.ReadArray<T>(path)
            : throw Malformed(name, $"an array of {ArrayEntry.Suffix<T>()}");
        return length is not { } expected || values.Length == expected
            ? values
            : throw Error($"'{name}' holds {Display.Count(values.Length, "value")} instead of {Display.Count(expected)}.");
    }

    /// <summary>Reads an object through the registry.</summary>
    public T GetObject<T>(string name)
        where T : class, ISaveable
    {
        StateReader wrapper = GetGroup(name);
        string kind = wrapper.GetText("name");
        bool isUsers = _archive.Version == 1 ? !Authorship.WasOursInFormat1(kind) : wrapper.IsSet("custom");
        Func<StateReader, ISaveable> load = _archive.Registry.Find(kind, isUsers) ?? throw Error(
            $"{Display.Quote(kind)} is not registered. " +
            (isUsers ? "If it is your own, load with Registry.With." : "It needs Registry.BuiltIn, or a newer SparkMl."));
        var state = new StateReader(wrapper.GetGroup("state")._json, Join(Display.Printable(kind)), _archive);
        try
        {
            ISaveable value = load(state);
            if (value is Transformer model && wrapper.Has("training"))
            {
                value = model.Remembering(TrainingRecord.Load(wrapper.GetGroup("training")));
            }

            return value as T ?? throw Error($"{Display.Quote(kind)} is not a {typeof(T).Name}.");
        }
        catch (Exception error) when (error is ArgumentException or IndexOutOfRangeException or ArithmeticException
            or InvalidOperationException or (SparkMlException and not BadModelException))
        {
            throw state.Error(error.Message, error);
        }
    }

    /// <summary>Reads a group of values.</summary>
    public StateReader GetGroup(string name) => new(Get(name, JsonValueKind.Object, "a group"), _place, _archive);

    /// <summary>Reads a list of groups.</summary>
    public T[] GetList<T>(string name, Func<StateReader, T> read) =>
    [
        .. Get(name, JsonValueKind.Array, "a list").EnumerateArray().Select((item, index) => item.ValueKind == JsonValueKind.Object
            ? read(new StateReader(item, Join($"{name}[{index}]"), _archive))
            : throw Malformed(name, "a list of groups")),
    ];

    /// <summary>An error about saved values that do not fit together, naming the file and the place in it.</summary>
    public BadModelException Error(string problem, Exception? cause = null) =>
        _archive.Error(_place.Length == 0 ? problem : $"at {_place}: {problem}", cause);

    /// <summary>Reads a flag that earlier formats lack.</summary>
    internal bool IsSet(string name) => Has(name) && GetBoolean(name);

    /// <summary>Reads an array of a known length into memory that is at hand.</summary>
    internal void ReadArray<T>(string name, Span<T> values)
        where T : unmanaged => _archive.ReadArray(GetText(name), values);

    internal string?[] GetNullableTexts(string name) =>
    [
        .. Get(name, JsonValueKind.Array, "a list").EnumerateArray().Select(item =>
            item.ValueKind is JsonValueKind.String or JsonValueKind.Null ? item.GetString() : throw Malformed(name, "a list of text")),
    ];

    private string Join(string name) => _place.Length == 0 ? name : $"{_place}.{name}";

    private JsonElement Get(string name) => _json.TryGetProperty(name, out JsonElement value)
        ? value
        : throw Error($"'{name}' is missing.");

    private JsonElement Get(string name, JsonValueKind kind, string expected) =>
        Get(name) is var value && value.ValueKind == kind ? value : throw Malformed(name, expected);

    private BadModelException Malformed(string name, string expected) => Error($"'{name}' is not {expected}.");
}

using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>An estimator's parameters by name, for code that does not know its type.</summary>
internal interface IParameterTable
{
    Estimator Defaults { get; }

    IEnumerable<string> Keys { get; }

    /// <summary>The estimator with one parameter set from text.</summary>
    Estimator Set(Estimator estimator, string key, string text);

    JsonObject ToJson(Estimator estimator);

    JsonObject Describe(Estimator estimator);

    StateWriter Save(Estimator estimator, StateWriter state);

    Estimator Load(StateReader state);
}

/// <summary>Lists an estimator's parameters once, for saving, loading, describing and parsing them.</summary>
internal sealed class ParameterTable<T>(T defaults) : IParameterTable
    where T : Estimator
{
    private readonly List<Entry> _entries = [];

    public Estimator Defaults => defaults;

    public IEnumerable<string> Keys => _entries.Select(entry => entry.Key);

    public ParameterTable<T> Integer(string key, Func<T, int> get, Func<T, int, T> set) => Add(
        key,
        (settings, state) => state.Add(key, get(settings)),
        (settings, state) => set(settings, state.GetInt32(key)),
        (settings, text) => set(settings, ParseNumber<int>(key, text, "a whole number")),
        settings => get(settings));

    public ParameterTable<T> Seed(Func<T, long> get, Func<T, long, T> set) => Add(
        "seed",
        (settings, state) => state.Add("seed", get(settings)),
        (settings, state) => set(settings, state.GetInt64("seed")),
        (settings, text) => set(settings, ParseNumber<long>("seed", text, "a whole number")),
        settings => get(settings));

    /// <summary>A number. If it is null it is not saved, and loads as the default.</summary>
    public ParameterTable<T> Number(string key, Func<T, double?> get, Func<T, double, T> set) => Add(
        key,
        (settings, state) => _ = get(settings) is { } value ? state.Add(key, value) : state,
        (settings, state) => set(settings, state.GetDouble(key)),
        (settings, text) => set(settings, ParseNumber<double>(key, text, "a number")),
        settings => get(settings) is { } value ? Json.Number(value) : null);

    /// <summary>A list of numbers, written with a separator between them. If it is null it loads as the default.</summary>
    public ParameterTable<T> Numbers<TNumber>(string key, char separator, Func<T, IReadOnlyList<TNumber>?> get, Func<T, TNumber[], T> set)
        where TNumber : INumber<TNumber>
    {
        // Lists compare by reference, so emptied estimators are equal only if they share the one empty array.
        T Parse(T settings, string text) => set(settings, text.Length == 0 ? [] : Array.ConvertAll(
            text.Split(separator, StringSplitOptions.RemoveEmptyEntries),
            item => ParseNumber<TNumber>(key, item, $"numbers with '{separator}' between them")));
        string? Format(T settings) =>
            get(settings) is { } list
                ? string.Join(separator, list.Select(item => item.ToString(null, CultureInfo.InvariantCulture)))
                : null;

        return Add(
            key,
            (settings, state) => state.Add(key, Format(settings)),
            (settings, state) => Parse(settings, state.GetText(key)),
            Parse,
            settings => get(settings) is { } list ? Json.Numbers(list.Select(double.CreateChecked)) : null);
    }

    /// <summary>A list of text, written with slashes. If it is null it loads as the default.</summary>
    public ParameterTable<T> Texts(string key, Func<T, IReadOnlyList<string>?> get, Func<T, string[], T> set) => Add(
        key,
        (settings, state) => _ = get(settings) is { } list ? state.Add(key, list) : state,
        (settings, state) => set(settings, state.GetTexts(key)),
        (settings, text) => set(settings, text.Split('/')),
        settings => get(settings) is { } list ? Json.Texts(list) : null);

    public ParameterTable<T> Flag(string key, Func<T, bool> get, Func<T, bool, T> set) => Add(
        key,
        (settings, state) => state.Add(key, get(settings)),
        (settings, state) => set(settings, state.GetBoolean(key)),
        (settings, text) => set(settings, Pick(key, text, ["false", "true"]) == 1),
        settings => get(settings));

    /// <summary>Text. If it is null it is not saved, and loads as the default.</summary>
    public ParameterTable<T> Text(string key, Func<T, string?> get, Func<T, string, T> set) => Add(
        key,
        (settings, state) => state.Add(key, get(settings)),
        (settings, state) => set(settings, state.GetText(key)),
        set,
        settings => get(settings));

    /// <summary>An enum whose values count from 0 and are called <paramref name="names" />.</summary>
    public ParameterTable<T> Choice<TEnum>(string key, string[] names, Func<T, TEnum> get, Func<T, TEnum, T> set)
        where TEnum : struct, Enum => Text(
            key,
            settings => names[Array.IndexOf(Enum.GetValues<TEnum>(), get(settings))],
            (settings, text) => set(settings, Enum.GetValues<TEnum>()[Pick(key, text, names)]));

    /// <summary>One of the built-in objects, or a user's own that is loaded through the registry.</summary>
    public ParameterTable<T> Plugin<TValue>(string key, TValue[] builtIn, Func<T, TValue> get, Func<T, TValue, T> set)
        where TValue : class, ISaveable => Add(
            key,
            (settings, state) => state.Add(key, get(settings)),
            (settings, state) => set(settings, state.GetObject<TValue>(key)),
            (settings, text) => set(settings, builtIn[Pick(key, text, Array.ConvertAll(builtIn, value => value.Name))]),
            settings => get(settings).Name);

    public StateWriter Save(Estimator estimator, StateWriter state) =>
        state.AddGroup("parameters", group => _entries.ForEach(entry => entry.Write((T)estimator, group)));

    /// <summary>A parameter that the file lacks keeps its default, so later releases can add some.</summary>
    public T Load(StateReader state)
    {
        StateReader group = state.GetGroup("parameters");
        return _entries.Where(entry => group.Has(entry.Key)).Aggregate(defaults, (settings, entry) => entry.Read(settings, group));
    }

    public JsonObject ToJson(Estimator estimator) =>
        new(_entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Show((T)estimator))));

    public JsonObject Describe(Estimator estimator) => new() { ["name"] = estimator.Name, ["parameters"] = ToJson(estimator) };

    Estimator IParameterTable.Load(StateReader state) => Load(state);

    public Estimator Set(Estimator estimator, string key, string text)
    {
        Entry entry = _entries.Find(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase))
            ?? throw new ParameterException($"There is no parameter {Display.Quote(key)}. The parameters are {string.Join(", ", Keys)}.");
        return entry.Parse((T)estimator, text);
    }

    private static TNumber ParseNumber<TNumber>(string key, string text, string expected)
        where TNumber : INumber<TNumber> =>
        TNumber.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out TNumber? value)
            ? value
            : throw new ParameterException($"{key} must be {expected}, not {Display.Quote(text)}.");

    private static int Pick(string key, string text, string[] names) =>
        Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
            ? index
            : throw new ParameterException($"{key} must be one of {string.Join(", ", names)}, not {Display.Quote(text)}.");

    private ParameterTable<T> Add(
        string key, Action<T, StateWriter> write, Func<T, StateReader, T> read, Func<T, string, T> parse, Func<T, JsonNode?> show)
    {
        _entries.Add(new Entry(key, write, read, parse, show));
        return this;
    }

    private sealed record Entry(
        string Key, Action<T, StateWriter> Write, Func<T, StateReader, T> Read, Func<T, string, T> Parse, Func<T, JsonNode?> Show);
}

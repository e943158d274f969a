using System.Globalization;
using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

internal sealed class WholeNumberType(bool isLong) : ParameterType
{
    internal override string Description => "a whole number";

    internal override bool Holds(object value) => isLong ? value is long : value is int;

    internal override object Parse(string key, string text)
    {
        bool isWhole = long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long number);
        if (!isWhole || (!isLong && number != (int)number))
        {
            throw Malformed(key, Description, text);
        }

        return isLong ? number : (object)(int)number;
    }

    internal override JsonNode ToJson(object value) => isLong ? JsonValue.Create((long)value) : JsonValue.Create((int)value);

    internal override void Save(StateWriter state, string key, object value) => state.Add(key, Widen(value));

    internal override object Load(StateReader state, string key) => isLong ? state.GetInt64(key) : (object)state.GetInt32(key);

    internal override double[] NumbersIn(object value) => [Widen(value)];

    private long Widen(object value) => isLong ? (long)value : (int)value;
}

internal sealed class NumberType : ParameterType
{
    internal override string Description => "a number";

    internal override bool Holds(object value) => value is double;

    internal override object Parse(string key, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw Malformed(key, Description, text);

    internal override JsonNode? ToJson(object value) => JsonNumber((double)value);

    internal override void Save(StateWriter state, string key, object value) => state.Add(key, (double)value);

    internal override object Load(StateReader state, string key) => state.GetDouble(key);

    internal override double[] NumbersIn(object value) => [(double)value];
}

internal sealed class FlagType : ParameterType
{
    internal override string Description => "true or false";

    internal override IReadOnlyList<string> Choices => ["false", "true"];

    internal override bool Holds(object value) => value is bool;

    internal override object Parse(string key, string text) => Pick(key, text) == 1;

    internal override string Format(object value) => (bool)value ? "true" : "false";

    internal override JsonNode ToJson(object value) => (bool)value;

    internal override void Save(StateWriter state, string key, object value) => state.Add(key, (bool)value);

    internal override object Load(StateReader state, string key) => state.GetBoolean(key);
}

internal sealed class TextType : ParameterType
{
    internal override string Description => "text";

    internal override bool Holds(object value) => value is string;

    internal override object Parse(string key, string text) => text;
}

internal sealed class ChoiceType(string[] names, object[] values) : ParameterType
{
    internal override string Description => string.Join(", ", names);

    internal override IReadOnlyList<string> Choices => names;

    internal override bool Holds(object value) => Array.IndexOf(values, value) >= 0;

    internal override object Parse(string key, string text) => values[Pick(key, text)];

    internal override string Format(object value) => Holds(value) ? names[Array.IndexOf(values, value)] : base.Format(value);

    internal override void Check(string key, object value)
    {
        if (!Holds(value))
        {
            throw new ParameterException($"{key} must be one of {string.Join(", ", values)}, not {value}.");
        }
    }
}

internal sealed class PluginType<T>(T[] offered) : ParameterType
    where T : class, ISaveable
{
    internal override string Description => string.Join(", ", Choices);

    internal override IReadOnlyList<string> Choices => Array.ConvertAll(offered, plugin => plugin.Name);

    internal override bool Holds(object value) => value is T;

    internal override object Parse(string key, string text) => offered[Pick(key, text)];

    internal override string Format(object value) => ((T)value).Name;

    internal override void Save(StateWriter state, string key, object value) => state.Add(key, (T)value);

    internal override object Load(StateReader state, string key) => state.GetObject<T>(key);
}

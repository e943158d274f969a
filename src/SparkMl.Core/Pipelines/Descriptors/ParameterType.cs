using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>How one kind of parameter is parsed, shown and saved. The generator picks it by the property's type.</summary>
/// <remarks>Values are boxed, so that no code has to be compiled for each value type.</remarks>
public abstract class ParameterType
{
    private protected ParameterType()
    {
    }

    /// <summary>What its values are, in words.</summary>
    internal abstract string Description { get; }

    /// <summary>The texts of its values, if it has only a few.</summary>
    internal virtual IReadOnlyList<string> Choices => [];

    /// <summary>An <see cref="int" />.</summary>
    public static ParameterType WholeNumber() => new WholeNumberType(isLong: false);

    /// <summary>A <see cref="long" />.</summary>
    public static ParameterType LongWholeNumber() => new WholeNumberType(isLong: true);

    /// <summary>A <see cref="double" />.</summary>
    public static ParameterType Number() => new NumberType();

    /// <summary>A <see cref="bool" />.</summary>
    public static ParameterType Flag() => new FlagType();

    /// <summary>A <see cref="string" />.</summary>
    public static ParameterType Text() => new TextType();

    /// <summary>An enum, given by its values and their texts.</summary>
    public static ParameterType Choice(string[] names, object[] values) => new ChoiceType(names, values);

    /// <summary>An object that a spec can pick from those offered. Any other is loaded through the registry.</summary>
    public static ParameterType Plugin<T>(T[] offered)
        where T : class, ISaveable => new PluginType<T>(offered);

    /// <summary>A list of <see cref="int" />, written with a separator.</summary>
    public static ParameterType WholeNumbers(char separator) => new NumberListType(separator, isWhole: true);

    /// <summary>A list of <see cref="double" />, written with a separator.</summary>
    public static ParameterType Numbers(char separator) => new NumberListType(separator, isWhole: false);

    /// <summary>A list of <see cref="string" />, written with a separator.</summary>
    public static ParameterType Texts(char separator) => new TextListType(separator);

    /// <summary>A stage inside the stage.</summary>
    public static ParameterType Stage() => new ChildType(isList: false);

    /// <summary>A list of stages inside the stage.</summary>
    public static ParameterType Stages() => new ChildType(isList: true);

    /// <summary>Whether an object is one of its values as it stands.</summary>
    internal abstract bool Holds(object value);

    internal abstract object Parse(string key, string text);

    /// <summary>The text that <see cref="Parse" /> takes for a value.</summary>
    internal virtual string Format(object value) => Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture)!;

    internal virtual JsonNode? ToJson(object value) => Format(value);

    internal virtual void Save(StateWriter state, string key, object value) => state.Add(key, Format(value));

    internal virtual object Load(StateReader state, string key) => Parse(key, state.GetText(key));

    /// <summary>The numbers in a value, for its limits.</summary>
    internal virtual double[] NumbersIn(object value) => [];

    /// <summary>Refuses a value that the property can hold, but that is none of this type's.</summary>
    internal virtual void Check(string key, object value)
    {
    }

    private protected static ParameterException Malformed(string key, string expected, string text) =>
        new($"{key} must be {expected}, not {Display.Quote(text)}.");

    private protected static JsonNode? JsonNumber(double number) => double.IsFinite(number) ? JsonValue.Create(number) : null;

    /// <summary>The position among <see cref="Choices" /> of a text, in any case.</summary>
    private protected int Pick(string key, string text)
    {
        IReadOnlyList<string> names = Choices;
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i].Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return i;
            }
        }

        throw Malformed(key, $"one of {string.Join(", ", names)}", text);
    }
}

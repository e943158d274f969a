using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

internal sealed class NumberListType(char separator, bool isWhole) : ParameterType
{
    private readonly ParameterType _item = isWhole ? WholeNumber() : Number();

    internal override string Description => $"numbers with '{separator}' between them";

    internal override bool Holds(object value) => isWhole ? value is IReadOnlyList<int> : value is IReadOnlyList<double>;

    internal override object Parse(string key, string text)
    {
        string[] items = text.Split(separator, StringSplitOptions.RemoveEmptyEntries);
        Array numbers = isWhole ? new int[items.Length] : new double[items.Length];
        for (int i = 0; i < items.Length; i++)
        {
            numbers.SetValue(ParseItem(key, items[i]), i);
        }

        return numbers;
    }

    internal override string Format(object value) => string.Join(separator, Items(value).ConvertAll(_item.Format));

    internal override JsonNode ToJson(object value) => new JsonArray([.. Items(value).ConvertAll(_item.ToJson)]);

    internal override double[] NumbersIn(object value)
    {
        List<object> items = Items(value);
        var numbers = new double[items.Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = isWhole ? (int)items[i] : (double)items[i];
        }

        return numbers;
    }

    private static List<object> Items(object list) => [.. ((System.Collections.IEnumerable)list).Cast<object>()];

    private object ParseItem(string key, string text)
    {
        try
        {
            return _item.Parse(key, text);
        }
        catch (ParameterException)
        {
            throw Malformed(key, Description, text);
        }
    }
}

internal sealed class TextListType(char separator) : ParameterType
{
    internal override string Description => $"texts with '{separator}' between them";

    internal override bool Holds(object value) => value is IReadOnlyList<string>;

    internal override object Parse(string key, string text) => text.Split(separator);

    internal override string Format(object value) => string.Join(separator, (IEnumerable<string>)value);

    internal override JsonNode ToJson(object value) => new JsonArray([.. ((IEnumerable<string>)value).Select(text => (JsonNode?)text)]);

    internal override void Save(StateWriter state, string key, object value) => state.Add(key, (IEnumerable<string>)value);

    internal override object Load(StateReader state, string key) => state.GetTexts(key);
}

/// <summary>One stage or a list of them. Either is saved as a list.</summary>
internal sealed class ChildType(bool isList) : ParameterType
{
    public bool IsList => isList;

    internal override string Description => isList ? "stages" : "a stage";

    public IReadOnlyList<IStage> StagesIn(object? value) => value switch
    {
        null => [],
        _ when isList => (IReadOnlyList<IStage>)value,
        _ => [(IStage)value],
    };

    public object? ValueOf(IStage[] stages) => isList ? stages : stages.SingleOrDefault();

    internal override bool Holds(object value) => isList ? value is IReadOnlyList<IStage> : value is IStage;

    internal override object Parse(string key, string text) => throw Malformed(key, Description, text);

    internal override string Format(object value) => string.Join('/', StagesIn(value).Select(stage => stage.Name));

    internal override void Save(StateWriter state, string key, object value) => state.AddList(key, StagesIn(value), (item, stage) =>
        item.Add("stage", stage as ISaveable ?? throw StageDescriptor.Undescribed(stage)));

    internal override object Load(StateReader state, string key) =>
        ValueOf(state.GetList(key, LoadStage)) ?? throw state.Error($"'{key}' is empty.");

    private static IStage LoadStage(StateReader item) =>
        item.GetObject<ISaveable>("stage") as IStage ?? throw item.Error("it is no stage.");
}

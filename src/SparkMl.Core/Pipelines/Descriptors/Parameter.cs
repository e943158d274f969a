using System.Globalization;
using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>One parameter of a stage, for code that does not know the stage's type.</summary>
/// <param name="owner">The stage's descriptor.</param>
/// <param name="position">The number by which the descriptor reads and replaces it.</param>
/// <param name="key">Its name in specs and files.</param>
/// <param name="type">How it is parsed, shown and saved.</param>
/// <param name="summary">Its help text.</param>
public sealed class Parameter(StageDescriptor owner, int position, string key, ParameterType type, string summary)
{
    /// <summary>Its name in specs and files.</summary>
    public string Key => key;

    /// <summary>Its help text.</summary>
    public string Summary => summary;

    /// <summary>Whether it may be null.</summary>
    public bool IsNullable { get; init; }

    /// <summary>What its numbers must meet.</summary>
    public IReadOnlyList<LimitAttribute> Limits { get; init; } = [];

    /// <summary>The role of the column that it names, if it has one.</summary>
    public ColumnRole Role { get; init; }

    /// <summary>Whether it only turns scores into a prediction.</summary>
    public bool IsDecision { get; init; }

    /// <summary>The key of a parameter that must differ from its default for a model to save this one, or null if it always does.</summary>
    public string? SavedIfSet { get; init; }

    /// <summary>Whether it holds a list of stages.</summary>
    public bool IsListOfStages => type is ChildType { IsList: true };

    /// <summary>The texts of its values if it has only a few, as an enum does; otherwise empty.</summary>
    public IReadOnlyList<string> Choices => type.Choices;

    /// <summary>Its type and range in words, as in "a whole number, at least 1".</summary>
    public string Values => string.Join(", ", Limits.Select(limit => limit.Demand).Prepend(type.Description));

    /// <summary>Its default as a spec would write it, or null if it has none.</summary>
    public string? DefaultText => Get(owner.Defaults) is { } value && Admits(value) ? type.Format(value) : null;

    /// <summary>Its type, if it holds stages.</summary>
    internal ChildType? Child => type as ChildType;

    /// <summary>Its value in a stage of its descriptor's type.</summary>
    public object? Get(IStage stage) => owner.Read(stage, position);

    /// <summary>A stage with another value, given as it is or as a spec's text. Limits are checked later.</summary>
    /// <exception cref="ParameterException">The value is of another type, or malformed.</exception>
    public Estimator Set(IStage stage, object? value)
    {
        CheckPresent(value);
        if (value is not null && !type.Holds(value))
        {
            value = type.Parse(key, Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
        }

        return owner.Replace(stage, position, value);
    }

    /// <summary>Its key and value as in a spec, or null if it is at its default.</summary>
    internal string? Setting(IStage stage)
    {
        string? TextIn(IStage one) => Get(one) is { } value ? type.Format(value) : null;
        return TextIn(stage) == TextIn(owner.Defaults) ? null : $"{key}={TextIn(stage)}";
    }

    internal void Check(IStage stage)
    {
        object? value = Get(stage);
        CheckPresent(value);
        if (value is null)
        {
            return;
        }

        type.Check(key, value);
        for (int i = 0; i < Limits.Count; i++)
        {
            foreach (double number in type.NumbersIn(value))
            {
                Limits[i].Check(key, number);
            }
        }
    }

    internal bool IsKeptByModel(IStage stage) =>
        SavedIfSet is null || !Equals(owner[SavedIfSet].Get(stage), owner[SavedIfSet].Get(owner.Defaults));

    internal JsonNode? ToJson(IStage stage) => Get(stage) is { } value ? type.ToJson(value) : null;

    internal void Save(IStage stage, StateWriter state)
    {
        if (Get(stage) is { } value)
        {
            type.Save(state, key, value);
        }
        else
        {
            state.Add(key, (string?)null);
        }
    }

    /// <summary>A parameter that the file lacks keeps its default, so that later releases can add some.</summary>
    internal Estimator Load(Estimator stage, StateReader state)
    {
        if (state.Has(key))
        {
            return owner.Replace(stage, position, type.Load(state, key));
        }

        return IsNullable && state.HasNull(key) ? owner.Replace(stage, position, null) : stage;
    }

    private bool Admits(object value) => Limits.All(limit => type.NumbersIn(value).All(limit.Admits));

    private void CheckPresent(object? value)
    {
        if (value is null && !IsNullable)
        {
            throw new ParameterException($"{key} must not be null.");
        }
    }
}

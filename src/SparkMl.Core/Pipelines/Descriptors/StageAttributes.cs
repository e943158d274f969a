namespace SparkMl.Authoring;

/// <summary>
/// Marks a partial record as a stage. Its <see cref="StageDescriptor" /> is generated: each public init property is a parameter, with
/// its name in camel case as the key, its initialiser as the default, and its summary as the help text.
/// </summary>
/// <param name="name">The stage's short name, as in errors, model files and specs.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class StageAttribute(string name) : Attribute
{
    /// <summary>The stage's short name.</summary>
    public string Name => name;

    /// <summary>Whether a spec such as <c>knn:k=5</c> can name it, as by default.</summary>
    public bool InSpecs { get; set; } = true;
}

/// <summary>Gives a parameter another key. A property that is not public then takes the place of the public one with that key.</summary>
/// <param name="key">Its key, or null for the usual one.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterAttribute(string? key = null) : Attribute
{
    /// <summary>Its key, or null for the usual one.</summary>
    public string? Key => key;

    /// <summary>What stands between the items of a list in a spec.</summary>
    public char Separator { get; set; } = '/';
}

/// <summary>Marks a property that is neither saved nor set from a spec.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class NotAParameterAttribute : Attribute;

/// <summary>Marks a property of an interface. A partial estimator that implements the interface gets it, if it lacks it.</summary>
/// <param name="defaultValue">A constant of the property's type; or for an object, the name of a static property of that type.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SharedParameterAttribute(object? defaultValue = null) : Attribute
{
    /// <summary>The default, or null for that of the property's type.</summary>
    public object? DefaultValue => defaultValue;
}

/// <summary>Marks a parameter that names the column which the stage reads in a role.</summary>
/// <param name="role">What the column is to the stage.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class RoleAttribute(ColumnRole role) : Attribute
{
    /// <summary>What the column is to the stage.</summary>
    public ColumnRole Role => role;
}

/// <summary>Marks a parameter that only turns scores into a prediction. See <see cref="IRetunable" />.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class DecisionAttribute : Attribute;

/// <summary>Marks a parameter that a model saves and shows only if it is not at its default. Adding one changes no model's file.</summary>
/// <param name="key">The key of another parameter, without which this one has no effect, and which then decides in its place.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SavedIfSetAttribute(string? key = null) : Attribute
{
    /// <summary>The key of the parameter that decides, or null for the marked one.</summary>
    public string? Key => key;
}

/// <summary>Gives a value of an enum its text in specs and files, in place of its name in camel case.</summary>
/// <param name="name">The text.</param>
[AttributeUsage(AttributeTargets.Field)]
public sealed class ChoiceNameAttribute(string name) : Attribute
{
    /// <summary>The text.</summary>
    public string Name => name;
}

/// <summary>Written by the generator, so that a stage in another assembly finds the help text of a parameter that it inherits.</summary>
/// <param name="member">The property's documentation id.</param>
/// <param name="summary">Its help text.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class ParameterSummaryAttribute(string member, string summary) : Attribute
{
    /// <summary>The property's documentation id.</summary>
    public string Member => member;

    /// <summary>Its help text.</summary>
    public string Summary => summary;
}

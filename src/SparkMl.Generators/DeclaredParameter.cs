using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>A property of a stage that is one of its parameters.</summary>
/// <param name="Property">Its declaration: in the stage, a base record, or an interface that shares it.</param>
/// <param name="Stage">The stage.</param>
internal sealed record DeclaredParameter(IPropertySymbol Property, INamedTypeSymbol Stage)
{
    public string Key => Property.Attribute(Known.ParameterAttribute)?.FirstArgument() as string ?? CamelCase(Property.Name);

    public bool IsNullable => Property.Type.MayBeNull();

    /// <summary>The type of its values that are not null.</summary>
    public ITypeSymbol ValueType => Property.Type.WithoutNull();

    /// <summary>The type of its items, if it is a list.</summary>
    public ITypeSymbol? ItemType =>
        Property.Type is INamedTypeSymbol { ConstructedFrom.SpecialType: SpecialType.System_Collections_Generic_IReadOnlyList_T } list
            ? list.TypeArguments[0]
            : null;

    private bool NamesColumns => Key.EndsWith("Col", StringComparison.Ordinal) || Key.EndsWith("Cols", StringComparison.Ordinal);

    /// <summary>A stage's parameters: its settings, the most particular first, and then its columns, the most general first.</summary>
    public static DeclaredParameter[] AllOf(INamedTypeSymbol stage)
    {
        HashSet<string> keys = [];
        DeclaredParameter[][] levels =
        [
            .. stage.SelfAndBases().Select(type => PropertiesOf(type).Select(property => new DeclaredParameter(property, stage)).ToArray())
                .Select(level => level.Where(one => !one.IsReplacedIn(level) && keys.Add(one.Key)).ToArray()),
        ];
        IEnumerable<DeclaredParameter> settings = levels.SelectMany(level => level.Where(one => !one.NamesColumns));
        IEnumerable<DeclaredParameter> columns = Enumerable.Reverse(levels).SelectMany(level => level.Where(one => one.NamesColumns));
        return [.. settings, .. columns];
    }

    public static bool IsParameter(IPropertySymbol property) => property is { IsStatic: false, GetMethod: not null, SetMethod: not null }
        && (property.SetMethod.DeclaredAccessibility == Accessibility.Public || property.Attribute(Known.ParameterAttribute) is not null)
        && property.Attribute(Known.NotAParameterAttribute) is null;

    public static string CamelCase(string name) => char.ToLowerInvariant(name[0]) + name.Substring(1);

    /// <summary>Its own attributes of a kind, or else those that the stage's interfaces give it.</summary>
    public AttributeData[] Attributes(string name) => Stage.AllInterfaces.SelectMany(contract => contract.GetMembers(Property.Name))
        .Prepend(Property)
        .Select(declaration => declaration.Attributes(name).ToArray())
        .FirstOrDefault(found => found.Length > 0) ?? [];

    private static IEnumerable<IPropertySymbol> PropertiesOf(ITypeSymbol type) =>
        SharedParameters.GeneratedIn(type).Concat(type.Properties().Where(IsParameter));

    private bool IsReplacedIn(DeclaredParameter[] level) => Property.Attribute(Known.ParameterAttribute) is null
        && level.Any(other => other.Key == Key && other.Property.Attribute(Known.ParameterAttribute) is not null);
}

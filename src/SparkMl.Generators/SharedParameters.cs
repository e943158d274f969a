using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>The parameters that an interface declares once, and that every record which implements it gets as properties.</summary>
internal static class SharedParameters
{
    public static bool IsShared(IPropertySymbol property) => property.Attribute(Known.SharedParameterAttribute) is not null;

    /// <summary>The interface properties that are generated in this very type, and so are not among its symbols yet.</summary>
    public static IEnumerable<IPropertySymbol> GeneratedIn(ITypeSymbol type) => !type.IsPartial() ? [] : type.AllInterfaces
        .Where(contract => type.BaseType?.AllInterfaces.Contains(contract, SymbolEqualityComparer.Default) != true)
        .SelectMany(contract => contract.Properties())
        .Where(property => IsShared(property) && type.FindImplementationForInterfaceMember(property) is null)
        .Where(property => !type.SelfAndBases().Any(one => one.Declares(property.Name)));

    public static string Declaration(IPropertySymbol property)
    {
        string declaration = $"/// <inheritdoc />\npublic {property.Type.FullName()} {property.Name} {{ get; init; }}";
        if (property.Attribute(Known.SharedParameterAttribute)!.ConstructorArguments is not { Length: 1 } arguments || arguments[0].IsNull)
        {
            return declaration;
        }

        // An object cannot be an attribute's argument, so it is given by the name of a static member of its type.
        bool isMemberName = arguments[0].Value is string && property.Type.SpecialType != SpecialType.System_String;
        string value = isMemberName ? $"{property.Type.FullName().TrimEnd('?')}.{arguments[0].Value}" : Code.Constant(arguments[0]);
        return $"{declaration} = {value};";
    }
}

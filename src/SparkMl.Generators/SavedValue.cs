using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SparkMl.Generators;

/// <summary>One of the values that an object is made of: an argument of its constructor, or a property that can be set.</summary>
/// <param name="Symbol">That parameter or property.</param>
/// <param name="Type">Its type.</param>
/// <param name="Holder">The property or field from which it can be read back, if there is one.</param>
internal sealed record SavedValue(ISymbol Symbol, ITypeSymbol Type, ISymbol? Holder)
{
    public string Key => DeclaredParameter.CamelCase(Symbol.Name);

    public static SavedValue[] AllOf(IMethodSymbol constructor)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        SavedValue[] arguments = [.. constructor.Parameters.Select(one => new SavedValue(one, one.Type, HolderOf(one, type)))];
        IEnumerable<SavedValue> properties = type.SelfAndBases()
            .TakeWhile(one => SymbolEqualityComparer.Default.Equals(one.ContainingAssembly, type.ContainingAssembly))
            .SelectMany(one => one.Properties())
            .Where(property => property is { IsStatic: false, IsIndexer: false, IsOverride: false, SetMethod: not null })
            .Where(property => !arguments.Any(argument => SymbolEqualityComparer.Default.Equals(argument.Holder, property)))
            .Select(property => new SavedValue(property, property.Type, property));
        return [.. arguments, .. properties];
    }

    public static bool IsPrimary(IMethodSymbol constructor) => constructor.Declarations().Any(node => node is TypeDeclarationSyntax);

    // The argument "size" is kept in a property Size or a field _size of the same type.
    private static ISymbol? HolderOf(IParameterSymbol argument, INamedTypeSymbol type) => type.SelfAndBases()
        .SelectMany(one => one.GetMembers().Where(member => !member.IsStatic && IsSeenFrom(member, type)))
        .Where(member => member.Name.TrimStart('_').Equals(argument.Name, StringComparison.OrdinalIgnoreCase))
        .FirstOrDefault(member =>
            SymbolEqualityComparer.Default.Equals((member as IPropertySymbol)?.Type ?? (member as IFieldSymbol)?.Type, argument.Type));

    private static bool IsSeenFrom(ISymbol member, INamedTypeSymbol type) =>
        member.DeclaredAccessibility != Accessibility.Private || SymbolEqualityComparer.Default.Equals(member.ContainingType, type);
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SparkMl.Generators;

/// <summary>Asks questions of the compiler's symbols.</summary>
internal static class Symbols
{
    private static readonly SymbolDisplayFormat WithNullability = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    private static readonly SymbolDisplayFormat Plain = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypesAndNamespaces);

    public static string FullName(this ITypeSymbol type) => type.ToDisplayString(WithNullability);

    /// <summary>Whether a type is, derives from or implements the one with a name, whatever their type arguments.</summary>
    public static bool Is(this ITypeSymbol type, string name) =>
        type.SelfAndBases().Concat(type.AllInterfaces).Any(one => name.EndsWith(one.Name, StringComparison.Ordinal)
            && one.ToDisplayString(Plain) == name);

    /// <summary>Also true of any reference in code without nullable types.</summary>
    public static bool MayBeNull(this ITypeSymbol type) => type.NullableAnnotation == NullableAnnotation.Annotated
        || type is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.None };

    /// <summary>The type of those of its values that are not null.</summary>
    public static ITypeSymbol WithoutNull(this ITypeSymbol type) =>
        type is INamedTypeSymbol { ConstructedFrom.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);

    public static IEnumerable<ITypeSymbol> SelfAndBases(this ITypeSymbol type)
    {
        for (ITypeSymbol? next = type; next is not null; next = next.BaseType)
        {
            yield return next;
        }
    }

    public static IEnumerable<INamedTypeSymbol> SelfAndContainers(this INamedTypeSymbol type)
    {
        for (INamedTypeSymbol? next = type; next is not null; next = next.ContainingType)
        {
            yield return next;
        }
    }

    public static IEnumerable<IPropertySymbol> Properties(this ITypeSymbol type) => type.GetMembers().OfType<IPropertySymbol>();

    public static IEnumerable<SyntaxNode> Declarations(this ISymbol symbol) =>
        symbol.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax());

    public static IEnumerable<AttributeData> Attributes(this ISymbol symbol, string name) =>
        symbol.GetAttributes().Where(attribute => attribute.AttributeClass?.Is(name) == true);

    public static AttributeData? Attribute(this ISymbol symbol, string name) => symbol.Attributes(name).FirstOrDefault();

    public static object? FirstArgument(this AttributeData attribute) =>
        attribute.ConstructorArguments.IsEmpty ? null : attribute.ConstructorArguments[0].Value;

    public static object? Named(this AttributeData attribute, string name) =>
        attribute.NamedArguments.Where(argument => argument.Key == name).Select(argument => argument.Value.Value).FirstOrDefault();

    public static bool IsPartial(this ITypeSymbol type) =>
        type.Declarations().OfType<TypeDeclarationSyntax>().Any(part => part.Modifiers.Any(SyntaxKind.PartialKeyword));

    public static bool Declares(this ITypeSymbol type, string member) => !type.GetMembers(member).IsEmpty;

    /// <summary>Whether code anywhere in the assembly that is being compiled can name a symbol.</summary>
    public static bool CanName(this Compilation compilation, ISymbol symbol) =>
        compilation.IsSymbolAccessibleWithin(symbol, compilation.Assembly) && symbol is not INamedTypeSymbol { IsFileLocal: true };
}

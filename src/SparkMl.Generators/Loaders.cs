using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SparkMl.Generators;

/// <summary>Finds out how saved objects are loaded: by a static <c>Load</c> or <c>Read</c>, or anew if they have no state.</summary>
internal static class Loaders
{
    /// <summary>The method that takes a <c>StateReader</c>, alone or after the estimator.</summary>
    public static IMethodSymbol? Find(ITypeSymbol type, int arguments) => type.GetMembers().OfType<IMethodSymbol>().FirstOrDefault(method =>
        method is { IsStatic: true, IsGenericMethod: false, Name: "Load" or "Read" }
        && (method.ReturnType.Is(Known.Saveable) || SymbolEqualityComparer.Default.Equals(method.ReturnType, type))
        && method.Parameters.Length == arguments
        && method.Parameters[arguments - 1].Type.Is(Known.StateReader)
        && (arguments == 1 || method.Parameters[0].Type.Is(Known.Stage)));

    /// <summary>The loader of the model that a stage fits, as code inside its descriptor; or null.</summary>
    public static string? OfModel(INamedTypeSymbol stage, Compilation compilation)
    {
        ITypeSymbol? model = stage.SelfAndBases().OfType<INamedTypeSymbol>().LastOrDefault(type => type.IsGenericType)?.TypeArguments[0];
        if (model is INamedTypeSymbol named && named.Is(Known.StageModel) && StateSource.ConstructorOf(named) is not null)
        {
            return $"state => {model.FullName()}.Load(({stage.FullName()})LoadParameters(state), state)";
        }

        if (model is null || (Find(model, arguments: 2) ?? Find(model, arguments: 1)) is not { } method
            || !compilation.IsSymbolAccessibleWithin(method, stage))
        {
            return null;
        }

        string parameters = method.Parameters.Length == 2 ? $"({stage.FullName()})LoadParameters(state), " : "";
        return $"state => {model.FullName()}.{method.Name}({parameters}state)";
    }

    /// <summary>The catalog's entry for a task, a result or a transformer, or null if it must be registered by hand.</summary>
    public static CatalogEntry? EntryFor(INamedTypeSymbol type, Compilation compilation)
    {
        bool isConcrete = !type.IsAbstract && !type.SelfAndContainers().Any(one => one.IsGenericType);
        if (!isConcrete || !compilation.CanName(type) || SavedName(type, compilation) is not { } name)
        {
            return null;
        }

        if (!type.Is(Known.StageModel) && StateSource.ConstructorOf(type) is not null)
        {
            return new CatalogEntry(name, $"static state => {type.FullName()}.Load(state)");
        }

        if (Find(type, arguments: 1) is { } method && compilation.CanName(method))
        {
            return new CatalogEntry(name, $"static state => {type.FullName()}.{method.Name}(state)");
        }

        bool hasState = type.SelfAndBases().SelectMany(one => one.GetMembers()).Any(member => member is IFieldSymbol { IsStatic: false });
        bool isMadeAnew = type.InstanceConstructors.Where(one => !type.IsRecord || !one.IsImplicitlyDeclared || one.Parameters.IsEmpty)
            .All(one => one.Parameters.IsEmpty && compilation.CanName(one));
        return isMadeAnew && !hasState ? new CatalogEntry(name, $"static _ => new {type.FullName()}()") : null;
    }

    // Null if the name is only known when the program runs.
    private static string? SavedName(INamedTypeSymbol type, Compilation compilation)
    {
        IPropertySymbol? property = type.SelfAndBases().SelectMany(one => one.Properties()).FirstOrDefault(one => one.Name == "Name"
            || one.ExplicitInterfaceImplementations.Any(member => member.Name == "Name" && member.ContainingType.Is(Known.Saveable)));
        if (property is null)
        {
            return type.Name;
        }

        return property.Declarations().FirstOrDefault() is PropertyDeclarationSyntax { ExpressionBody.Expression: { } name }
            && compilation.ContainsSyntaxTree(name.SyntaxTree)
            ? compilation.GetSemanticModel(name.SyntaxTree).GetConstantValue(name).Value as string
            : null;
    }
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SparkMl.Generators;

/// <summary>Completes each stage, model and task from its declaration, and lists those of an assembly in a catalog.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class StageGenerator : IIncrementalGenerator
{
    /// <inheritdoc />
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<TypeFacts> types = context.SyntaxProvider
            .CreateSyntaxProvider(static (node, _) => MayMatter(node), Examine)
            .Where(static facts => facts is not null)!;
        context.RegisterSourceOutput(types, static (output, facts) =>
        {
            if (facts.Problem is not null)
            {
                output.ReportDiagnostic(facts.Problem);
            }

            if (facts.Members is not null)
            {
                output.AddSource($"{facts.TypeName.Replace("global::", "").Replace('<', '{').Replace('>', '}')}.g.cs", facts.Members);
            }
        });

        IncrementalValueProvider<string> catalog = context.CompilationProvider.Select(static (all, _) => CatalogSource.NameIn(all));
        context.RegisterSourceOutput(
            types.Collect().Combine(catalog), static (output, all) => CatalogSource.Add(output, all.Right, all.Left));
    }

    private static bool MayMatter(SyntaxNode node) => node is InterfaceDeclarationSyntax or TypeDeclarationSyntax { BaseList: not null };

    private static TypeFacts? Examine(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        // A type in several parts is examined once.
        if (context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation) is not INamedTypeSymbol type
            || type.Declarations().First(MayMatter) != context.Node)
        {
            return null;
        }

        Compilation compilation = context.SemanticModel.Compilation;
        var facts = new TypeFacts(type.FullName());
        if (type.TypeKind == TypeKind.Interface)
        {
            return facts with { Summaries = Summaries.ForOtherAssemblies(type.Properties().Where(SharedParameters.IsShared), compilation) };
        }

        if (type.Is(Known.Estimator))
        {
            return EstimatorSource.Examine(type, compilation);
        }

        return type.Is(Known.Saveable) ? ExamineSaveable(type, compilation) : null;
    }

    private static TypeFacts ExamineSaveable(INamedTypeSymbol type, Compilation compilation)
    {
        IMethodSymbol? constructor = StateSource.ConstructorOf(type);
        (string[] saving, Diagnostic? problem) = constructor is null ? ([], null) : StateSource.Of(constructor);
        return new TypeFacts(type.FullName())
        {
            Members = Code.PartOf(type, [.. ModelSource.Of(type, constructor ?? Loaders.Find(type, arguments: 2)), .. saving]),
            Entry = problem is null ? Loaders.EntryFor(type, compilation) : null,
            Problem = problem,
        };
    }
}

/// <summary>What one type gives rise to. It holds no symbol, so that the compiler can tell when nothing has changed.</summary>
/// <param name="TypeName">The type's full name.</param>
internal sealed record TypeFacts(string TypeName)
{
    /// <summary>The source of its generated part.</summary>
    public string? Members { get; init; }

    public CatalogEntry? Entry { get; init; }

    /// <summary>Assembly attributes with the help texts of the parameters that it hands down.</summary>
    public string Summaries { get; init; } = "";

    public Diagnostic? Problem { get; init; }
}

/// <summary>A name in the catalog.</summary>
/// <param name="Name">A stage's name, or the one that an object is saved under.</param>
/// <param name="Code">The expression for the stage's descriptor, or for the object's loader.</param>
/// <param name="IsStage">Which of the two it is.</param>
/// <param name="InSpecs">Whether a spec can name it.</param>
internal sealed record CatalogEntry(string Name, string Code, bool IsStage = false, bool InSpecs = false);

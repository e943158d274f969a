using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>Writes an estimator's generated part: its shared parameters and, if it is marked as a stage, its name and descriptor.</summary>
internal static class EstimatorSource
{
    private const string Estimator = $"global::{Known.Estimator}";
    private const string Descriptor = $"{Known.Authoring}.StageDescriptor";
    private const string Described = $"{Known.Authoring}.IDescribedStage";

    public static TypeFacts Examine(INamedTypeSymbol type, Compilation compilation)
    {
        List<string> members = [.. SharedParameters.GeneratedIn(type).Select(SharedParameters.Declaration)];
        var facts = new TypeFacts(type.FullName())
        {
            Members = Code.PartOf(type, members),
            Summaries = type is { IsSealed: false, DeclaredAccessibility: Accessibility.Public }
                ? Summaries.ForOtherAssemblies(type.Properties().Where(DeclaredParameter.IsParameter), compilation)
                : "",
        };
        if (type.Attribute(Known.StageAttribute) is not { } attribute || attribute.FirstArgument() is not string name)
        {
            return facts;
        }

        DeclaredParameter[] parameters = DeclaredParameter.AllOf(type);
        if (FindProblem(type, parameters) is { } problem)
        {
            return facts with { Problem = problem };
        }

        var entry = new CatalogEntry(
            name, $"{type.FullName()}.{type.Name}Descriptor.Instance", IsStage: true, InSpecs: attribute.Named("InSpecs") is not false);
        members.Add($"internal const string StageName = {Code.Text(name)};");
        members.Add("/// <inheritdoc />\npublic override string Name => StageName;");
        members.Add($"static {Descriptor} {Described}.DescriptorOfType => {entry.Code};");
        members.Add($"{Descriptor} {Described}.Descriptor => {entry.Code};");
        if (!HasOwnText(type))
        {
            members.Add($"/// <inheritdoc />\npublic override string ToString() => {Known.Authoring}.StageText.Of(this);");
        }

        members.Add(DescriptorClass(type, entry, parameters, compilation));
        return facts with { Members = Code.PartOf(type, members, Described), Entry = compilation.CanName(type) ? entry : null };
    }

    // Every record gets a ToString from the compiler, unless its author writes one or a base seals its own.
    private static bool HasOwnText(INamedTypeSymbol type) => type.SelfAndBases()
        .SelectMany(one => one.GetMembers(nameof(ToString)).OfType<IMethodSymbol>())
        .Any(method => method.Parameters.IsEmpty
            && (method.IsSealed || (!method.IsImplicitlyDeclared && SymbolEqualityComparer.Default.Equals(method.ContainingType, type))));

    private static Diagnostic? FindProblem(INamedTypeSymbol type, DeclaredParameter[] parameters)
    {
        if (!type.IsPartial() || type.IsAbstract || type.SelfAndContainers().Any(one => one.IsGenericType))
        {
            return Diagnostic.Create(Problems.UnfitStage, type.Locations[0], type.Name);
        }

        if (parameters.FirstOrDefault(parameter => ParameterSource.TypeOf(parameter) is null)?.Property is not { } unfit)
        {
            return null;
        }

        Location place = unfit.Locations.Concat(type.Locations).First(one => one.IsInSource);
        return Diagnostic.Create(Problems.UnfitParameter, place, unfit.Name, unfit.Type);
    }

    // One method reads all parameters and one replaces them, since a short job pays for every method that is compiled.
    private static string DescriptorClass(
        INamedTypeSymbol type, CatalogEntry entry, DeclaredParameter[] parameters, Compilation compilation)
    {
        string stage = type.FullName();
        IEnumerable<string> descriptions = parameters.Select((one, i) => ParameterSource.Description(one, i, compilation));
        IEnumerable<string> getters = parameters.Select((one, i) => $"{i} => (({stage})stage).@{one.Property.Name},");
        IEnumerable<string> setters =
            parameters.Select((one, i) => $"{i} => ({stage})stage with {{ @{one.Property.Name} = {ParameterSource.Unboxed(one)} }},");
        return $$"""
            internal sealed class {{type.Name}}Descriptor()
                : {{Descriptor}}(StageName, typeof({{stage}}), {{Code.Flag(entry.InSpecs)}}, {{Code.Text(Summaries.Of(type, compilation))}})
            {
                public static readonly {{Descriptor}} Instance = new {{type.Name}}Descriptor();

                public override {{Estimator}} Defaults => {{Construction(type, parameters)}};

                protected override {{Known.Authoring}}.StageCatalog Catalog =>
                    new global::SparkMl.Generated.{{CatalogSource.NameIn(compilation)}}();

                protected override {{Known.Loader}}? ModelLoader =>
                    {{Loaders.OfModel(type, compilation) ?? "null"}};

                protected override {{Known.Authoring}}.Parameter[] ListParameters() => new {{Known.Authoring}}.Parameter[]
                {
                    {{Code.Lines(descriptions, 2)}}
                };

                protected override object? GetValue({{Estimator}} stage, int position) => position switch
                {
                    {{Code.Lines(getters, 2)}}
                    _ => (object?)null,
                };

                protected override {{Estimator}} WithValue({{Estimator}} stage, int position, object? value) => position switch
                {
                    {{Code.Lines(setters, 2)}}
                    _ => stage,
                };
            }
            """;
    }

    // What a constructor demands has no default, and is set afterwards like any parameter.
    private static string Construction(INamedTypeSymbol type, DeclaredParameter[] parameters)
    {
        IEnumerable<string> arguments = type.InstanceConstructors
            .Where(one => one.Parameters.Length != 1 || !SymbolEqualityComparer.Default.Equals(one.Parameters[0].Type, type))
            .Select(one => one.Parameters.Where(argument => !argument.IsOptional && !argument.IsParams).ToArray())
            .OrderBy(demanded => demanded.Length)
            .First()
            .Select(argument => $"default({argument.Type.FullName().TrimEnd('?')})!");
        IEnumerable<string> required = parameters.Where(one => one.Property.IsRequired).Select(one => $"@{one.Property.Name} = default!");
        return $"new {type.FullName()}({Code.List(arguments)}) {{ {Code.List(required)} }}";
    }
}

using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>Writes the catalog of an assembly that declares stages.</summary>
internal static class CatalogSource
{
    /// <summary>The class is named after its assembly, since friend assemblies see each other's.</summary>
    public static string NameIn(Compilation compilation) =>
        $"CatalogOf{string.Concat((compilation.AssemblyName ?? "").Where(char.IsLetterOrDigit))}";

    public static void Add(SourceProductionContext output, string className, ImmutableArray<TypeFacts> types)
    {
        string summaries = string.Concat(types.Select(type => type.Summaries));
        if (summaries.Length > 0)
        {
            output.AddSource("ParameterSummaries.g.cs", Code.Header + summaries);
        }

        if (types.Any(type => type.Members?.Contains(className) == true))
        {
            List<CatalogEntry> stages = Entries(output, types, ofStages: true);
            List<CatalogEntry> objects = Entries(output, types, ofStages: false);
            output.AddSource($"{className}.g.cs", Catalog(className, stages, objects));
        }
    }

    private static List<CatalogEntry> Entries(SourceProductionContext output, ImmutableArray<TypeFacts> types, bool ofStages)
    {
        List<CatalogEntry> entries = [];
        foreach (IGrouping<string, TypeFacts> named in types.Where(type => type.Entry?.IsStage == ofStages)
            .GroupBy(type => type.Entry!.Name)
            .OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            entries.Add(named.First().Entry!);
            foreach (TypeFacts other in named.Skip(1))
            {
                output.ReportDiagnostic(Diagnostic.Create(Problems.NameTaken, null, named.Key, named.First().TypeName, other.TypeName));
            }
        }

        return entries;
    }

    // Switches in place of tables, so that only what is asked for is ever built.
    private static string Catalog(string className, List<CatalogEntry> stages, List<CatalogEntry> objects)
    {
        static string Names(IEnumerable<CatalogEntry> entries) => Code.List(entries.Select(entry => Code.Text(entry.Name)));
        static string Arms(List<CatalogEntry> entries) =>
            Code.Lines(entries.Select(entry => $"{Code.Text(entry.Name)} => {entry.Code},"), 2);

        const string Texts = "global::System.Collections.Generic.IReadOnlyList<string>";
        return Code.Header + $$"""
            namespace SparkMl.Generated;

            internal sealed class {{className}} : {{Known.Authoring}}.StageCatalog
            {
                public override {{Texts}} StageNames => new string[] { {{Names(stages)}} };

                public override {{Texts}} SpecNames => new string[] { {{Names(stages.Where(stage => stage.InSpecs))}} };

                public override {{Known.Authoring}}.StageDescriptor? FindStage(string name) => name switch
                {
                    {{Arms(stages)}}
                    _ => null,
                };

                public override {{Known.Loader}}? FindLoader(string name) => name switch
                {
                    {{Arms(objects)}}
                    _ => null,
                };
            }

            """;
    }
}

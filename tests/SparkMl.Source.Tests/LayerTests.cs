using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SparkMl.Generators;

namespace SparkMl.Source.Tests;

public class LayerTests
{
    // What the project file adds to every source file.
    private const string GlobalUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using SparkMl.Authoring;
        namespace SparkMl.Authoring;
        """;

    private static readonly string[] Order =
        ["Errors", "Persistence", "Kernels", "Data", "Expressions", "Execution", "Scheduling", "IO", "Pipelines"];

    private static readonly SyntaxTree[] Core = Sources.Under("src/SparkMl.Core");

    [Fact]
    public void Every_folder_of_Core_has_a_place_in_the_order() => Core.Select(FolderOf).Distinct().Should().BeEquivalentTo(Order);

    [Fact]
    public void Each_folder_of_Core_uses_only_those_before_it() => Sources.ExpectNone(UsesOfLaterFolders(Core));

    [Fact]
    public void No_folder_of_Core_names_the_namespace_of_a_later_one() => Sources.ExpectNone(
    [
        .. Core.SelectMany(file => file.GetRoot().DescendantNodes().OfType<QualifiedNameSyntax>())
            .Where(name => name.Left.ToString() == "SparkMl" && Array.IndexOf(Order, name.Right.ToString()) > LayerOf(name.SyntaxTree))
            .Select(Sources.PlaceOf),
    ]);

    [Fact]
    public void Unsafe_code_stays_in_the_kernels() => Core
        .Where(file => file.GetRoot().DescendantTokens().Any(token => token.IsKind(SyntaxKind.UnsafeKeyword)))
        .Select(FolderOf)
        .Distinct()
        .Should().Equal("Kernels");

    [Theory]
    [InlineData("int Use(Table table) => table.Rows;", null)]
    [InlineData("int Use(Table table) => table.Read();", "Table.Read()")]
    [InlineData("int Use(Table table) => table.Extended();", "Table.Extended()")]
    [InlineData("int Use(Table table) => table[0];", "Table.this[int]")]
    [InlineData("Table Use() => new(\"path\");", "Table.Table(string)")]
    [InlineData("int Use() => Reader.Limit;", "Reader.Limit")]
    [InlineData("List<Reader>? Use() => null;", "Reader")]
    public void A_member_counts_as_the_folder_of_the_piece_that_declares_it(string member, string? expected)
    {
        SyntaxTree later = Sources.Parse("IO/Reader.cs", """
            partial class Table { public Table(string path) { } public int Read() => Rows; public int this[int row] => row; }
            class Reader { public const int Limit = 1; }
            static class Extensions { public static int Extended(this Table table) => 0; }
            """);
        SyntaxTree earlier = Sources.Parse("Data/Table.cs", $$"""
            partial class Table { public int Rows => 0; }
            class User { {{member}} }
            """);

        List<string> found = UsesOfLaterFolders([later, earlier]);

        if (expected is null)
        {
            found.Should().BeEmpty();
        }
        else
        {
            found.Should().Contain($"Data/Table.cs:2 uses {expected} of IO");
        }
    }

    private static List<string> UsesOfLaterFolders(SyntaxTree[] files)
    {
        Compilation compilation = Compile(files);
        List<string> found = [];
        foreach (SyntaxTree file in files)
        {
            SemanticModel model = compilation.GetSemanticModel(file);

            // A name that does not bind would pass unseen.
            model.GetDiagnostics().Where(IsError).Should().BeEmpty();
            foreach (SyntaxNode node in file.GetRoot().DescendantNodes().Where(MayReferToMember))
            {
                ISymbol? used = model.GetSymbolInfo(node).Symbol;
                if (used is not (null or INamespaceSymbol) && LayerOf(used) > LayerOf(file))
                {
                    found.Add($"{Sources.PlaceOf(node)} uses {used} of {Order[LayerOf(used)]}");
                }
            }
        }

        return found;
    }

    private static bool MayReferToMember(SyntaxNode node) =>
        node is SimpleNameSyntax or BaseObjectCreationExpressionSyntax or ElementAccessExpressionSyntax or ConstructorInitializerSyntax;

    // The body of an imported native function is left to a generator of the SDK, which does not run here.
    private static bool IsError(Diagnostic diagnostic) => diagnostic is { Severity: DiagnosticSeverity.Error, Id: not "CS8795" };

    // A partial type lies where its earliest piece does, and a generated member where its type does. Other assemblies come first.
    private static int LayerOf(ISymbol symbol) => symbol.OriginalDefinition.Locations
        .Where(location => location.IsInSource)
        .Select(location => LayerOf(location.SourceTree!))
        .Where(layer => layer >= 0)
        .DefaultIfEmpty(symbol.ContainingType is { } type ? LayerOf(type) : -1)
        .Min();

    private static int LayerOf(SyntaxTree file) => Array.IndexOf(Order, FolderOf(file));

    private static string FolderOf(SyntaxTree file) => file.FilePath.Split('/')[0];

    private static Compilation Compile(SyntaxTree[] files)
    {
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
            .WithSpecificDiagnosticOptions([new("SPARKML001", ReportDiagnostic.Suppress)]);
        var written = CSharpCompilation.Create(
            "SparkMl.Core",
            [.. files, Sources.Parse("", GlobalUsings)],
            assemblies.Select(path => MetadataReference.CreateFromFile(path)),
            options);
        CSharpGeneratorDriver.Create(new StageGenerator()).RunGeneratorsAndUpdateCompilation(written, out Compilation whole, out _);
        return whole;
    }
}

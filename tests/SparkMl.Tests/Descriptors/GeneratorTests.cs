using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SparkMl.Generators;

namespace SparkMl.Tests;

/// <summary>Runs the generator on declarations that the library has none of, in a project without docs or nullable types.</summary>
public class GeneratorTests
{
    private const string Imports = "using System; using System.Collections.Generic; using SparkMl; using SparkMl.Authoring;\n";

    private const string Members = """
        protected override IEnumerable<Field> OutputFields(Schema input) => [];
        protected override Transformer Train(Frame data, Job job) => null;
        """;

    [Fact]
    public void A_nested_stage_with_positional_and_required_parameters_is_described()
    {
        (Compilation compiled, Diagnostic[] problems) = Generate($$"""
            public static partial class Outer
            {
                /// <summary>Says "hello".</summary>
                /// <param name="Size">How <c>large</c> it is.</param>
                [Stage("odd")]
                public sealed partial record Odd([property: AtLeast(2)] int Size) : Estimator<Transformer>
                {
                    public required DayOfWeek Day { get; init; }
                    public IReadOnlyList<IClassifier> Judges { get; init; } = [];
                    [NotAParameter] public Uri Place { get; init; }
                    {{Members}}
                }
            }
            """);

        problems.Should().BeEmpty();
        using var image = new MemoryStream();
        compiled.Emit(image).Success.Should().BeTrue();
        var stage = (IStage)Activator.CreateInstance(Assembly.Load(image.ToArray()).GetType("Outer+Odd")!, 1)!;
        StageDescriptor descriptor = StageDescriptor.Of(stage)!;
        descriptor.Summary.Should().Be("Says \"hello\".");
        descriptor["size"].Summary.Should().Be("How large it is.");
        descriptor.ToJson(descriptor["day"].Set(stage, "FRIDAY")).ToJsonString().Should().Be("""{"size":1,"day":"friday"}""");
        stage.Invoking(descriptor.Check).Should().Throw<ParameterException>().WithMessage("size must be at least 2, not 1.");
        descriptor.Children[0].Set(stage, new IStage[] { new NaiveBayes() }).Children().Should().Equal(new NaiveBayes());
        descriptor.Children[0].Invoking(judges => judges.Set(stage, new IStage[] { new Pca() })).Should().Throw<ParameterException>();
    }

    [Theory]
    [InlineData("SPARKML101", """[Stage("a")] record A : Estimator<Transformer> { @ }""")]
    [InlineData("SPARKML101", """[Stage("a")] partial record A<T> : Estimator<Transformer> { @ }""")]
    [InlineData("SPARKML102", """[Stage("a")] partial record A(Uri Place) : Estimator<Transformer> { @ }""")]
    [InlineData("SPARKML103", """
        [Stage("a")] partial record A : Estimator<Transformer> { @ }
        [Stage("a")] partial record B : Estimator<Transformer> { @ }
        """)]
    public void A_mistake_in_a_declaration_is_a_compiler_error(string id, string source) =>
        Generate(source.Replace("@", Members, StringComparison.Ordinal)).Problems.Select(problem => problem.Id).Should().Contain(id);

    [Fact]
    public void Code_that_marks_no_stage_gets_nothing_generated()
    {
        (Compilation compiled, Diagnostic[] problems) =
            Generate($$"""public sealed record Old : Estimator<Transformer> { public override string Name => "old"; {{Members}} }""");

        problems.Should().BeEmpty();
        compiled.SyntaxTrees.Should().ContainSingle();
    }

    private static (Compilation Compiled, Diagnostic[] Problems) Generate(string source)
    {
        var options = new CSharpParseOptions(documentationMode: DocumentationMode.None);
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        var input = CSharpCompilation.Create(
            "Outside",
            [CSharpSyntaxTree.ParseText(Imports + source, options)],
            assemblies.Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));
        CSharpGeneratorDriver.Create([new StageGenerator().AsSourceGenerator()], parseOptions: options)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out var reported);
        return (output, [.. reported, .. output.GetDiagnostics().Where(one => one.Severity >= DiagnosticSeverity.Warning)]);
    }
}

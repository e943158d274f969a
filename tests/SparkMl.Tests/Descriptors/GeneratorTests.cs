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

    [Fact]
    public void A_partial_task_is_saved_by_its_constructor_and_properties()
    {
        (Compilation compiled, Diagnostic[] problems) = Generate("""
            public sealed record Range(double Low, long? High) { public DayOfWeek Day { get; init; } }

            public sealed partial class Work(
                string name, string absent, Range[] ranges, (int, int)[] pairs, int[][] rows, ClassList classes)
                : SparkMl.Persistence.ISaveable
            {
                public List<float> Seen { get; set; } = [];

                public IReadOnlyList<string> Words { get; init; } = [];

                public float Rate { get; init; }

                public static Work Example() =>
                    new("a", null, [new(double.NaN, null), new(0.1, 7) { Day = DayOfWeek.Friday }], [(1, 2)], [[], [3]], new(["x", "y"]))
                    {
                        Seen = [4, 5],
                        Words = ["p", "q"],
                        Rate = 0.1f,
                    };

                public override string ToString() => string.Join(
                    "|", name, absent is null, double.IsNaN(ranges[0].Low), ranges[0].High is null, ranges[1].Low == 0.1, ranges[1].High,
                    ranges[1].Day, pairs[0], rows[0].Length, rows[1][0], classes.Names[1], string.Join("+", Seen), Words[1], Rate == 0.1f);
            }
            """);

        problems.Should().BeEmpty();
        using var image = new MemoryStream();
        compiled.Emit(image).Success.Should().BeTrue();
        Type work = Assembly.Load(image.ToArray()).GetType("Work")!;
        var load = work.GetMethod("Load", BindingFlags.Static | BindingFlags.NonPublic)!.CreateDelegate<Func<StateReader, ISaveable>>();
        using var file = new MemoryStream();
        Archive.Write((ISaveable)work.GetMethod("Example")!.Invoke(null, null)!, file);
        file.Position = 0;
        Archive.Read<ISaveable>(file, Registry.BuiltIn.With("Work", load)).ToString()
            .Should().Be("a|True|True|True|True|7|Friday|(1, 2)|0|3|y|4+5|q|True");
    }

    [Theory]
    [InlineData("SPARKML101", """[Stage("a")] record A : Estimator<Transformer> { @ }""")]
    [InlineData("SPARKML101", """[Stage("a")] partial record A<T> : Estimator<Transformer> { @ }""")]
    [InlineData("SPARKML102", """[Stage("a")] partial record A(Uri Place) : Estimator<Transformer> { @ }""")]
    [InlineData("SPARKML103", """
        [Stage("a")] partial record A : Estimator<Transformer> { @ }
        [Stage("a")] partial record B : Estimator<Transformer> { @ }
        """)]
    [InlineData("SPARKML104", "partial record A(Uri Place) : SparkMl.Persistence.ISaveable;")]
    [InlineData("SPARKML104", "partial class A : SparkMl.Persistence.ISaveable { public double Sum; }")]
    [InlineData("SPARKML104", "partial class A : SparkMl.Persistence.ISaveable { public A(int size) { } }")]
    [InlineData("SPARKML104", "sealed record Link(Link Next); partial record A(Link First) : SparkMl.Persistence.ISaveable;")]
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

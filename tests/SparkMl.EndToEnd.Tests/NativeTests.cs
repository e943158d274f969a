using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed class NativeTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [NativeFact]
    public void A_native_program_loads_a_model_and_scores_a_row_without_trim_warnings()
    {
        string data = _folder.Write(
            "in.csv", $"x,kind,label\n{string.Concat(Enumerable.Range(0, 60).Select(i => $"{i},k{i % 2},{(i < 30 ? "low" : "high")}\n"))}");
        string[] computed = ["--with", "root=sqrt(x)", "--with", "isOdd=regexp_extract(kind, '([0-9])', 1) = 1"];
        string[] stages = ["--stage", "pca:k=2", "vote", "--member", "knn", "boost", "mlp"];
        Sparkml(["fit", "--data", data, .. computed, .. stages, "--model", _folder.PathOf("m")]).Succeeded();

        Run(
            Repository,
            "dotnet",
            "publish",
            "samples/NativeScore",
            "--output",
            _folder.PathOf("out"),
            "--artifacts-path",
            _folder.PathOf("build"),
            "-p:RunAnalyzers=false", "-p:UseSharedCompilation=false").Succeeded().Output.Should().NotContain("warning IL");

        Directory.GetFiles(_folder.PathOf("out"), "*.dll").Should().BeEmpty();
        Run(_folder.Root, _folder.PathOf("out/NativeScore"), "m", "x=55", "kind=k1").Lines.Should().Equal("high");
        Run(_folder.Root, _folder.PathOf("out/NativeScore"), "--typed").Lines.Should().Equal("Order 1001: Kept", "Order 1002: Returned");
    }
}

/// <summary>A slow test that is also skipped without a C compiler on the path, which Native AOT links with.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NativeFactAttribute : FactAttribute
{
    public NativeFactAttribute() => Skip = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, "clang")) || File.Exists(Path.Combine(folder, "gcc")))
        ? SlowFactAttribute.SkipReason
        : "Neither clang nor gcc is installed.";
}

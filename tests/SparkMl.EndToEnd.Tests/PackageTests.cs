using System.Text.RegularExpressions;

namespace SparkMl.EndToEnd.Tests;

/// <summary>Packs the product, and sets up a folder outside the checkout that sees those packages and their dependencies alone.</summary>
public sealed class PackedProduct : IDisposable
{
    // A version that no cache can already hold.
    public static readonly string Version = $"0.0.1-test{Guid.NewGuid():N}";

    public PackedProduct()
    {
        Shell.Run(
            Shell.Repository, "dotnet", "pack", "src/SparkMl.Packages.slnf", "--output", Folder.PathOf("feed"),
            "--artifacts-path",
            Folder.PathOf("build"),
            $"-p:Version={Version}",
            "-p:RunAnalyzers=false",
            "-p:UseSharedCompilation=false").Succeeded();
        Folder.Write("user/nuget.config", $"""
            <configuration>
              <config><add key="globalPackagesFolder" value="../cache" /></config>
              <packageSources>
                <clear />
                <add key="packed" value="../feed" />
                <add key="dependencies" value="{Shell.Metadata("NuGetCache")}" />
              </packageSources>
            </configuration>
            """);
        Folder.Write("user/train.csv", StripedImages.Header + StripedImages.Rows(83));
        Folder.Write("user/test.csv", StripedImages.Header + StripedImages.Rows(21));
    }

    internal TempFolder Folder { get; } = new();

    public void Dispose() => Folder.Dispose();

    internal Exit Run(string program, params string[] args) => Shell.Run(Folder.PathOf("user"), program, args).Succeeded();
}

public partial class PackageTests(PackedProduct product) : IClassFixture<PackedProduct>
{
    [Fact]
    public void The_readme_example_runs_on_the_packages_alone()
    {
        product.Folder.Write(
            "user/Program.cs", CSharpBlock().Match(File.ReadAllText(Path.Combine(Shell.Repository, "README.md"))).Groups[1].Value);
        product.Folder.Write("user/User.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <UseSharedCompilation>false</UseSharedCompilation>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="SparkMl.Algorithms" Version="{PackedProduct.Version}" /></ItemGroup>
            </Project>
            """);

        product.Run("dotnet", "run").Output.Should().Contain("accuracy 1.0000 (21 of 21)");
        PipelineModel.Load(product.Folder.PathOf("user/digits.sparkml")).Stages.Should().HaveCount(3);
    }

    [Fact]
    public void The_tool_installs_and_runs()
    {
        string tools = product.Folder.PathOf("tools");
        product.Run("dotnet", "tool", "install", "SparkMl.Cli", "--version", PackedProduct.Version, "--tool-path", tools);

        product.Run(Path.Combine(tools, "sparkml"), "fit", "--data", "train.csv", "--stage", "pca:k=9", "knn", "--model", "tool.sparkml");
        product.Run(Path.Combine(tools, "sparkml"), "evaluate", "--data", "test.csv", "--model", "tool.sparkml").Output.Should()
            .Contain("(21 of 21)");
    }

    [GeneratedRegex("```csharp\r?\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CSharpBlock();
}

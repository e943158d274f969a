using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SparkMl.Source.Tests;

/// <summary>The source files of the product.</summary>
internal static class Sources
{
    private static readonly string Repository = typeof(Sources).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(attribute => attribute.Key == "Repository").Value!;

    /// <summary>Parses the files below a folder of the repository. Their paths are relative to it, with forward slashes.</summary>
    public static SyntaxTree[] Under(string folder)
    {
        string root = Path.GetFullPath(Path.Combine(Repository, folder));
        return
        [
            .. Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(file => Parse(Path.GetRelativePath(root, file).Replace('\\', '/'), File.ReadAllText(file))),
        ];
    }

    public static SyntaxTree Parse(string path, string text) => CSharpSyntaxTree.ParseText(text, path: path);

    /// <summary>Fails with every finding on a line of its own.</summary>
    public static void ExpectNone(List<string> findings) => Assert.True(findings.Count == 0, string.Join('\n', findings));

    public static string PlaceOf(SyntaxNode node) =>
        $"{node.SyntaxTree.FilePath}:{node.GetLocation().GetLineSpan().StartLinePosition.Line + 1}";
}

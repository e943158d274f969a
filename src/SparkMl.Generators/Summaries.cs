using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SparkMl.Generators;

/// <summary>Turns XML comments into help texts. It reads the comments' own text, since a project need not compile its docs.</summary>
internal static class Summaries
{
    /// <summary>The summary of a stage or a parameter, or empty.</summary>
    public static string Of(ISymbol symbol, Compilation compilation)
    {
        if (symbol.DeclaringSyntaxReferences.IsEmpty)
        {
            return Recorded(symbol) ?? Inherited(symbol, compilation);
        }

        if (symbol.Declarations().First() is ParameterSyntax)
        {
            return Plain(Comment(symbol.ContainingType, "param").FirstOrDefault(one => (string?)one.Attribute("name") == symbol.Name));
        }

        if (Comment(symbol, "summary").FirstOrDefault() is { } summary)
        {
            return Plain(summary);
        }

        string? source = (string?)Comment(symbol, "inheritdoc").FirstOrDefault()?.Attribute("cref");
        return source is not null && Find(source, compilation) is { } other && other.Name == symbol.Name
            && !SymbolEqualityComparer.Default.Equals(other, symbol)
            ? Plain(Comment(other, "summary").FirstOrDefault())
            : Inherited(symbol, compilation);
    }

    /// <summary>The compiler does not read a referenced assembly's comments, so those of inheritable parameters go into it.</summary>
    public static string ForOtherAssemblies(IEnumerable<IPropertySymbol> properties, Compilation compilation) => string.Concat(
        properties.Select(property =>
            $"[assembly: global::{Known.ParameterSummaryAttribute}({Code.Text(Id(property))}, {Code.Text(Of(property, compilation))})]\n"));

    private static string Id(ISymbol symbol) => symbol.OriginalDefinition.GetDocumentationCommentId() ?? symbol.Name;

    private static string? Recorded(ISymbol symbol) => symbol.ContainingAssembly.Attributes(Known.ParameterSummaryAttribute)
        .Where(attribute => (string?)attribute.FirstArgument() == Id(symbol))
        .Select(attribute => (string?)attribute.ConstructorArguments[1].Value)
        .FirstOrDefault();

    private static string Inherited(ISymbol symbol, Compilation compilation) => symbol is not IPropertySymbol ? "" : symbol.ContainingType
        .AllInterfaces.SelectMany(contract => contract.GetMembers(symbol.Name))
        .Select(member => Of(member, compilation))
        .FirstOrDefault(text => text.Length > 0) ?? "";

    private static ISymbol? Find(string reference, Compilation compilation)
    {
        string[] names = reference.Split('.');
        return names.Length < 2 ? null : compilation.GetSymbolsWithName(names[names.Length - 2], SymbolFilter.Type)
            .OfType<ITypeSymbol>()
            .SelectMany(type => type.GetMembers(names[names.Length - 1]))
            .FirstOrDefault();
    }

    private static IEnumerable<XElement> Comment(ISymbol symbol, string tag)
    {
        IEnumerable<string> lines = symbol.Declarations()
            .SelectMany(node => node.GetLeadingTrivia().ToFullString().Split('\n'))
            .Select(line => line.Trim())
            .Where(line => line.StartsWith("///", StringComparison.Ordinal));
        try
        {
            return XElement.Parse($"<doc>{string.Join(" ", lines.Select(line => line.Substring(3)))}</doc>", LoadOptions.PreserveWhitespace)
                .Elements(tag);
        }
        catch (XmlException)
        {
            // The compiler reports malformed comments, to those who want to know.
            return [];
        }
    }

    private static string Plain(XElement? element) => element is null ? "" : Regex.Replace(Flatten(element), @"\s+", " ").Trim();

    private static string Flatten(XNode node) => node switch
    {
        XText text => text.Value,
        XElement { IsEmpty: true } reference => reference.FirstAttribute?.Value.Split('.').Last() ?? "",
        XElement element => string.Concat(element.Nodes().Select(Flatten)),
        _ => "",
    };
}

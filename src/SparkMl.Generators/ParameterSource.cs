using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SparkMl.Generators;

/// <summary>Writes the code that describes, reads and replaces one parameter.</summary>
internal static class ParameterSource
{
    private const string Types = $"{Known.Authoring}.ParameterType";

    /// <summary>The expression for its <c>ParameterType</c>, or null if there is none for it.</summary>
    public static string? TypeOf(DeclaredParameter parameter)
    {
        if (parameter.ItemType is { } item)
        {
            char between = parameter.Property.Attribute(Known.ParameterAttribute)?.Named("Separator") as char? ?? '/';
            string separator = SymbolDisplay.FormatLiteral(between, quote: true);
            return item.SpecialType switch
            {
                SpecialType.System_Int32 => $"{Types}.WholeNumbers({separator})",
                SpecialType.System_Double => $"{Types}.Numbers({separator})",
                SpecialType.System_String => $"{Types}.Texts({separator})",
                _ => item.Is(Known.Stage) ? $"{Types}.Stages()" : null,
            };
        }

        ITypeSymbol type = parameter.ValueType;
        return type.SpecialType switch
        {
            SpecialType.System_Int32 => $"{Types}.WholeNumber()",
            SpecialType.System_Int64 => $"{Types}.LongWholeNumber()",
            SpecialType.System_Double => $"{Types}.Number()",
            SpecialType.System_Boolean => $"{Types}.Flag()",
            SpecialType.System_String => $"{Types}.Text()",
            _ when type.TypeKind == TypeKind.Enum => Choice(type),
            _ when type.Is(Known.Stage) => $"{Types}.Stage()",
            _ when type.IsReferenceType && type.Is(Known.Saveable) => Plugin(type),
            _ => null,
        };
    }

    /// <summary>The expression for its <c>Parameter</c>, inside the descriptor.</summary>
    public static string Description(DeclaredParameter parameter, int position, Compilation compilation)
    {
        List<string> details = [];
        if (parameter.IsNullable)
        {
            details.Add("IsNullable = true");
        }

        if (parameter.Attributes(Known.LimitAttribute) is { Length: > 0 } limits)
        {
            details.Add($"Limits = new global::{Known.LimitAttribute}[] {{ {Code.List(limits.Select(Code.New))} }}");
        }

        if (parameter.Attributes(Known.RoleAttribute).FirstOrDefault() is { } role)
        {
            details.Add($"Role = {Code.Constant(role.ConstructorArguments[0])}");
        }

        if (parameter.Attributes(Known.DecisionAttribute).Length > 0)
        {
            details.Add("IsDecision = true");
        }

        if (parameter.Attributes(Known.SavedIfSetAttribute).FirstOrDefault() is { } optional)
        {
            details.Add($"SavedIfSet = {Code.Text(optional.FirstArgument() as string ?? parameter.Key)}");
        }

        string summary = Code.Text(Summaries.Of(parameter.Property, compilation));
        return $"new(this, {position}, {Code.Text(parameter.Key)}, {TypeOf(parameter)}, {summary}) {{ {Code.List(details)} }},";
    }

    /// <summary>The expression that gives the object <c>value</c> the parameter's type.</summary>
    public static string Unboxed(DeclaredParameter parameter) => parameter.ItemType is { } item && item.Is(Known.Stage)
        ? $"global::System.Linq.Enumerable.ToArray(global::System.Linq.Enumerable.Cast<{item.FullName()}>(" +
            "(global::System.Collections.IEnumerable)value!))"
        : $"({parameter.Property.Type.FullName()})value!";

    private static string Choice(ITypeSymbol type)
    {
        IFieldSymbol[] members = [.. type.GetMembers().OfType<IFieldSymbol>().Where(member => member.HasConstantValue)];
        IEnumerable<string> names = members.Select(member =>
            Code.Text(member.Attribute(Known.ChoiceNameAttribute)?.FirstArgument() as string ?? DeclaredParameter.CamelCase(member.Name)));
        IEnumerable<string> values = members.Select(member => $"{type.FullName()}.@{member.Name}");
        return $"{Types}.Choice(new string[] {{ {Code.List(names)} }}, new object[] {{ {Code.List(values)} }})";
    }

    // A spec can name the instances that the type itself offers, such as Distance.Cosine.
    private static string Plugin(ITypeSymbol type)
    {
        IEnumerable<string> offered = type.Properties()
            .Where(property => property is { IsStatic: true, DeclaredAccessibility: Accessibility.Public }
                && SymbolEqualityComparer.Default.Equals(property.Type, type))
            .Select(property => $"{type.FullName()}.{property.Name}");
        return $"{Types}.Plugin(new {type.FullName()}[] {{ {Code.List(offered)} }})";
    }
}

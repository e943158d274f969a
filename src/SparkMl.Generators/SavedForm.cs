using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>The code that saves a value under a key, and reads it back.</summary>
/// <param name="Write">Statements.</param>
/// <param name="Read">An expression.</param>
internal sealed record SavedForm(string Write, string Read)
{
    // A record that holds itself would never end.
    private const int MaxDepth = 8;

    private const string DataState = "global::SparkMl.Persistence.DataState";
    private const string Marshal = "global::System.Runtime.InteropServices.MemoryMarshal";

    /// <summary>Null if the type has no saved form.</summary>
    /// <param name="type">The value's type.</param>
    /// <param name="name">Its key.</param>
    /// <param name="value">The expression that gives it.</param>
    /// <param name="depth">How many groups lie around it. The writer and the reader are numbered by it.</param>
    public static SavedForm? Of(ITypeSymbol type, string name, string value, int depth)
    {
        if (!type.MayBeNull())
        {
            return depth > MaxDepth ? null : OfPresent(type, Code.Text(name), value, depth);
        }

        string present = $"present{depth}_{name}";
        if (Of(type.WithoutNull(), name, present, depth) is not { } form)
        {
            return null;
        }

        return new SavedForm(
            $"if ({value} is {{ }} {present}) {{ {form.Write} }}",
            $"(reader{depth}.Has({Code.Text(name)}) ? {form.Read} : default({type.FullName()}))");
    }

    /// <summary>The expression that makes an object, given one for each of its values.</summary>
    public static string New(ITypeSymbol type, SavedValue[] values, IEnumerable<string> expressions)
    {
        ILookup<bool, string> parts = values
            .Zip(expressions, (value, code) => (IsSet: value.Symbol is IPropertySymbol, value.Symbol.Name, Code: code))
            .ToLookup(part => part.IsSet, part => part.IsSet ? $"@{part.Name} = {part.Code}" : part.Code);
        return $"new {type.FullName()}({Code.List(parts[false])}) {{ {Code.List(parts[true])} }}";
    }

    private static SavedForm? OfPresent(ITypeSymbol type, string key, string value, int depth)
    {
        string writer = $"writer{depth}";
        string reader = $"reader{depth}";
        string name = type.FullName();
        SavedForm Plain(string getter) => new($"{writer}.Add({key}, {value});", $"{reader}.{getter}({key})");
        SavedForm Data(string getter) => new($"{DataState}.Add({writer}, {key}, {value});", $"{DataState}.{getter}({reader}, {key})");
        return type switch
        {
            { SpecialType: SpecialType.System_Boolean } => Plain("GetBoolean"),
            { SpecialType: SpecialType.System_Int32 } => Plain("GetInt32"),
            { SpecialType: SpecialType.System_Int64 } => Plain("GetInt64"),
            { SpecialType: SpecialType.System_Double } => Plain("GetDouble"),
            { SpecialType: SpecialType.System_Single } =>
                new($"{writer}.Add({key}, (double){value});", $"(float){reader}.GetDouble({key})"),
            { SpecialType: SpecialType.System_String } => Plain("GetText"),
            { TypeKind: TypeKind.Enum } => new($"{writer}.Add({key}, (long){value});", $"({name}){reader}.GetInt64({key})"),
            IArrayTypeSymbol { ElementType: { SpecialType: SpecialType.System_String } text } =>
                Plain(text.MayBeNull() ? "GetNullableTexts" : "GetTexts"),
            IArrayTypeSymbol { Rank: 1 } array => OfArray(array.ElementType, key, value, depth),
            INamedTypeSymbol { TypeArguments.Length: 1 } list when list.Is("System.Collections.Generic.List") =>
                OfArray(list.TypeArguments[0], key, $"{value}.ToArray()", depth) is { } items
                    ? items with { Read = $"new {name}({items.Read})" }
                    : null,
            INamedTypeSymbol { ConstructedFrom.SpecialType: SpecialType.System_Collections_Generic_IReadOnlyList_T } list =>
                OfArray(list.TypeArguments[0], key, $"global::System.Linq.Enumerable.ToArray({value})", depth) is { } items
                    ? items with { Read = $"(({name}){items.Read}!)" }
                    : null,
            _ when type.Is("SparkMl.Execution.Broadcast") =>
                new($"{writer}.Add({key}, {value}.Id);", $"new {name}({reader}.GetInt32({key}))"),
            _ when type.Is("SparkMl.Field") => Data("GetField"),
            _ when type.Is("SparkMl.Schema") => Data("GetSchema"),
            _ when type.Is("SparkMl.ClassList") => Data("GetClasses"),
            _ when type.Is("SparkMl.NumericColumn") => Data("GetNumbers"),
            { Name: "Column" } when type.Is("SparkMl.Column") => Data("GetColumn"),
            { IsReferenceType: true } when type.Is(Known.Saveable) =>
                new($"{writer}.Add({key}, (global::{Known.Saveable}){value});", $"{reader}.GetObject<{name}>({key})"),
            _ => OfGroup(type, value, depth + 1) is { } group
                ? new(
                    $"{writer}.AddGroup({key}, writer{depth + 1} => {{ {group.Write} }});",
                    $"({reader}.GetGroup({key}) switch {{ var reader{depth + 1} => {group.Read} }})")
                : null,
        };
    }

    private static SavedForm? OfArray(ITypeSymbol item, string key, string value, int depth)
    {
        string name = item.FullName();
        if (item.SpecialType is SpecialType.System_Byte or SpecialType.System_Int32 or SpecialType.System_Int64
            or SpecialType.System_Single or SpecialType.System_Double)
        {
            return new SavedForm($"writer{depth}.AddArray<{name}>({key}, {value});", $"reader{depth}.GetArray<{name}>({key})");
        }

        if (item.IsUnmanagedType && !item.MayBeNull())
        {
            return new SavedForm(
                $"writer{depth}.AddArray<byte>({key}, {Marshal}.AsBytes(new global::System.ReadOnlySpan<{name}>({value})).ToArray());",
                $"{Marshal}.Cast<byte, {name}>(new global::System.ReadOnlySpan<byte>(reader{depth}.GetArray<byte>({key}))).ToArray()");
        }

        int inner = depth + 1;
        return Of(item, "item", $"item{inner}", inner) is { } form
            ? new SavedForm(
                $"writer{depth}.AddList({key}, {value}, (writer{inner}, item{inner}) => {{ {form.Write} }});",
                $"reader{depth}.GetList({key}, reader{inner} => {form.Read})")
            : null;
    }

    // A type that saves and reads itself, or else a record of values that have a form.
    private static SavedForm? OfGroup(ITypeSymbol type, string value, int depth)
    {
        if (type.Declares("Save") && Loaders.Find(type, arguments: 1) is { } loader)
        {
            return new SavedForm($"{value}.Save(writer{depth});", $"{type.FullName()}.{loader.Name}(reader{depth})");
        }

        if (type is not INamedTypeSymbol { IsRecord: true, IsSealed: true } record
            || record.InstanceConstructors.FirstOrDefault(SavedValue.IsPrimary) is not { } constructor)
        {
            return null;
        }

        SavedValue[] values = SavedValue.AllOf(constructor);
        SavedForm?[] forms =
            [.. values.Select(one => one.Holder is null ? null : Of(one.Type, one.Key, $"{value}.@{one.Holder.Name}", depth))];
        return forms.Contains(null)
            ? null
            : new SavedForm(string.Join(" ", forms.Select(form => form!.Write)), New(type, values, forms.Select(form => form!.Read)));
    }
}

using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>Writes the saving and loading of a partial task, result or transformer that leaves both out.</summary>
internal static class StateSource
{
    private const string Writer = "global::SparkMl.Persistence.StateWriter writer0";

    /// <summary>The constructor that the generated loader calls, or null if the type is saved by hand.</summary>
    public static IMethodSymbol? ConstructorOf(INamedTypeSymbol type)
    {
        bool isConcrete = !type.IsAbstract && !type.SelfAndContainers().Any(one => one.IsGenericType);
        if (!isConcrete || !type.IsPartial() || (Loaders.Find(type, arguments: 1) ?? Loaders.Find(type, arguments: 2)) is not null)
        {
            return null;
        }

        IMethodSymbol[] written = [.. type.InstanceConstructors.Where(one => !one.IsImplicitlyDeclared)];
        IMethodSymbol? constructor = written.Length switch
        {
            0 => type.InstanceConstructors.FirstOrDefault(one => one.Parameters.IsEmpty),
            1 => written[0],
            _ => written.FirstOrDefault(SavedValue.IsPrimary),
        };
        bool suits = type.Is(Known.StageModel)
            ? constructor?.Parameters.FirstOrDefault()?.Type.Is(Known.Stage) == true
            : type.Is(Known.Transformer) || ImplementationOfSave(type) is null or { IsAbstract: true };
        return suits && !Overrides(type, SavingMethod(type).Name) ? constructor : null;
    }

    /// <summary>The two members. If a value cannot be saved there are none, and the problem says which.</summary>
    public static (string[] Members, Diagnostic? Problem) Of(IMethodSymbol constructor)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        bool isModel = type.Is(Known.StageModel);
        SavedValue[] values = SavedValue.AllOf(constructor);

        // A transformer is immutable, so its changing fields are caches.
        if (!type.Is(Known.Transformer) && FindChangingField(type, values) is { } lost)
        {
            return Unfit(lost, type);
        }

        // A model's estimator is saved by its descriptor.
        List<string> writes = [];
        List<string> reads = isModel ? ["parameters"] : [];
        foreach (SavedValue value in values.Skip(reads.Count))
        {
            bool isKept = value.Holder is not null || SavedValue.IsPrimary(constructor);
            if (!isKept || SavedForm.Of(value.Type, value.Key, $"value_{value.Key}", depth: 0) is not { } form)
            {
                return Unfit(value.Symbol, type);
            }

            writes.Add($"var value_{value.Key} = @{(value.Holder ?? value.Symbol).Name}; {form.Write}");
            reads.Add(form.Read);
        }

        (string modifiers, string save) = SavingMethod(type);
        string estimator = isModel ? $"{values[0].Type.FullName()} parameters, " : "";
        string[] members =
        [
            $"/// <inheritdoc />\n{modifiers} void {save}({Writer})\n{{\n    {Code.Lines(writes, 1)}\n}}",
            $"internal static {type.FullName()} Load({estimator}global::{Known.StateReader} reader0) =>\n" +
                $"    {SavedForm.New(type, values, reads)};",
        ];
        return (members, null);
    }

    private static (string Modifiers, string Name) SavingMethod(INamedTypeSymbol type) => type switch
    {
        _ when type.Is(Known.StageModel) => ("protected override", "SaveLearned"),
        _ when type.Is(Known.Transformer) => ("protected override", "SaveState"),
        _ => (ImplementationOfSave(type) is null ? "public" : "public override", "Save"),
    };

    private static bool Overrides(INamedTypeSymbol type, string method) =>
        type.SelfAndBases().SelectMany(one => one.GetMembers(method)).Any(member => member is { IsOverride: true, IsAbstract: false });

    private static ISymbol? ImplementationOfSave(INamedTypeSymbol type) => type.AllInterfaces
        .Where(contract => contract.ToDisplayString() == Known.Saveable)
        .SelectMany(contract => contract.GetMembers("Save"))
        .Select(type.FindImplementationForInterfaceMember)
        .FirstOrDefault();

    private static IFieldSymbol? FindChangingField(INamedTypeSymbol type, SavedValue[] saved) => type.GetMembers()
        .OfType<IFieldSymbol>()
        .Where(field => field is { IsStatic: false, IsReadOnly: false, IsImplicitlyDeclared: false })
        .FirstOrDefault(field => !saved.Any(value => SymbolEqualityComparer.Default.Equals(value.Holder, field)));

    private static (string[], Diagnostic) Unfit(ISymbol value, INamedTypeSymbol type)
    {
        Location place = value.Locations.Concat(type.Locations).First(one => one.IsInSource);
        return ([], Diagnostic.Create(Problems.UnfitState, place, value.Name, type.Name));
    }
}

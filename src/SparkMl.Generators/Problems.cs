using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>The mistakes in a declaration that the generator reports.</summary>
internal static class Problems
{
    public static readonly DiagnosticDescriptor UnfitStage = Error(
        "SPARKML101", "A stage must be a partial record", "The stage '{0}' must be a partial record that is neither abstract nor generic");

    public static readonly DiagnosticDescriptor UnfitParameter = Error(
        "SPARKML102",
        "A parameter's type cannot be saved",
        "The parameter '{0}' is a {1}, but must be an int, long, double, bool, string, enum, stage or ISaveable, or an IReadOnlyList of " +
        "int, double, string or stages. To leave it out of specs and files, mark it [NotAParameter].");

    public static readonly DiagnosticDescriptor NameTaken = Error(
        "SPARKML103", "Two types are saved under one name", "The name '{0}' is used by both {1} and {2}, so one could not be loaded");

    public static readonly DiagnosticDescriptor UnfitState = Error(
        "SPARKML104",
        "A value cannot be saved",
        "'{0}' would be lost when {1} is saved: it is not kept from the constructor, or its type has no saved form. " +
        "Give {1} a static Load of its own, and the method that saves it.");

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "SparkMl", DiagnosticSeverity.Error, isEnabledByDefault: true);
}

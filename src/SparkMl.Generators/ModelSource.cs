using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>Writes a model's generated part: its parameters, in the type that its loader takes.</summary>
internal static class ModelSource
{
    /// <param name="model">Any type that is saved.</param>
    /// <param name="loader">Its <c>Load</c> that takes the estimator, or the constructor that a generated one calls.</param>
    public static List<string> Of(INamedTypeSymbol model, IMethodSymbol? loader)
    {
        if (!model.Is(Known.StageModel) || !model.IsPartial() || loader is null)
        {
            return [];
        }

        List<string> members = [];
        if (!model.Declares("Parameters"))
        {
            string estimator = loader.Parameters[0].Type.FullName();
            members.Add($"/// <summary>What it was fitted with.</summary>\npublic {estimator} Parameters => ({estimator})Settings;");
        }

        // A list of public API names these two on each model, and must not change when a model comes to inherit them.
        if (!model.Declares("Name"))
        {
            members.Add("/// <inheritdoc />\npublic override string Name => base.Name;");
        }

        if (!model.Declares("Describe"))
        {
            members.Add("/// <inheritdoc />\npublic override global::System.Text.Json.Nodes.JsonObject Describe() => base.Describe();");
        }

        return members;
    }
}

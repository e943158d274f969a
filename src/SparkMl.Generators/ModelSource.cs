using Microsoft.CodeAnalysis;

namespace SparkMl.Generators;

/// <summary>Writes a model's generated part: its parameters, in the type that its loader takes.</summary>
internal static class ModelSource
{
    public static string? Of(INamedTypeSymbol model)
    {
        if (!model.Is(Known.StageModel) || !model.IsPartial() || Loaders.Find(model, arguments: 2) is not { } loader)
        {
            return null;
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

        return Code.PartOf(model, members);
    }
}

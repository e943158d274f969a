using System.Text.Json;
using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Describes a saved model that cannot be loaded whole. The parts that do load describe themselves.</summary>
internal sealed class SavedOutline
{
    /// <summary>The names that the registry lacks.</summary>
    public SortedSet<string> Unknown { get; } = new(StringComparer.Ordinal);

    /// <summary>The warnings that fitting gave.</summary>
    public SortedSet<string> Warnings { get; } = new(StringComparer.Ordinal);

    /// <summary>Describes an object that is not registered, or holds one that is not.</summary>
    public JsonObject OfUnloadable(StateReader envelope)
    {
        string name = envelope.GetText("name");
        var json = new JsonObject { ["name"] = name };
        if (!envelope.IsRegistered)
        {
            json["unknown"] = true;
            Unknown.Add(name);
        }

        if (envelope.Has("training"))
        {
            Warnings.UnionWith(envelope.GetGroup("training").GetTexts("warnings"));
        }

        AddState(json, envelope.GetGroup("state"));
        return json;
    }

    private static bool IsEnvelope(JsonElement value) => value.ValueKind == JsonValueKind.Object
        && value.TryGetProperty("name", out JsonElement name) && name.ValueKind == JsonValueKind.String
        && value.TryGetProperty("state", out JsonElement state) && state.ValueKind == JsonValueKind.Object;

    // A list of objects is saved as groups with one object each, as in [{"stage": ...}].
    private static JsonElement Unwrap(JsonElement item)
    {
        if (item.ValueKind != JsonValueKind.Object || item.GetPropertyCount() != 1)
        {
            return item;
        }

        JsonElement only = item.EnumerateObject().First().Value;
        return IsEnvelope(only) ? only : item;
    }

    private static bool HoldsObjects(JsonElement value) =>
        IsEnvelope(value) || (value.ValueKind == JsonValueKind.Array && value.EnumerateArray().Any(item => IsEnvelope(Unwrap(item))));

    // A stage may keep its parameters in a group of that name. If it does not, all but the stages inside it count as parameters.
    private void AddState(JsonObject json, StateReader state)
    {
        bool hasGroup = state.Json.TryGetProperty("parameters", out JsonElement group) && group.ValueKind == JsonValueKind.Object;
        JsonObject parameters = hasGroup ? OfGroup(group, state) : [];
        json["parameters"] = parameters;
        foreach (JsonProperty saved in state.Json.EnumerateObject())
        {
            if (!hasGroup && !HoldsObjects(saved.Value))
            {
                parameters[saved.Name] = Of(saved.Value, state);
            }
            else if (saved.Name is not ("name" or "unknown" or "parameters"))
            {
                json[saved.Name] = Of(saved.Value, state);
            }
        }
    }

    private JsonNode? Of(JsonElement value, StateReader state) => value.ValueKind switch
    {
        JsonValueKind.Object when IsEnvelope(value) => OfObject(state.At(value)),
        JsonValueKind.Object => OfGroup(value, state),
        JsonValueKind.Array => new JsonArray([.. value.EnumerateArray().Select(item => Of(Unwrap(item), state))]),
        JsonValueKind.String => JsonValue.Create(value.GetString()),
        _ => JsonValue.Create(value.Clone()),
    };

    private JsonObject OfGroup(JsonElement group, StateReader state)
    {
        var json = new JsonObject();
        foreach (JsonProperty saved in group.EnumerateObject())
        {
            json[saved.Name] = Of(saved.Value, state);
        }

        return json;
    }

    private JsonNode OfObject(StateReader envelope)
    {
        switch (envelope.LoadIfRegistered<ISaveable>())
        {
            case Transformer model:
                Warnings.UnionWith(model.Warnings);
                return model.Describe();
            case { } other:
                return JsonValue.Create(other.Name);
            default:
                return OfUnloadable(envelope);
        }
    }
}

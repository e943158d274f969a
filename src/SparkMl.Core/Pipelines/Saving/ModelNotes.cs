using System.Text.Json;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Lets a model carry its owner's notes, such as the data or the commit that it came from.</summary>
public static class ModelNotes
{
    private const string SavedName = "notes";

    /// <summary>The same model with one of its <see cref="Transformer.Notes" /> set. The original stays as it is.</summary>
    /// <param name="model">Any model.</param>
    /// <param name="name">The note's name, in which case matters.</param>
    /// <param name="text">Its text, or null to remove it.</param>
    public static TModel WithNote<TModel>(this TModel model, string name, string? text)
        where TModel : Transformer
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        var notes = new Dictionary<string, string>(model.Notes);
        if (text is null)
        {
            notes.Remove(name);
        }
        else
        {
            notes[name] = text;
        }

        return (TModel)model.WithNotes(notes);
    }

    internal static void Save(IReadOnlyDictionary<string, string> notes, StateWriter envelope)
    {
        if (notes.Count == 0)
        {
            return;
        }

        envelope.AddGroup(SavedName, group =>
        {
            foreach ((string name, string text) in notes)
            {
                group.Add(name, text);
            }
        });
    }

    /// <summary>Null if the model has none.</summary>
    internal static Dictionary<string, string>? Load(StateReader envelope)
    {
        if (!envelope.Has(SavedName))
        {
            return null;
        }

        StateReader group = envelope.GetGroup(SavedName);
        Dictionary<string, string> notes = [];
        foreach (JsonProperty note in group.Json.EnumerateObject())
        {
            notes[note.Name] = note.Value.ValueKind == JsonValueKind.String
                ? note.Value.GetString()!
                : throw group.Error($"the note {Display.Quote(note.Name)} is not text.");
        }

        return notes;
    }
}

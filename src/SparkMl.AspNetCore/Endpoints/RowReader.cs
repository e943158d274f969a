using System.Text.Json;

namespace SparkMl.AspNetCore;

/// <summary>Matches the fields of a JSON object to a model's inputs, so that no misspelled name passes for a missing value.</summary>
internal sealed class RowReader
{
    private const int MostInputsOnStack = 1024;

    private readonly Schema _inputs;
    private readonly HashSet<string> _unused;

    public RowReader(PipelineModel model)
    {
        _inputs = model.Inputs;
        Transformer[] stages = [.. PipelineModel.Flatten(model)];
        IEnumerable<string> leftOut = stages.OfType<IColumnChooser>().SelectMany(chooser => chooser.UnusedColumns);
        IEnumerable<string> labels = model.Outputs.Select(output => output.Target).OfType<string>();
        _unused = [.. leftOut.Concat(labels).Except(_inputs.Names)];
    }

    /// <summary>The columns of the training rows that scoring does not need. A row may always hold them.</summary>
    public IEnumerable<string> UnusedColumns => _unused;

    /// <exception cref="RefusedRequestException">An input is absent or of the wrong type, or a field is unknown.</exception>
    public void Read(JsonElement row, RowBuffer buffer, bool allowsAbsent)
    {
        if (row.ValueKind != JsonValueKind.Object)
        {
            throw new RefusedRequestException($"a row must be a JSON object, not {InputValue.Show(row)}.");
        }

        buffer.Clear();
        Span<bool> isSet = _inputs.Count <= MostInputsOnStack ? stackalloc bool[_inputs.Count] : new bool[_inputs.Count];
        foreach (JsonProperty property in row.EnumerateObject())
        {
            string name = NameOf(property);
            if (FindInput(name) is { } input)
            {
                int place = _inputs.IndexOf(name);
                if (isSet[place])
                {
                    throw new RefusedRequestException($"field {Display.Quote(input.Name)} occurs twice.") { Field = input.Name };
                }

                isSet[place] = true;
                InputValue.Set(buffer, input, property.Value);
            }
            else if (allowsAbsent && IsUnknown(name))
            {
                throw Unknown(name);
            }
        }

        if (!allowsAbsent && isSet.IndexOf(false) is >= 0 and int absent)
        {
            throw Absent(_inputs[absent].Name, row);
        }
    }

    private static string NameOf(JsonProperty property)
    {
        try
        {
            return property.Name;
        }
        catch (InvalidOperationException)
        {
            throw new RefusedRequestException("the name of a field is not valid Unicode.");
        }
    }

    // A column 'T' that was left out must not feed an input 't'.
    private Field? FindInput(string name) => _unused.Contains(name) ? null : _inputs.Find(name);

    private bool IsUnknown(string name) => FindInput(name) is null && !_unused.Contains(name, StringComparer.OrdinalIgnoreCase);

    private RefusedRequestException Unknown(string name) =>
        new($"field {Display.Quote(name)} is unknown. The model takes {Display.List(_inputs.Names)}.") { Field = name };

    private RefusedRequestException Absent(string input, JsonElement row)
    {
        string[] unknown = [.. row.EnumerateObject().Select(NameOf).Where(IsUnknown)];
        string hint = unknown.Length == 0 ? "Send null for a missing value." : $"The model does not know {Display.List(unknown)}.";
        return new($"field {Display.Quote(input)} is absent. {hint}") { Field = input };
    }
}

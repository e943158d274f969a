namespace SparkMl;

/// <summary>The inputs and outputs of one row for a <see cref="Predictor" />. Inputs start out missing, and stay as they are set.</summary>
/// <remarks>Setting a column that the featurizer left out does nothing, so a whole record can be copied in.</remarks>
public sealed class RowBuffer
{
    internal RowBuffer(Predictor owner, RowValues values, StageRow[] stageRows)
    {
        Owner = owner;
        Values = values;
        StageRows = stageRows;
    }

    /// <summary>
    /// The warnings that a frame of this one row would get: of inputs that are missing where training's hardly ever were, that lie far
    /// outside training's, or that are unknown categories. They are worked out on each call, which allocates.
    /// </summary>
    public IReadOnlyList<string> Warnings => Owner.WarningsOf(Values);

    internal Predictor Owner { get; }

    internal RowValues Values { get; }

    internal StageRow[] StageRows { get; }

    /// <summary>Makes every input and output missing, so that nothing of one row reaches the next.</summary>
    public RowBuffer Clear()
    {
        Values.Clear(Owner.InputCells);
        Values.Clear(Owner.OutputCells);
        return this;
    }

    /// <summary>Sets a number input; NaN is missing. For a text input the number is spelled out, which allocates.</summary>
    public RowBuffer Set(string input, double value)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            ref readonly Cell cell = ref Owner.InputCells[place];
            if (cell.IsText)
            {
                Values.Text(cell) = TextColumn.Spell(value);
            }
            else
            {
                InputVector(place, 1)[0] = value;
            }
        }

        return this;
    }

    /// <summary>Sets a vector input.</summary>
    public RowBuffer Set(string input, ReadOnlySpan<double> values)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            values.CopyTo(InputVector(place, values.Length));
        }

        return this;
    }

    /// <summary>Sets a vector input.</summary>
    public RowBuffer Set(string input, ReadOnlySpan<float> values)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Conversions.Convert(values, InputVector(place, values.Length));
        }

        return this;
    }

    /// <summary>Sets a text input; null is missing.</summary>
    public RowBuffer Set(string input, string? text)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Values.Text(Owner.InputCells[place]) = text;
        }

        return this;
    }

    /// <summary>Reads a number output.</summary>
    public double GetNumber(string output = ColumnNames.Prediction) => Output(output) is { Width: 1 } cell
        ? Values.Numbers(cell)[0]
        : throw new SchemaException($"Column {Display.Quote(output)} holds vectors, not numbers.");

    /// <summary>Reads a text output.</summary>
    public string? GetText(string output = ColumnNames.Prediction) => Values.Text(Output(output));

    /// <summary>Reads a vector output. The next prediction overwrites it.</summary>
    public ReadOnlySpan<double> GetVector(string output) => Values.Numbers(Output(output));

    private Cell Output(string name) => Owner.OutputCells[Owner.Outputs.IndexOf(name)];

    private Span<double> InputVector(int place, int length)
    {
        Span<double> vector = Values.Numbers(Owner.InputCells[place]);
        if (vector.Length != length)
        {
            throw new SchemaException(
                $"Column {Display.Quote(Owner.Inputs[place].Name)} takes {Display.Count(vector.Length, "value")}, " +
                $"but got {Display.Count(length)}.");
        }

        return vector;
    }
}

namespace SparkMl;

/// <summary>The inputs and outputs of one row for a <see cref="Predictor" />. Inputs start out missing, and stay as they are set.</summary>
public sealed class RowBuffer
{
    internal RowBuffer(Predictor owner, RowValues values, StageRow[] stageRows) => (Owner, Values, StageRows) = (owner, values, stageRows);

    internal Predictor Owner { get; }

    internal RowValues Values { get; }

    internal StageRow[] StageRows { get; }

    /// <summary>Sets a number input; NaN is missing. For a text input the number is spelled out, which allocates.</summary>
    public RowBuffer Set(string input, double value)
    {
        Cell cell = Input(input);
        if (cell.IsText)
        {
            Values.Text(cell) = TextColumn.Spell(value);
        }
        else
        {
            (cell.Width == 1 ? Values.Numbers(cell) : InputVector(input, 1))[0] = value;
        }

        return this;
    }

    /// <summary>Sets a vector input.</summary>
    public RowBuffer Set(string input, ReadOnlySpan<double> values)
    {
        values.CopyTo(InputVector(input, values.Length));
        return this;
    }

    /// <summary>Sets a vector input.</summary>
    public RowBuffer Set(string input, ReadOnlySpan<float> values)
    {
        Kernels.Conversions.Convert(values, InputVector(input, values.Length));
        return this;
    }

    /// <summary>Sets a text input; null is missing.</summary>
    public RowBuffer Set(string input, string? text)
    {
        Values.Text(Input(input)) = text;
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

    private Cell Input(string name) => Owner.InputCells[Owner.Inputs.IndexOf(name)];

    private Cell Output(string name) => Owner.OutputCells[Owner.Outputs.IndexOf(name)];

    private Span<double> InputVector(string name, int length)
    {
        Span<double> vector = Values.Numbers(Input(name));
        return vector.Length == length
            ? vector
            : throw new SchemaException(
                $"Column {Display.Quote(name)} takes {Display.Count(vector.Length, "value")}, but got {Display.Count(length)}.");
    }
}

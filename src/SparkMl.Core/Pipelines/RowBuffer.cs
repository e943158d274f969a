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
            Values.SetInput(Owner.InputCells[place], value);
        }

        return this;
    }

    /// <summary>Sets a vector input.</summary>
    public RowBuffer Set(string input, ReadOnlySpan<double> values)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            values.CopyTo(Values.InputVector(Owner.InputCells[place], values.Length));
        }

        return this;
    }

    /// <summary>Sets a vector input.</summary>
    public RowBuffer Set(string input, ReadOnlySpan<float> values)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Conversions.Convert(values, Values.InputVector(Owner.InputCells[place], values.Length));
        }

        return this;
    }

    /// <summary>Sets a vector input that is mostly zeros, by its other values. They are copied.</summary>
    /// <param name="input">The input's name.</param>
    /// <param name="positions">Where the values stand, counted from 0 and in ascending order.</param>
    /// <param name="values">The values.</param>
    public RowBuffer Set(string input, ReadOnlySpan<int> positions, ReadOnlySpan<double> values)
    {
        var vector = new SparseRow(positions, values);
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            SetSparse(place, vector);
        }

        return this;
    }

    /// <summary>Sets a text input, or a date, flag or amount as it is written; null is missing.</summary>
    public RowBuffer Set(string input, string? text)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Values.SetText(Owner.InputCells[place], text);
        }

        return this;
    }

    /// <summary>Sets an input to an integer, which stays exact.</summary>
    public RowBuffer SetInteger(string input, long? value) => SetWhole(input, value, ColumnType.Integer);

    /// <summary>Sets a boolean input, or a number to 1 or 0.</summary>
    public RowBuffer Set(string input, bool value) => SetWhole(input, value ? 1 : 0, ColumnType.Boolean);

    /// <summary>Sets a date input, or a timestamp to the start of that day.</summary>
    public RowBuffer Set(string input, DateOnly value) => SetMoment(input, Moment.Of(value), ColumnType.Date);

    /// <summary>Sets a time input.</summary>
    public RowBuffer Set(string input, TimeOnly value) => SetMoment(input, Moment.Of(value), ColumnType.Time);

    /// <summary>Sets a timestamp or date input. A local time is an instant, and so is taken in UTC.</summary>
    public RowBuffer Set(string input, DateTime value) => SetMoment(input, ClrTimes.MomentOf(value), ColumnType.Timestamp);

    /// <summary>Sets a timestamp or date input to an instant, which is taken in UTC.</summary>
    public RowBuffer Set(string input, DateTimeOffset value) => SetMoment(input, Moment.Of(value.UtcDateTime), ColumnType.Timestamp);

    /// <summary>Sets an input to a list of text; null is missing.</summary>
    public RowBuffer SetTokens(string input, IReadOnlyList<string?>? tokens)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Values.Scalar(Owner.InputCells[place]).Set(tokens);
        }

        return this;
    }

    /// <summary>Reads a number output.</summary>
    public double GetNumber(string output = ColumnNames.Prediction) => Output(output) is { Width: 1 } cell
        ? Values.GetNumbers(cell)[0]
        : throw new SchemaException($"Column {Display.Quote(output)} holds vectors, not numbers.");

    /// <summary>Reads a text output.</summary>
    public string? GetText(string output = ColumnNames.Prediction) => Values.GetText(Output(output));

    /// <summary>Reads a vector output. The next prediction overwrites it.</summary>
    public ReadOnlySpan<double> GetVector(string output) => Values.GetNumbers(Output(output));

    /// <summary>Reads a vector output in sparse form. The next prediction overwrites it.</summary>
    public SparseRow GetNonZeros(string output) => Values.GetNonZeros(Output(output));

    /// <summary>Reads an integer, boolean, date or time output, as the <see cref="WholeType" /> of its field counts it.</summary>
    public long? GetWhole(string output = ColumnNames.Prediction) => Values.GetWhole(Output(output));

    /// <summary>Reads an output that is a list of text.</summary>
    public IReadOnlyList<string?>? GetTokens(string output) => Values.Scalar(Output(output)).GetTokens(Owner.Outputs[output]);

    internal void SetSparse(int place, SparseRow vector)
    {
        ref readonly Cell cell = ref Owner.InputCells[place];
        VectorValue target = Values.Vector(cell);
        if (vector.FindMisplaced(cell.Width) is >= 0 and int entry)
        {
            string after = entry > 0 ? $" after {vector.Positions[entry - 1]}" : "";
            throw new SchemaException(
                $"Column {Display.Quote(cell.Field.Name)} takes ascending positions from 0 to {cell.Width - 1}, " +
                $"but got {vector.Positions[entry]}{after}.");
        }

        target.StartSparsely().Add(vector);
    }

    private RowBuffer SetWhole(string input, long? value, WholeType type)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Values.SetWhole(Owner.InputCells[place], value, type);
        }

        return this;
    }

    private RowBuffer SetMoment(string input, Moment moment, TemporalType usual)
    {
        if (Owner.PlaceOf(input) is >= 0 and int place)
        {
            Values.SetMoment(Owner.InputCells[place], moment, usual);
        }

        return this;
    }

    private Cell Output(string name) => Owner.OutputCells[Owner.Outputs.IndexOf(name)];
}

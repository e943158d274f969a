namespace SparkMl;

/// <summary>Fills in missing values: each position of number and vector columns, and text by its mode or a constant.</summary>
public sealed record Imputer : Estimator<ImputerModel>
{
    internal const string StageName = "impute";

    /// <summary>The columns to fill in. If null, all number and vector columns but <c>label</c>.</summary>
    public IReadOnlyList<string>? InputCols { get; init; }

    /// <summary>The columns to write, one per input. If null, the inputs are replaced.</summary>
    public IReadOnlyList<string>? OutputCols { get; init; }

    /// <summary>What takes a missing value's place.</summary>
    public ImputeStrategy Strategy { get; init; }

    /// <summary>A number that counts as missing, as NaN always does; or null.</summary>
    public double? MissingValue { get; init; }

    /// <summary>The constant for numbers.</summary>
    public double FillValue { get; init; }

    /// <summary>The constant for text, which also fills a text column that has no values at all.</summary>
    public string FillText { get; init; } = "missing";

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<Imputer> Table { get; } = new ParameterTable<Imputer>(new())
        .Choice("strategy", FillValues.StrategyNames, s => s.Strategy, (s, v) => s with { Strategy = v })
        .Number("missingValue", s => s.MissingValue, (s, v) => s with { MissingValue = v })
        .Number("fillValue", s => s.FillValue, (s, v) => s with { FillValue = v })
        .Text("fillText", s => s.FillText, (s, v) => s with { FillText = v })
        .Texts("inputCols", s => s.InputCols, (s, v) => s with { InputCols = v })
        .Texts("outputCols", s => s.OutputCols, (s, v) => s with { OutputCols = v });

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Check.Defined("strategy", Strategy);
        Check.Between("fillValue", FillValue, -1e150, 1e150);
        Schema inputs = Chosen(input);
        return OutputCols is null ? inputs
            : OutputCols.Count == inputs.Count ? inputs.Zip(OutputCols, (field, name) => field with { Name = name })
            : throw new ParameterException($"There are {OutputCols.Count} outputCols for {Display.Count(inputs.Count, "input")}.");
    }

    /// <inheritdoc />
    protected override ImputerModel Train(Frame data, Job job)
    {
        Schema inputs = Chosen(data.Schema);
        Frame Columns(bool text) => data.Select(inputs.Where(field => field.Kind == ColumnKind.Text == text).Select(field => field.Name));
        Frame texts = Columns(text: true);
        string[] textFills = Strategy == ImputeStrategy.Constant
            ? [.. texts.Schema.Select(_ => FillText)]
            : [.. ValueTally.Of(texts, job).Select(tally => tally.ByFrequency().FirstOrDefault(FillText))];
        double[] numberFills = FillValues.Learn(WithNaNForMissing(Columns(text: false)), Strategy, FillValue, Name, job);
        return new ImputerModel(this, inputs, new Schema(OutputFields(data.Schema)), numberFills, textFills);
    }

    private Frame WithNaNForMissing(Frame numbers) => MissingValue is null
        ? numbers
        : new ImputerModel(
            this, numbers.Schema, numbers.Schema, [.. Enumerable.Repeat(double.NaN, numbers.Schema.Sum(field => field.Width))], [])
            .Transform(numbers);

    private Schema Chosen(Schema input)
    {
        IEnumerable<Field> fields = VectorAssembler.Choose(input, InputCols, null)
            .Where(field => InputCols is not null || field.Kind != ColumnKind.Text);
        return new Schema(Strategy is ImputeStrategy.Mode or ImputeStrategy.Constant
            ? fields
            : fields.Select(field => input.Require(field.Name, ColumnKind.Number, ColumnKind.Vector)));
    }
}

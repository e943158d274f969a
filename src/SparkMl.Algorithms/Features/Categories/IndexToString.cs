using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Turns indices back into the values that a <see cref="StringIndexer" /> numbered.</summary>
public sealed record IndexToString : Estimator<IndexToStringModel>
{
    internal const string StageName = "unindex";

    /// <summary>The number column to read.</summary>
    public string InputCol { get; init; } = ColumnNames.Prediction;

    /// <summary>The text column to write.</summary>
    public string OutputCol { get; init; } = "predictedLabel";

    /// <summary>The value of each index. If null, those of the indexer that made the input, or the label that it predicts.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<IndexToString> Table { get; } = new ParameterTable<IndexToString>(new())
        .Texts("labels", s => s.Labels, (s, v) => s with { Labels = v })
        .Text("inputCol", s => s.InputCol, (s, v) => s with { InputCol = v })
        .Text("outputCol", s => s.OutputCol, (s, v) => s with { OutputCol = v });

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        input.Require(InputCol, ColumnKind.Number);
        return [Field.Text(OutputCol)];
    }

    /// <inheritdoc />
    protected override IndexToStringModel Train(Frame data, Job job)
    {
        Field input = data.Schema[InputCol];
        Field? indexed = input.Target is null ? input : data.Schema.Find(input.Target);
        IReadOnlyList<string> labels = Labels ?? indexed?.SlotAt(0).Categories
            ?? throw new SchemaException($"Column {Display.Quote(InputCol)} does not come from a StringIndexer, so labels must be given.");
        return new IndexToStringModel(this with { Labels = [.. labels] });
    }
}

/// <summary>Turns indices into their values. A missing index stays missing.</summary>
public sealed class IndexToStringModel : RowTransformer
{
    internal IndexToStringModel(IndexToString parameters)
        : base([Field.Number(parameters.InputCol)], [Field.Text(parameters.OutputCol)]) =>
        (Parameters, Labels) = (parameters, parameters.Labels ?? throw new ParameterException("labels is missing."));

    /// <summary>What it was fitted with.</summary>
    public IndexToString Parameters { get; }

    /// <summary>The value of each index.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <inheritdoc />
    public override string Name => IndexToString.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => IndexToString.Table.Describe(Parameters);

    internal static IndexToStringModel Read(StateReader state) => new(IndexToString.Table.Load(state));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => IndexToString.Table.Save(Parameters, state);

    /// <inheritdoc />
    protected override void Map(StageRow row) => row.SetText(0, row.GetNumber(0) switch
    {
        double.NaN => null,
        double index when CategoryList.IsIndex(index, Labels.Count) => Labels[(int)index],
        double other => throw CategoryList.NoIndex(Inputs[0], other, Labels.Count),
    });
}

using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The values that an <see cref="Imputer" /> fills in.</summary>
public sealed class ImputerModel : RowTransformer
{
    private readonly double[] _numbers;
    private readonly string[] _texts;

    // Where each input's values start among the numbers, or its place among the texts.
    private readonly Cell[] _cells;

    internal ImputerModel(Imputer parameters, Schema inputs, Schema outputs, double[] numbers, string[] texts)
        : base(inputs, outputs)
    {
        var layout = new RowLayout();
        (Parameters, _numbers, _texts, _cells) = (parameters, numbers, texts, layout.Add(Inputs));
        if ((layout.NumberCount, layout.TextCount) != (numbers.Length, texts.Length)
            || !inputs.Select(field => (field.Kind, field.Width)).SequenceEqual(outputs.Select(field => (field.Kind, field.Width))))
        {
            throw new ArgumentException("The fill values do not fit the columns.");
        }
    }

    /// <summary>What it was fitted with.</summary>
    public Imputer Parameters { get; }

    /// <summary>The value for each position of the number and vector inputs, in their order.</summary>
    public IReadOnlyList<double> NumberFills => _numbers.AsReadOnly();

    /// <summary>The value for each text input, in their order.</summary>
    public IReadOnlyList<string> TextFills => _texts.AsReadOnly();

    /// <inheritdoc />
    public override string Name => Imputer.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => Imputer.Table.Describe(Parameters)
        .With("fills", new JsonObject(_cells.Select(cell => KeyValuePair.Create(cell.Field.Name, DescribeFill(cell)))));

    internal static ImputerModel Read(StateReader state) => new(
        Imputer.Table.Load(state),
        state.GetSchema("inputs"),
        state.GetSchema("outputs"),
        state.GetArray<double>("numbers"),
        state.GetTexts("texts"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Imputer.Table.Save(Parameters, state)
        .Add("inputs", Inputs)
        .Add("outputs", Outputs)
        .AddArray<double>("numbers", _numbers)
        .Add("texts", _texts);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        for (int i = 0; i < _cells.Length; i++)
        {
            if (_cells[i].IsText)
            {
                row.SetText(i, row.GetText(i) ?? _texts[_cells[i].Start]);
            }
            else
            {
                FillValues.Apply(row.GetVector(i), Fills(_cells[i]), row.OutputVector(i), Parameters.MissingValue ?? double.NaN);
            }
        }
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) => Parameters.MissingValue is not null ? base.Map(inputs, cpu) :
    [
        .. _cells.Select((cell, i) => cell.IsText
            ? new TextColumn(Array.ConvertAll(inputs.Texts(i).Values.ToArray(), text => text ?? _texts[cell.Start]))
            : (Column)FillValues.Apply(inputs.Numbers(i), Fills(cell))),
    ];

    private ReadOnlySpan<double> Fills(Cell cell) => _numbers.AsSpan(cell.Start, cell.Width);

    private JsonNode? DescribeFill(Cell cell) => cell.Field.Kind switch
    {
        ColumnKind.Text => _texts[cell.Start],
        ColumnKind.Number => Json.Number(_numbers[cell.Start]),
        _ => Json.Numbers(Fills(cell).ToArray()),
    };
}

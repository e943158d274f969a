using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The order in which a <see cref="StringIndexer" /> numbered a column's values.</summary>
public sealed class StringIndexerModel : RowTransformer
{
    private readonly CategoryList _categories;
    private readonly Dictionary<double, int>? _indexOfNumber;

    internal StringIndexerModel(StringIndexer parameters, Field input, string[] labels)
        : base([CategoryList.Expecting(input, labels)], [Indices(parameters, labels)])
    {
        (Parameters, _categories) = (parameters, new CategoryList(labels));
        _indexOfNumber = input.Kind == ColumnKind.Text
            ? null : _categories.ByNumber();
    }

    /// <summary>What it was fitted with.</summary>
    public StringIndexer Parameters { get; }

    /// <summary>The values, in the order of their indices.</summary>
    public IReadOnlyList<string> Labels => _categories.Values.AsReadOnly();

    /// <inheritdoc />
    public override string Name => StringIndexer.StageName;

    /// <inheritdoc />
    protected override bool SkipsRows => Parameters.HandleInvalid == HandleInvalid.Skip;

    /// <inheritdoc />
    public override JsonObject Describe() => StringIndexer.Table.Describe(Parameters).With("labels", Json.Texts(Labels));

    internal static StringIndexerModel Read(StateReader state) =>
        new(StringIndexer.Table.Load(state), state.GetField("input"), state.GetTexts("labels"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        StringIndexer.Table.Save(Parameters, state).Add("input", Inputs[0].Bare()).Add("labels", Labels);

    /// <inheritdoc />
    protected override bool Keeps(StageRow row) => IndexOf(row) >= 0;

    /// <inheritdoc />
    protected override void Map(StageRow row) => row.SetNumber(0, IndexOf(row) switch
    {
        >= 0 and int index => index,
        _ when Parameters.HandleInvalid == HandleInvalid.Keep => _categories.Values.Length,
        _ => throw Invalid(_indexOfNumber is null ? row.GetText(0) : TextColumn.Spell(row.GetNumber(0))),
    });

    private static Field Indices(StringIndexer parameters, string[] labels) => Field.Number(parameters.OutputCol) with
    {
        Slots = [new Slot(
            parameters.InputCol, parameters.HandleInvalid == HandleInvalid.Keep ? [.. labels, CategoryList.Unknown] : [.. labels])],
    };

    private int IndexOf(StageRow row) => _indexOfNumber?.GetValueOrDefault(row.GetNumber(0), -1) ?? _categories.IndexOf(row.GetText(0));

    private BadDataException Invalid(string? value) => new(
        $"column {Display.Quote(Inputs[0].Name)} " +
        (value is null ? "is missing. " : $"holds {Display.Quote(value)}, which training did not see. ") +
        "Set handleInvalid to skip or keep such rows.");
}

using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The categories that a <see cref="VectorIndexer" /> found.</summary>
public sealed class VectorIndexerModel : RowTransformer
{
    private readonly double[][] _categories;
    private readonly (int Position, Dictionary<double, int> Indices)[] _maps;

    internal VectorIndexerModel(VectorIndexer parameters, Field input, double[][] categories)
        : base([input with { Name = parameters.InputCol }], [Indexed(parameters, input, categories)])
    {
        (Parameters, _categories) = (parameters, categories);
        _maps = [.. categories.Select((values, position) => (position, values.Index().ToDictionary(one => one.Item, one => one.Index)))
            .Where(map => map.Item2.Count > 0)];
    }

    /// <summary>What it was made with.</summary>
    public VectorIndexer Parameters { get; }

    /// <inheritdoc />
    public override string Name => VectorIndexer.StageName;

    /// <summary>For each position, its values in the order of their indices; none if it is a quantity.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Categories => [.. _categories.Select(values => values.AsReadOnly())];

    /// <inheritdoc />
    protected override bool SkipsRows => Parameters.HandleInvalid == HandleInvalid.Skip;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        VectorIndexer.Table.Describe(Parameters).With("categories", Json.List(_categories, Json.Numbers));

    internal static VectorIndexerModel Read(StateReader state)
    {
        double[] values = state.GetArray<double>("values");
        Field output = state.GetField("output");
        int next = 0;
        return new(
            VectorIndexer.Table.Load(state),
            output,
            [.. state.GetArray<int>("counts", output.Width).Select(count => values[next..(next += count)])]);
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => VectorIndexer.Table.Save(Parameters, state)
        .Add("output", Outputs[0])
        .AddArray<int>("counts", Array.ConvertAll(_categories, values => values.Length))
        .AddArray<double>("values", _categories.SelectMany(values => values).ToArray());

    /// <inheritdoc />
    protected override bool Keeps(StageRow row)
    {
        bool known = true;
        foreach ((int position, Dictionary<double, int> indices) in _maps)
        {
            known &= indices.ContainsKey(row.GetVector(0)[position]);
        }

        return known;
    }

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        Span<double> values = row.OutputVector(0);
        row.GetVector(0).CopyTo(values);
        foreach ((int position, Dictionary<double, int> indices) in _maps)
        {
            values[position] = indices.TryGetValue(values[position], out int index) ? index
                : Parameters.HandleInvalid == HandleInvalid.Keep ? indices.Count
                : throw new BadDataException(
                    $"{FeatureValues.Place(row.InputField(0), position)} is {TextColumn.Spell(values[position]) ?? "missing"}, "
                    + "which training did not see. Set handleInvalid to skip or keep such rows.");
        }
    }

    private static Field Indexed(VectorIndexer parameters, Field input, double[][] categories)
    {
        string[] extra = parameters.HandleInvalid == HandleInvalid.Keep ? [CategoryList.Unknown] : [];
        return Field.Vector(parameters.OutputCol, input.Width) with
        {
            Slots = [.. categories.Select(
                (values, i) => new Slot(input.SlotAt(i).Name, values.Length == 0 ? null : [.. values.Select(Display.Number), .. extra]))],
        };
    }
}

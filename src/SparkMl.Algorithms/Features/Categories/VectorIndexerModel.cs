using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The categories that a <see cref="VectorIndexer" /> found.</summary>
public sealed partial class VectorIndexerModel : StageModel
{
    private readonly double[][] _categories;
    private readonly (int Position, Dictionary<double, int> Indices)[] _maps;

    /// <summary>Makes the model from each position's values in the order of their indices; none for a quantity.</summary>
    public VectorIndexerModel(VectorIndexer parameters, Field input, double[][] categories)
        : base(parameters, [input with { Name = parameters.InputCol }], [Indexed(parameters, input, categories)])
    {
        _categories = categories;
        _maps = [.. categories.Select((values, position) => (position, values.Index().ToDictionary(one => one.Item, one => one.Index)))
            .Where(map => map.Item2.Count > 0)];
    }

    /// <summary>For each position, its values in the order of their indices; none if it is a quantity.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Categories => [.. _categories.Select(values => values.AsReadOnly())];

    /// <inheritdoc />
    protected override bool SkipsRows => Parameters.HandleInvalid == HandleInvalid.Skip;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        base.Describe().With("categories", Json.List(_categories, Json.Numbers));

    internal static VectorIndexerModel Load(VectorIndexer parameters, StateReader state)
    {
        double[] values = state.GetArray<double>("values");
        Field output = state.GetField("output");
        List<double[]> categories = [];
        int start = 0;
        foreach (int count in state.GetArray<int>("counts", output.Width))
        {
            categories.Add(values[start..(start + count)]);
            start += count;
        }

        return new VectorIndexerModel(parameters, output, [.. categories]);
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => state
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
            if (indices.TryGetValue(values[position], out int index))
            {
                values[position] = index;
            }
            else
            {
                values[position] = Parameters.HandleInvalid == HandleInvalid.Keep ? indices.Count : throw Unseen(row, position);
            }
        }
    }

    private static BadDataException Unseen(StageRow row, int position) => new(
        $"{FeatureValues.Place(row.InputField(0), position)} is {TextColumn.Spell(row.GetVector(0)[position]) ?? "missing"}, " +
        "which training did not see. Set handleInvalid to skip or keep such rows.");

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

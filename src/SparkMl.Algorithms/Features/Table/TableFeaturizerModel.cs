using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The fill values and categories that a <see cref="TableFeaturizer" /> found.</summary>
public sealed partial class TableFeaturizerModel : StageModel, IColumnChooser
{
    private readonly Learned _learned;

    // One for each output.
    private readonly TableEncoder[] _encoders;

    internal TableFeaturizerModel(TableFeaturizer parameters, Learned learned)
        : this(parameters, learned, EncodersOf(parameters, learned))
    {
    }

    private TableFeaturizerModel(TableFeaturizer parameters, Learned learned, TableEncoder[] encoders)
        : base(
            parameters,
            learned.Inputs.Select(field => learned.Encodings.GetValueOrDefault(field.Name)?.Categories.ListIn(field) ?? field),
            encoders.Select(encoder => encoder.Output))
    {
        _learned = learned;
        _encoders = encoders;
    }

    /// <summary>The name of each feature: a column's, or <c>column=category</c>.</summary>
    public IReadOnlyList<string> FeatureNames => Outputs[0].SlotNames();

    /// <summary>The columns that are not used: empty ones, names of rows, and text that is all but unique. Scoring needs none.</summary>
    public IReadOnlyList<string> LeftOut => _learned.LeftOut.AsReadOnly();

    IEnumerable<string> IColumnChooser.UnusedColumns => LeftOut.Concat(Parameters.Except ?? [ColumnNames.Label]);

    /// <inheritdoc />
    public override JsonObject Describe()
    {
        JsonObject json = base.Describe().With("features", Json.Texts(FeatureNames));
        if (Outputs is [_, Field forTrees])
        {
            json["treeFeatures"] = Json.Texts(forTrees.SlotNames());
        }

        return json.With("fills", Json.Numbers(_learned.Fills)).With("leftOut", Json.Texts(LeftOut));
    }

    internal static TableFeaturizerModel Load(TableFeaturizer parameters, StateReader state)
    {
        Schema inputs = state.GetSchema("inputs");
        string[] codes = state.Has("codes") ? state.GetTexts("codes") : [];
        bool IsEncoded(Field input) => input.Kind == ColumnKind.Text || (input.Kind == ColumnKind.Number && codes.Contains(input.Name));
        string[] encoded = [.. inputs.Where(IsEncoded).Select(input => input.Name)];
        CategoryEncoding[] encodings = state.GetList("encodings", CategoryEncoding.Load);
        if (encodings.Length != encoded.Length)
        {
            throw state.Error("the categories do not fit the columns.");
        }

        double[] fills = state.GetArray<double>("fills", parameters.ForTrees ? 0 : null);
        return new(parameters, new Learned(inputs, fills, encoded.Zip(encodings).ToDictionary(), state.GetTexts("leftOut")));
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state)
    {
        Field[] encoded = [.. _learned.Inputs.Where(input => _learned.Encodings.ContainsKey(input.Name))];
        state.Add("inputs", _learned.Inputs)
            .AddArray<double>("fills", _learned.Fills)
            .Add("codes", encoded.Where(input => input.Kind != ColumnKind.Text).Select(input => input.Name))
            .AddList("encodings", encoded, (item, input) => _learned.Encodings[input.Name].Save(item))
            .Add("leftOut", LeftOut);
    }

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        for (int output = 0; output < _encoders.Length; output++)
        {
            _encoders[output].Encode(row, row.OutputVector(output));
        }
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) => Array.ConvertAll(_encoders, one => one.Encode(inputs));

    private static TableEncoder[] EncodersOf(TableFeaturizer parameters, Learned learned)
    {
        var first = new TableEncoder(parameters.OutputCol, learned.Inputs, learned.Encodings, parameters.ForTrees ? null : learned.Fills);
        return parameters.TreeOutputCol is { } second ? [first, new(second, learned.Inputs, learned.Encodings, fills: null)] : [first];
    }

    /// <summary>The columns that are used, what replaces their missing numbers, their categories, and the other columns.</summary>
    internal sealed record Learned(Schema Inputs, double[] Fills, Dictionary<string, CategoryEncoding> Encodings, string[] LeftOut);
}

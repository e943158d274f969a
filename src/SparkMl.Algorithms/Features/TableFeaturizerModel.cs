using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The fill values and categories that a <see cref="TableFeaturizer" /> found.</summary>
public sealed partial class TableFeaturizerModel : StageModel, IColumnChooser
{
    private readonly Schema _sources;
    private readonly double[] _fills;
    private readonly string[] _leftOut;
    private readonly Source[] _inputs;

    internal TableFeaturizerModel(
        TableFeaturizer parameters, Schema inputs, double[] fills, Dictionary<string, CategoryEncoding> encodings, string[] leftOut)
        : base(
            parameters,
            inputs.Select(field => encodings.GetValueOrDefault(field.Name)?.Categories.ListIn(field) ?? field),
            [Features(parameters, inputs, encodings)])
    {
        _sources = inputs;
        _fills = fills;
        _leftOut = leftOut;
        _inputs = new Source[inputs.Count];
        int quantities = 0;
        for (int i = 0; i < inputs.Count; i++)
        {
            CategoryEncoding? encoding = encodings.GetValueOrDefault(inputs[i].Name);
            int width = encoding is null || parameters.ForTrees ? inputs[i].Width : encoding.Count;
            _inputs[i] = new Source(encoding, inputs[i].Kind == ColumnKind.Text, width, quantities);
            quantities += encoding is null ? width : 0;
        }

        if (fills.Length != (parameters.ForTrees ? 0 : quantities))
        {
            throw new ArgumentException("The fill values do not fit the columns.");
        }
    }

    /// <summary>The name of each feature: a column's, or <c>column=category</c>.</summary>
    public IReadOnlyList<string> FeatureNames => Outputs[0].SlotNames();

    /// <summary>The columns that are not used: empty ones, names of rows, and text that is all but unique. Scoring needs none.</summary>
    public IReadOnlyList<string> LeftOut => _leftOut.AsReadOnly();

    IEnumerable<string> IColumnChooser.UnusedColumns => _leftOut.Concat(Parameters.Except ?? [ColumnNames.Label]);

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe()
        .With("features", Json.Texts(FeatureNames))
        .With("fills", Json.Numbers(_fills))
        .With("leftOut", Json.Texts(_leftOut));

    internal static TableFeaturizerModel Load(TableFeaturizer parameters, StateReader state)
    {
        Schema inputs = state.GetSchema("inputs");
        string[] codes = state.Has("codes") ? state.GetTexts("codes") : [];
        string[] encoded =
        [
            .. inputs.Where(field => field.Kind == ColumnKind.Text || (field.Kind == ColumnKind.Number && codes.Contains(field.Name)))
                .Select(field => field.Name),
        ];
        CategoryEncoding[] encodings = state.GetList("encodings", CategoryEncoding.Load);
        return encodings.Length == encoded.Length
            ? new(parameters, inputs, state.GetArray<double>("fills"), encoded.Zip(encodings).ToDictionary(), state.GetTexts("leftOut"))
            : throw state.Error("the categories do not fit the columns.");
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => state
        .Add("inputs", _sources)
        .AddArray<double>("fills", _fills)
        .Add("codes", _sources.Names.Where((_, i) => _inputs[i] is { Encoding: not null, IsText: false }))
        .AddList("encodings", _inputs.Select(input => input.Encoding).OfType<CategoryEncoding>(), (item, encoding) => encoding.Save(item))
        .Add("leftOut", _leftOut);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        Span<double> rest = row.OutputVector(0);
        bool forTrees = Parameters.ForTrees;
        for (int i = 0; i < _inputs.Length; i++)
        {
            ref readonly Source input = ref _inputs[i];
            if (input.Encoding is { } encoding)
            {
                int category = input.IsText ? encoding.IndexOf(row.GetText(i)) : encoding.IndexOf(row.GetNumber(i));
                if (forTrees)
                {
                    rest[0] = AsNumber(category);
                }
                else
                {
                    CategoryList.OneHot(category, rest[..input.Width]);
                }
            }
            else if (forTrees)
            {
                row.GetVector(i).CopyTo(rest);
            }
            else
            {
                FillValues.Apply(row.GetVector(i), _fills.AsSpan(input.FirstFill), rest);
            }

            rest = rest[input.Width..];
        }
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) =>
        [VectorAssemblerModel.Join([.. inputs.Columns.Select((column, i) => Encode(_inputs[i], column))])];

    private static double AsNumber(int category) => category < 0 ? double.NaN : category;

    private static Field Features(TableFeaturizer parameters, Schema inputs, Dictionary<string, CategoryEncoding> encodings) =>
        VectorAssembler.Joined(
            new Schema(inputs.Select(field => encodings.GetValueOrDefault(field.Name)?.Encoded(field.Name, parameters.ForTrees) ?? field)),
            parameters.OutputCol);

    private NumericColumn Encode(Source input, Column column)
    {
        if (input.Encoding is not { } encoding)
        {
            return Parameters.ForTrees ? (NumericColumn)column : FillValues.Apply((NumericColumn)column, _fills.AsSpan(input.FirstFill));
        }

        int[] categories = encoding.IndicesOf(column);
        return Parameters.ForTrees
            ? NumericColumn.Compact(Array.ConvertAll(categories, AsNumber))
            : CategoryList.OneHot(categories, encoding.Count);
    }

    /// <summary>How an input becomes features: by its categories, or else with the fill values from <c>FirstFill</c> on.</summary>
    private readonly record struct Source(CategoryEncoding? Encoding, bool IsText, int Width, int FirstFill);
}

using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The fill values and categories that a <see cref="TableFeaturizer" /> found.</summary>
public sealed class TableFeaturizerModel : RowTransformer
{
    private readonly Schema _sources;
    private readonly double[] _fills;
    private readonly TextEncoding[] _encodings;
    private readonly string[] _leftOut;

    // Where each input's fill values start, or the place of its encoding.
    private readonly Cell[] _cells;

    internal TableFeaturizerModel(TableFeaturizer parameters, Schema inputs, double[] fills, TextEncoding[] encodings, string[] leftOut)
        : base(Expecting(inputs, encodings), [Features(parameters, inputs, encodings)])
    {
        var layout = new RowLayout();
        (Parameters, _sources, _fills, _encodings, _leftOut, _cells) = (parameters, inputs, fills, encodings, leftOut, layout.Add(Inputs));
        if (fills.Length != (parameters.ForTrees ? 0 : layout.NumberCount))
        {
            throw new ArgumentException("The fill values do not fit the columns.");
        }
    }

    /// <summary>What it was fitted with.</summary>
    public TableFeaturizer Parameters { get; }

    /// <summary>The name of each feature: a column's, or <c>column=category</c>.</summary>
    public IReadOnlyList<string> FeatureNames => Outputs[0].SlotNames();

    /// <summary>The columns that are not used, being empty, or text that is all but unique. Scoring does not need them.</summary>
    public IReadOnlyList<string> LeftOut => _leftOut.AsReadOnly();

    /// <inheritdoc />
    public override string Name => TableFeaturizer.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => TableFeaturizer.Table.Describe(Parameters)
        .With("features", Json.Texts(FeatureNames))
        .With("fills", Json.Numbers(_fills))
        .With("leftOut", Json.Texts(_leftOut));

    internal static TableFeaturizerModel Read(StateReader state) => new(
        TableFeaturizer.Table.Load(state),
        state.GetSchema("inputs"),
        state.GetArray<double>("fills"),
        state.GetList("encodings", item => new TextEncoding(new CategoryList(item.GetTexts("categories")), item.GetBoolean("hasMissing"))),
        state.GetTexts("leftOut"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => TableFeaturizer.Table.Save(Parameters, state)
        .Add("inputs", _sources)
        .AddArray<double>("fills", _fills)
        .AddList(
            "encodings",
            _encodings,
            (item, encoding) => item.Add("categories", encoding.Categories.Values).Add("hasMissing", encoding.HasMissing))
        .Add("leftOut", _leftOut);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        Span<double> rest = row.OutputVector(0);
        for (int i = 0; i < _cells.Length; i++)
        {
            ref readonly Cell cell = ref _cells[i];
            int width = cell.IsText && !Parameters.ForTrees ? _encodings[cell.Start].Count : cell.Width;
            switch (cell.IsText, Parameters.ForTrees)
            {
                case (true, true):
                    rest[0] = AsNumber(_encodings[cell.Start].IndexOf(row.GetText(i)));
                    break;
                case (true, false):
                    CategoryList.OneHot(_encodings[cell.Start].IndexOf(row.GetText(i)), rest[..width]);
                    break;
                case (false, true):
                    row.GetVector(i).CopyTo(rest);
                    break;
                default:
                    FillValues.Apply(row.GetVector(i), _fills.AsSpan(cell.Start), rest);
                    break;
            }

            rest = rest[width..];
        }
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) =>
        [VectorAssemblerModel.Join([.. _cells.Select((cell, i) => Encode(cell, inputs.Columns[i]))])];

    private static double AsNumber(int category) => category < 0 ? double.NaN : category;

    private static Field[] Expecting(Schema inputs, TextEncoding[] encodings)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(encodings.Length, inputs.Count(field => field.Kind == ColumnKind.Text));
        int next = 0;
        return [.. inputs.Select(
            field => field.Kind == ColumnKind.Text ? CategoryList.Expecting(field, encodings[next++].Categories.Values) : field)];
    }

    private static Field Features(TableFeaturizer parameters, Schema inputs, TextEncoding[] encodings)
    {
        int next = 0;
        return VectorAssembler.Joined(
            new Schema(inputs.Select(
                field => field.Kind == ColumnKind.Text ? Encoded(field.Name, encodings[next++], parameters.ForTrees) : field)),
            parameters.OutputCol);
    }

    private static Field Encoded(string column, TextEncoding encoding, bool forTrees) => forTrees
        ? Field.Number(column) with { Slots = [new Slot(column, encoding.Categories.Values.AsReadOnly())] }
        : Field.Vector(column, encoding.Count) with
        {
            Slots = [.. encoding.Categories.Values.Append("(missing)").Take(encoding.Count).Select(
                category => new Slot($"{column}={category}"))],
        };

    private NumericColumn Encode(Cell cell, Column column)
    {
        if (column is NumericColumn numbers)
        {
            return Parameters.ForTrees ? numbers : FillValues.Apply(numbers, _fills.AsSpan(cell.Start));
        }

        int[] categories = Array.ConvertAll(((TextColumn)column).Values.ToArray(), _encodings[cell.Start].IndexOf);
        return Parameters.ForTrees
            ? NumericColumn.Compact(Array.ConvertAll(categories, AsNumber))
            : CategoryList.OneHot(categories, _encodings[cell.Start].Count);
    }
}

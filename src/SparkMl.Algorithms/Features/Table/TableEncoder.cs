namespace SparkMl;

/// <summary>Makes one vector of a table's columns: with indices and NaN for trees, otherwise one-hot and filled in.</summary>
internal sealed class TableEncoder
{
    public const int MostForTrees = FeatureBins.MaxBins;

    private readonly Source[] _sources;

    // Null for trees.
    private readonly double[]? _fills;

    public TableEncoder(string outputCol, Schema inputs, Dictionary<string, CategoryEncoding> encodings, double[]? fills)
    {
        _fills = fills;
        _sources = new Source[inputs.Count];
        var encoded = new Field[inputs.Count];
        int quantities = 0;
        for (int i = 0; i < inputs.Count; i++)
        {
            CategoryEncoding? encoding = encodings.GetValueOrDefault(inputs[i].Name);
            if (fills is null && encoding is not null)
            {
                encoding = ForTrees(encoding);
            }

            encoded[i] = encoding?.Encoded(inputs[i].Name, forTrees: fills is null) ?? inputs[i];
            _sources[i] = new Source(encoding, inputs[i].Kind == ColumnKind.Text, encoded[i].Width, quantities);
            quantities += encoding is null ? inputs[i].Width : 0;
        }

        if (fills is not null && fills.Length != quantities)
        {
            throw new ArgumentException("The fill values do not fit the columns.");
        }

        Output = VectorAssembler.Joined(new Schema(encoded), outputCol);
    }

    public Field Output { get; }

    public void Encode(StageRow row, Span<double> vector)
    {
        for (int i = 0; i < _sources.Length; i++)
        {
            ref readonly Source source = ref _sources[i];
            if (source.Encoding is { } encoding)
            {
                int category = source.IsText ? encoding.IndexOf(row.GetText(i)) : encoding.IndexOf(row.GetNumber(i));
                if (_fills is null)
                {
                    vector[0] = AsNumber(category);
                }
                else
                {
                    CategoryList.OneHot(category, vector[..source.Width]);
                }
            }
            else if (_fills is null)
            {
                row.GetVector(i).CopyTo(vector);
            }
            else
            {
                FillValues.Apply(row.GetVector(i), _fills.AsSpan(source.FirstFill), vector);
            }

            vector = vector[source.Width..];
        }
    }

    public Column Encode(Partition inputs) =>
        NumericColumn.Join([.. inputs.Columns.Select((column, i) => Encode(_sources[i], column))]);

    private static double AsNumber(int category) => category < 0 ? double.NaN : category;

    // Categories are ordered by frequency, so those for trees are the first of those for others.
    private static CategoryEncoding ForTrees(CategoryEncoding encoding)
    {
        Vocabulary all = encoding.Categories;
        return new(all.Count <= MostForTrees ? all : new Vocabulary(all.Take(MostForTrees), all.IsExact), HasMissing: false);
    }

    private NumericColumn Encode(Source source, Column column)
    {
        if (source.Encoding is not { } encoding)
        {
            return _fills is null ? (NumericColumn)column : FillValues.Apply((NumericColumn)column, _fills.AsSpan(source.FirstFill));
        }

        int[] categories = encoding.IndicesOf(column);
        return _fills is null
            ? NumericColumn.Compact(Array.ConvertAll(categories, AsNumber))
            : CategoryList.OneHot(categories, encoding.Count);
    }

    /// <summary>How an input becomes features: by its categories, or else with the fill values from <c>FirstFill</c> on.</summary>
    private readonly record struct Source(CategoryEncoding? Encoding, bool IsText, int Width, int FirstFill);
}

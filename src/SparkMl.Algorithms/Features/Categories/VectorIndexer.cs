namespace SparkMl;

/// <summary>Takes the positions of a vector that have few distinct values for categories, and numbers those values.</summary>
/// <remarks>They are numbered in ascending order, except that 0 comes first. Trees then split on sets of them.</remarks>
[Stage("index-vector")]
public sealed partial record VectorIndexer : Estimator<VectorIndexerModel>
{
    /// <summary>A position with more distinct values than this stays as it is.</summary>
    [Between(2, ValueTally.MaxValues)]
    public int MaxCategories { get; init; } = 20;

    /// <summary>What to do with a category that is missing, or was not seen in training.</summary>
    public HandleInvalid HandleInvalid { get; init; }

    /// <summary>The vector column to read.</summary>
    public string InputCol { get; init; } = ColumnNames.Features;

    /// <summary>The column to write. By default the result replaces the input.</summary>
    public string OutputCol { get => field ?? InputCol; init; }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input) =>
        [input.Require(InputCol, ColumnKind.Vector).AsQuantities(OutputCol)];

    /// <inheritdoc />
    protected override VectorIndexerModel Train(Frame data, Job job)
    {
        double[][] seen = DistinctSets.Of(data.Select(InputCol), MaxCategories + 1, job);
        return new VectorIndexerModel(
            this,
            data.Schema[InputCol],
            [.. seen.Select(values => values.Length > MaxCategories ? [] : values.Order().OrderBy(value => value != 0).ToArray())]);
    }
}

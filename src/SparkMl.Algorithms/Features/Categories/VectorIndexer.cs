using SparkMl.Execution;
using SparkMl.Persistence;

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
        Field input = data.Schema[InputCol];
        HashSet<double>[] seen = [.. Enumerable.Range(0, input.Width).Select(_ => new HashSet<double>())];
        double rows = 0;
        job.Run(data.Select(InputCol), new DistinctValuesTask(MaxCategories + 1), part =>
        {
            rows += part.Values[^1];
            for (int at = 0; at < part.Values.Length - 1; at += 2)
            {
                _ = seen[(int)part.Values[at]] is var values && values.Count <= MaxCategories && values.Add(part.Values[at + 1]);
            }
        });
        return rows == 0 ? throw FeatureValues.NoRows() : new VectorIndexerModel(
            this,
            input,
            [.. seen.Select(values => values.Count > MaxCategories ? [] : values.Order().OrderBy(value => value != 0).ToArray())]);
    }
}

/// <summary>Returns pairs of a position and a value that occurs there, up to a limit per position, and then the number of rows.</summary>
internal sealed class DistinctValuesTask(int limit) : IPartitionTask<Sums>
{
    public static DistinctValuesTask Load(StateReader state) => new(state.GetInt32("limit"));

    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = partition.Numbers(0);

        // Adding zero turns -0 into 0.
        IEnumerable<double> Distinct(int position) => Enumerable.Range(0, vectors.RowCount)
            .Select(row => vectors[row, position] + 0.0).Where(value => !double.IsNaN(value)).Distinct().Take(limit);
        return new Sums(
            [.. Enumerable.Range(0, vectors.Width).SelectMany(i => Distinct(i).SelectMany(value => new[] { i, value })), vectors.RowCount]);
    }

    public void Save(StateWriter state) => state.Add("limit", limit);
}

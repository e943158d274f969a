namespace SparkMl;

/// <summary>The distinct values at each position of some vectors, missing ones aside, up to a limit per position.</summary>
internal sealed partial record DistinctSets(long Rows, int Limit, double[][] Values) : IMergeable<DistinctSets>
{
    /// <exception cref="BadDataException">There are no rows.</exception>
    public static double[][] Of(Frame vectors, int limit, Job job) =>
        job.Aggregate(vectors, new DistinctSetsTask(limit)) is { Rows: > 0 } total ? total.Values : throw FeatureValues.NoRows();

    public DistinctSets Merge(DistinctSets later) =>
        new(Rows + later.Rows, Limit, [.. Values.Zip(later.Values, (own, other) => own.Union(other).Take(Limit).ToArray())]);
}

/// <summary>Finds the distinct values of a partition's vectors.</summary>
internal sealed partial class DistinctSetsTask(int limit) : IPartitionTask<DistinctSets>
{
    public DistinctSets Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = partition.Numbers(0);

        // Adding zero turns -0 into 0.
        double[] Distinct(int position) => [.. Enumerable.Range(0, vectors.RowCount)
            .Select(row => vectors[row, position] + 0.0).Where(value => !double.IsNaN(value)).Distinct().Take(limit)];
        return new DistinctSets(vectors.RowCount, limit, [.. Enumerable.Range(0, vectors.Width).Select(Distinct)]);
    }
}

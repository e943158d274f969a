namespace SparkMl;

/// <summary>Checks that a partition's first column is finite, and summarises it.</summary>
internal sealed partial class MomentsTask : IPartitionTask<Moments>
{
    /// <exception cref="BadDataException">There are no rows, or a value is not finite.</exception>
    public static Moments Run(ISession session, int width) =>
        session.Aggregate(new MomentsTask(), ResultBytes(width)) is { Count: > 0 } total ? total : throw FeatureValues.NoRows();

    public static double ResultBytes(int width) => 4.0 * sizeof(double) * width;

    public Moments Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = partition.Numbers(0);
        var moments = Moments.Of(vectors, [], context.Cpu);

        // A bad value shows in the mean or the range, which saves a pass. Sparse rows would have to spread those over all positions.
        if (vectors.IsSparse || IsBeyond(moments.Mean) || IsBeyond(moments.Min) || IsBeyond(moments.Max))
        {
            partition.RequireFinite();
        }

        return moments;
    }

    private static bool IsBeyond(ReadOnlySpan<double> values) => Conversions.IndexBeyond(values, NeighborIndex.MaxMagnitude) >= 0;
}

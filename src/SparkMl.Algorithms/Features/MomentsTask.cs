using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Checks that a partition's first column is finite, and summarises it.</summary>
internal sealed class MomentsTask : IPartitionTask<Moments>
{
    /// <exception cref="BadDataException">There are no rows, or a value is not finite.</exception>
    public static Moments Run(ISession session, int width)
    {
        var total = new Moments(width);
        session.Run(new MomentsTask(), total.Merge);
        return total.Count > 0 ? total : throw FeatureValues.NoRows();
    }

    public Moments Run(Partition partition, TaskContext context) => Moments.Of(partition.RequireFinite(), [], context.Cpu);

    public void Save(StateWriter state)
    {
    }
}

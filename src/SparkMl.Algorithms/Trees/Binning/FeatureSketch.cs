using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>What a first pass finds out about some rows, apart from the features of its sample.</summary>
/// <param name="Samples">The other columns of the examples drawn at random from each partition, or of all if they are few.</param>
/// <param name="Distinct">The values of each feature that has few.</param>
/// <param name="StoredValues">How many values the features of the sample store.</param>
/// <param name="IsSparse">Whether any of them are stored sparsely.</param>
internal sealed partial record FeatureSketch(Partition[] Samples, DistinctValues Distinct, long StoredValues, bool IsSparse)
    : IMergeable<FeatureSketch>
{
    public FeatureSketch Merge(FeatureSketch later)
    {
        Distinct.Merge(later.Distinct);
        return new FeatureSketch([.. Samples, .. later.Samples], Distinct, StoredValues + later.StoredValues, IsSparse || later.IsSparse);
    }
}

/// <summary>Sketches a member's partitions, and keeps the features of their samples on that member.</summary>
internal sealed class SketchTask(int width, long[] offsets, double share, long seed, Team team) : IPartitionTask<FeatureSketch>
{
    // Sparse rows never ask for it, and may be too wide for it.
    private readonly Lazy<bool[]> _hasMany = new(() => new bool[width]);

    /// <summary>In no order, since each feature's values are sorted anyway.</summary>
    public List<NumericColumn> Sampled { get; } = [];

    public FeatureSketch Run(Partition partition, TaskContext context)
    {
        var distinct = new DistinctValues(width);
        distinct.Add(partition.Numbers(0), _hasMany);
        Partition sample = share < 1 ? partition.Take(Draw(offsets[context.PartitionIndex], partition.RowCount)) : partition;
        NumericColumn features = sample.Numbers(0);
        lock (Sampled)
        {
            Sampled.Add(features);

            // The other members have come about as far.
            team.Report(Math.Min((long)Sampled.Count * team.Size, offsets.Length - 1), offsets.Length - 1);
        }

        Partition others = sample.WithColumns(new Schema(sample.Schema.Skip(1)), [.. sample.Columns.Skip(1)]);
        return new FeatureSketch([others], distinct, features.StoredValues, features.IsSparse);
    }

    public void Save(StateWriter state) => throw new NotSupportedException("A member's own task does not travel.");

    [MethodImpl(Simd.Hot)]
    private int[] Draw(long firstRow, int rowCount)
    {
        List<int> drawn = [];
        for (int row = 0; row < rowCount; row++)
        {
            if (RowRandom.Uniform(seed, firstRow + row) < share)
            {
                drawn.Add(row);
            }
        }

        return [.. drawn];
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>What the bins are chosen from: a sample for how values are spread, and all rows for which values there are.</summary>
/// <param name="Samples">Examples drawn at random from each partition, or all if they are few.</param>
/// <param name="Distinct">The values of each feature that has few.</param>
internal sealed partial record FeatureSketch(Partition[] Samples, DistinctValues Distinct) : IMergeable<FeatureSketch>
{
    // Spark's sample size.
    private const int LeastSample = 10_000;

    public static FeatureSketch Of(Frame examples, ITreeLearner settings, Job job)
    {
        int bins = Math.Min(settings.MaxBins, FeatureBins.MaxBins);
        long[] offsets = examples.RowOffsets(job);
        double share = Math.Min(1, Math.Max(LeastSample, bins * bins) / (double)offsets[^1]);
        return job.Aggregate(examples, new SketchTask(offsets, share, RowRandom.Derive(settings.Seed, -2)))
            ?? new FeatureSketch([], new DistinctValues(examples.Schema[0].Width));
    }

    public FeatureSketch Merge(FeatureSketch later)
    {
        Distinct.Merge(later.Distinct);
        return new FeatureSketch([.. Samples, .. later.Samples], Distinct);
    }
}

/// <summary>Sketches one partition.</summary>
internal sealed partial class SketchTask(long[] offsets, double share, long seed) : IPartitionTask<FeatureSketch>
{
    public FeatureSketch Run(Partition partition, TaskContext context)
    {
        var distinct = new DistinctValues(partition.Schema[0].Width);
        distinct.Add(partition.Numbers(0));
        Partition sample = share < 1 ? partition.Take(Draw(offsets[context.PartitionIndex], partition.RowCount)) : partition;
        return new FeatureSketch([sample], distinct);
    }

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

using System.Runtime.CompilerServices;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What the bins are chosen from: a sample for how values are spread, and all rows for which values there are.</summary>
/// <param name="Sample">Examples drawn at random, or all if they are few.</param>
/// <param name="Distinct">The values of each feature that has few.</param>
internal sealed record Census(Partition Sample, DistinctValues Distinct) : ISaveable
{
    // Spark's sample size.
    private const int LeastSample = 10_000;

    public static Census Of(Frame examples, ITreeLearner settings, Job job)
    {
        int bins = Math.Min(settings.MaxBins, FeatureBins.MaxBins);
        long[] offsets = examples.RowOffsets(job);
        double share = Math.Min(1, Math.Max(LeastSample, bins * bins) / (double)offsets[^1]);

        List<Partition> samples = [];
        var distinct = new DistinctValues(examples.Schema[0].Width);
        job.Run(examples, new CensusTask(offsets, share, RowRandom.Derive(settings.Seed, -2)), part =>
        {
            samples.Add(part.Sample);
            distinct.Merge(part.Distinct);
        });
        return new Census(Partition.Concat(examples.Schema, samples), distinct);
    }

    public static Census Load(StateReader state) => new(state.GetObject<Partition>("sample"), DistinctValues.Read(state));

    public void Save(StateWriter state) => Distinct.Save(state.Add("sample", Sample));
}

/// <summary>Takes the census of one partition.</summary>
internal sealed class CensusTask(long[] offsets, double share, long seed) : IPartitionTask<Census>
{
    public static CensusTask Load(StateReader state) =>
        new(state.GetArray<long>("offsets"), state.GetDouble("share"), state.GetInt64("seed"));

    public Census Run(Partition partition, TaskContext context)
    {
        var distinct = new DistinctValues(partition.Schema[0].Width);
        distinct.Add(partition.Numbers(0));
        Partition sample = share < 1 ? partition.Take(Draw(offsets[context.PartitionIndex], partition.RowCount)) : partition;
        return new Census(sample, distinct);
    }

    public void Save(StateWriter state) => state.AddArray<long>("offsets", offsets).Add("share", share).Add("seed", seed);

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

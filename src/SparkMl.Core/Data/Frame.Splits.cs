namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Draws a share of the rows without replacement: exactly that share, rounded to a whole row.</summary>
    public Frame Sample(double fraction, long seed = 0, Job? job = null) => fraction is >= 0 and <= 1
        ? RandomSplit([fraction, 1 - fraction], seed, job)[0]
        : throw new ArgumentOutOfRangeException(nameof(fraction), fraction, "The fraction must lie between 0 and 1.");

    /// <summary>Deals every row to one of several frames, whose sizes follow the weights to the nearest row.</summary>
    /// <remarks>The draw depends on the seed and on the rows' positions, not on partitions or threads.</remarks>
    public Frame[] RandomSplit(IReadOnlyList<double> weights, long seed = 0, Job? job = null)
    {
        double[] shares = CumulativeShares(weights);
        return Split(Strata.Single(RowOffsets(job)), shares, seed);
    }

    /// <summary>Like <see cref="RandomSplit" />, but splits the rows of each value of a column by the same weights.</summary>
    public Frame[] StratifiedSplit(IReadOnlyList<double> weights, string column = ColumnNames.Label, long seed = 0, Job? job = null)
    {
        double[] shares = CumulativeShares(weights);
        return Split(Strata.ByColumn(this, column, job ?? Job.Default), shares, seed);
    }

    private static double[] CumulativeShares(IReadOnlyList<double> weights)
    {
        double total = weights.Sum();
        if (!(total > 0 && double.IsFinite(total)) || weights.Any(weight => weight < 0))
        {
            throw new ArgumentException("Weights must be finite, not negative, and not all zero.", nameof(weights));
        }

        return [.. Enumerable.Range(0, weights.Count + 1).Select(count => weights.Take(count).Sum() / total)];
    }

    private Frame[] Split(Strata strata, double[] shares, long seed) =>
        [.. shares.Zip(shares.Skip(1), (from, to) => new Frame(new SplitPlan(Plan, strata, from, to, seed)))];
}

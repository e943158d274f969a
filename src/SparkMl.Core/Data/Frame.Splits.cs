namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Draws a share of the rows without replacement: exactly that share, rounded to a whole row.</summary>
    /// <remarks>The draw is independent of a split with the same seed.</remarks>
    public Frame Sample(double fraction, long seed = 0, Job? job = null) => fraction is >= 0 and <= 1
        ? RandomSplit([fraction, 1 - fraction], RowRandom.Derive(seed, -1), job)[0]
        : throw new ArgumentOutOfRangeException(nameof(fraction), fraction, "The fraction must lie between 0 and 1.");

    /// <summary>Deals every row to one of several frames, whose sizes follow the weights to within a row.</summary>
    /// <remarks>The draw depends on the seed and on the rows' positions, not on partitions or threads.</remarks>
    public Frame[] RandomSplit(IReadOnlyList<double> weights, long seed = 0, Job? job = null) =>
        Split(CheckWeights(weights), Strata.Single(RowOffsets(job)), seed);

    /// <summary>Like <see cref="RandomSplit" />, but splits the rows of each value of a column by the same weights.</summary>
    public Frame[] StratifiedSplit(IReadOnlyList<double> weights, string column = ColumnNames.Label, long seed = 0, Job? job = null) =>
        Split(CheckWeights(weights), Strata.ByColumn(this, column, job ?? Job.Default), seed);

    private static IReadOnlyList<double> CheckWeights(IReadOnlyList<double> weights) =>
        weights.Sum() is > 0 and < double.PositiveInfinity && weights.All(weight => weight >= 0)
            ? weights
            : throw new ArgumentException("Weights must be finite, not negative, and not all zero.", nameof(weights));

    private Frame[] Split(IReadOnlyList<double> weights, Strata strata, long seed)
    {
        long[][] cuts = strata.Cuts(weights);
        return [.. cuts.Zip(cuts.Skip(1), (from, to) => new Frame(new SplitPlan(Plan, strata, from, to, seed)))];
    }
}

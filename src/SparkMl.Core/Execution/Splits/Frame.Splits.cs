using SparkMl.Execution;

namespace SparkMl;

/// <summary>One round of validation.</summary>
/// <param name="Training">The rows to learn from.</param>
/// <param name="Validation">The rows that are held out.</param>
public sealed record Fold(Frame Training, Frame Validation);

public sealed partial class Frame
{
    private const int MaxStrata = 100_000;

    /// <summary>Draws a share of the rows without replacement: exactly that share, rounded to a whole row.</summary>
    /// <remarks>The draw is independent of a split with the same seed.</remarks>
    public Frame Sample(double fraction, long seed = 0, Job? job = null) =>
        RandomSplit([CheckFraction(fraction), 1 - fraction], RowRandom.Derive(seed, -1), job)[0];

    /// <summary>Draws a share of the rows with replacement: exactly that share, rounded to a whole row. Repeats are neighbours.</summary>
    public Frame Bootstrap(double fraction = 1, long seed = 0, Job? job = null)
    {
        CheckFraction(fraction);
        long[] offsets = RowOffsets(job);
        seed = RowRandom.Derive(seed, -2);
        long[] draws = BootstrapPlan.Deal(offsets[^1], (long)((fraction * offsets[^1]) + 0.5), seed, (job ?? Job.Default).Cancellation);
        return new Frame(new BootstrapPlan(Plan, offsets, draws, seed));
    }

    /// <summary>Draws a share of the rows of each listed value of a column, rounded to a whole row, and keeps all other rows.</summary>
    /// <remarks>A share above 1 repeats rows, as evenly as it can. Repeats are neighbours.</remarks>
    /// <exception cref="BadDataException">No row has a listed value.</exception>
    public Frame StratifiedSample(
        IReadOnlyDictionary<string, double> fractions, string column = ColumnNames.Label, long seed = 0, Job? job = null)
    {
        if (!fractions.Values.All(fraction => fraction is >= 0 and <= int.MaxValue))
        {
            throw new ArgumentException($"Fractions must lie between 0 and {Display.Count(int.MaxValue)}.", nameof(fractions));
        }

        Strata strata = Stratify(column, job ?? Job.Default);
        long[] sizes = [.. strata.Totals];
        foreach ((string value, double fraction) in fractions)
        {
            if (!strata.Groups.TryGetValue(LabelRules.KeyOf(Schema[column], value, double.NaN), out int group))
            {
                throw new BadDataException($"No row has {Display.Quote(value)} in column {Display.Quote(column)}.");
            }

            sizes[group] = (long)((fraction * strata.Totals[group]) + 0.5);
        }

        return new Frame(ResamplePlan.Of(Plan, strata, sizes, RowRandom.Derive(seed, -3)));
    }

    /// <summary>Deals every row to one of several frames, whose sizes follow the weights to within a row.</summary>
    /// <remarks>The draw depends on the seed and on the rows' positions, not on partitions or threads.</remarks>
    public Frame[] RandomSplit(IReadOnlyList<double> weights, long seed = 0, Job? job = null) =>
        Split(CheckWeights(weights), Strata.Single(RowOffsets(job)), seed);

    /// <summary>Like <see cref="RandomSplit" />, but splits the rows of each value of a column by the same weights.</summary>
    public Frame[] StratifiedSplit(IReadOnlyList<double> weights, string column = ColumnNames.Label, long seed = 0, Job? job = null) =>
        Split(CheckWeights(weights), Stratify(column, job ?? Job.Default), seed);

    /// <summary>Deals the rows into equal parts, and pairs each part with all the other rows.</summary>
    public Fold[] KFold(int folds, long seed = 0, Job? job = null) => Folds(EqualWeights(folds), Strata.Single(RowOffsets(job)), seed);

    /// <summary>Like <see cref="KFold" />, but deals the rows of each value of a column equally.</summary>
    public Fold[] StratifiedKFold(int folds, string column = ColumnNames.Label, long seed = 0, Job? job = null) =>
        Folds(EqualWeights(folds), Stratify(column, job ?? Job.Default), seed);

    private static double CheckFraction(double fraction) => fraction is >= 0 and <= 1
        ? fraction
        : throw new ArgumentOutOfRangeException(nameof(fraction), fraction, "The fraction must lie between 0 and 1.");

    private static double[] EqualWeights(int folds)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(folds, 2);
        return [.. Enumerable.Repeat(1.0, folds)];
    }

    private static IReadOnlyList<double> CheckWeights(IReadOnlyList<double> weights) =>
        weights.Sum() is > 0 and < double.PositiveInfinity && weights.All(weight => weight >= 0)
            ? weights
            : throw new ArgumentException("Weights must be finite, not negative, and not all zero.", nameof(weights));

    private static double[] PositiveShares(IReadOnlyList<double> weights)
    {
        double total = CheckWeights(weights).Sum();
        return [.. weights.Where(weight => weight > 0).Select(weight => weight / total)];
    }

    /// <summary>A frame for each weight, given one for each of the <see cref="PositiveShares" />.</summary>
    private Frame[] WithEmptyParts(IReadOnlyList<double> weights, SplitKey key, Func<int, Frame> part)
    {
        var empty = new Frame(new KeyRangePlan(Plan, key, []));
        return [.. weights.Select((weight, i) => weight > 0 ? part(weights.Take(i).Count(earlier => earlier > 0)) : empty)];
    }

    private Strata Stratify(string column, Job job)
    {
        column = Schema.Require(column, ColumnKind.Number, ColumnKind.Text).Name;
        Dictionary<string, int> groups = [];
        List<long> totals = [];
        List<long[]> rowsBefore = [[]];

        // Each partition needs the totals before it, so the counts come one by one.
        job.Run(Select(column), new StrataTask(), counts =>
        {
            foreach ((string value, long count) in counts.Tallies[0].Counts)
            {
                if (groups.TryAdd(value, groups.Count))
                {
                    totals.Add(0);
                }

                totals[groups[value]] += count;
            }

            if (groups.Count > MaxStrata)
            {
                throw new BadDataException(
                    $"Column {Display.Quote(column)} has more than {Display.Count(MaxStrata)} distinct values, too many to stratify by.");
            }

            rowsBefore.Add([.. totals]);
        });
        return new Strata(
            column, groups, [.. rowsBefore.Select(counts => counts.Concat(new long[groups.Count - counts.Length]).ToArray())]);
    }

    private Frame[] Split(IReadOnlyList<double> weights, Strata strata, long seed)
    {
        long[][] cuts = strata.Cuts(weights);
        return [.. cuts.Zip(cuts.Skip(1), (from, to) => new Frame(new SplitPlan(Plan, strata, from, to, seed)))];
    }

    private Fold[] Folds(double[] weights, Strata strata, long seed)
    {
        long[][] cuts = strata.Cuts(weights);
        Frame Side(int fold, bool training) => new(new SplitPlan(Plan, strata, cuts[fold], cuts[fold + 1], seed, keepOthers: training));
        return [.. Enumerable.Range(0, weights.Length).Select(fold => new Fold(Side(fold, training: true), Side(fold, training: false)))];
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What <see cref="LoadPass" /> finds out about some rows.</summary>
internal readonly record struct RowExtremes(double Least, double Greatest, double Curvature, double Weight, double Rows)
{
    public static RowExtremes From(ReadOnlySpan<double> found) => new(found[0], found[1], found[2], found[3], found[4]);

    public double[] ToArray() => [Least, Greatest, Curvature, Weight, Rows];
}

/// <summary>Gives each entry its row's label or gradient and its curvature, unweighted, and finds their extremes.</summary>
internal sealed class LoadPass : IRowPass
{
    [MethodImpl(Simd.Hot)]
    public double[] Run(Shard shard, int output, Span<RowEntry> entries)
    {
        (double[] targets, double[]? weights, BoostedScores? boosting) = (shard.Targets, shard.Weights, shard.Boosting);
        (double least, double greatest) = (double.MaxValue, double.MinValue);
        (double mostCurved, double heaviest) = (0, 0);
        foreach (ref RowEntry entry in entries)
        {
            (double value, double curvature) = boosting is null ? (targets[entry.Row], 1) : boosting.Derivatives(entry.Row, output);
            entry.Value = value;
            entry.Weight = curvature;
            least = double.MinNative(least, value);
            greatest = double.MaxNative(greatest, value);
            mostCurved = double.MaxNative(mostCurved, curvature);
            heaviest = double.MaxNative(heaviest, weights is null ? entry.Count : entry.Count * weights[entry.Row]);
        }

        // Adding 0 makes a zero positive, whichever sign came first.
        return new RowExtremes(least + 0.0, greatest + 0.0, mostCurved, heaviest, entries.Length).ToArray();
    }

    public double[] Merge(double[] total, ReadOnlySpan<double> part)
    {
        (RowExtremes a, RowExtremes b) = (RowExtremes.From(total), RowExtremes.From(part));
        return new RowExtremes(
            Math.Min(a.Least, b.Least),
            Math.Max(a.Greatest, b.Greatest),
            Math.Max(a.Curvature, b.Curvature),
            Math.Max(a.Weight, b.Weight),
            a.Rows + b.Rows).ToArray();
    }

    public void Save(StateWriter state)
    {
    }
}

/// <summary>Sums the loaded entries' values without their signs, and their weights, each rounded up to whole steps.</summary>
internal sealed class WeighPass(RowTerms terms) : IRowPass
{
    public static WeighPass Load(StateReader state) => new(RowTerms.Read(state));

    [MethodImpl(Simd.Hot)]
    public double[] Run(Shard shard, int output, Span<RowEntry> entries)
    {
        (RowTerms inSteps, double[]? weights) = (terms, shard.Weights);
        Vector128<double> sums = default;
        foreach (ref RowEntry entry in entries)
        {
            sums += Vector128.Ceiling(Vector128.Abs(inSteps.Of(entry, weights)));
        }

        return [sums[0], sums[1]];
    }

    public void Save(StateWriter state) => terms.Save(state);
}

/// <summary>Rounds the loaded entries to whole steps, and returns their totals.</summary>
internal sealed class RoundPass(RowTerms terms) : IRowPass
{
    public static RoundPass Load(StateReader state) => new(RowTerms.Read(state));

    [MethodImpl(Simd.Hot)]
    public double[] Run(Shard shard, int output, Span<RowEntry> entries)
    {
        (RowTerms inSteps, double[]? weights, bool byClass) = (terms, shard.Weights, shard.Problem.ByClass);
        var totals = new double[shard.Problem.Lanes];
        Vector128<double> sums = default;
        long count = 0;
        foreach (ref RowEntry entry in entries)
        {
            // No weight vanishes, so that a bin with rows never looks empty.
            var rounded = Vector128.MaxNative(Vector128.Round(inSteps.Of(entry, weights)), Vector128.Create(double.MinValue, 1));
            rounded.StoreUnsafe(ref entry.Value);
            sums += rounded;
            count += entry.Count;
            if (byClass)
            {
                totals[entry.Lane] += rounded[1];
            }
        }

        if (!byClass)
        {
            sums.CopyTo(totals);
        }

        totals[^1] += shard.Problem.HasCounts ? count : 0;
        return totals;
    }

    public void Save(StateWriter state) => terms.Save(state);
}

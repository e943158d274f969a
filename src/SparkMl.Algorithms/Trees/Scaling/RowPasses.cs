using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Sums the loaded entries' values without their signs, and their weights, each rounded up to whole steps.</summary>
internal sealed class MagnitudePass(RowTerms terms) : IRowPass
{
    [MethodImpl(Simd.Hot)]
    public double[] Sum(Shard shard, NodeRows rows)
    {
        RowTerms inSteps = terms;
        double[]? weights = shard.Weights;
        Vector128<double> sums = default;
        for (int i = 0; i < rows.Length; i++)
        {
            sums += Vector128.Ceiling(Vector128.Abs(inSteps.Of(rows.Entries[i], rows.Amounts[i], weights)));
        }

        return [sums[0], sums[1]];
    }
}

/// <summary>Counts the draws of each class, where rows have no amounts.</summary>
internal sealed class TallyPass : IRowPass
{
    [MethodImpl(Simd.Hot)]
    public double[] Sum(Shard shard, NodeRows rows)
    {
        // Rows take turns among a few counters of their class, so that none waits for the one before it.
        const int Counters = 4;
        var totals = new double[shard.Problem.Shape.Lanes];
        var counts = new long[Counters * totals.Length];
        ReadOnlySpan<RowEntry> entries = rows.Entries;
        for (int i = 0; i < entries.Length; i++)
        {
            counts[(entries[i].Lane * Counters) + (i & (Counters - 1))] += entries[i].Count;
        }

        for (int i = 0; i < counts.Length; i++)
        {
            totals[i / Counters] += counts[i];
        }

        return totals;
    }
}

/// <summary>Rounds the loaded entries to whole steps, and returns their totals.</summary>
internal sealed class QuantizePass(RowTerms terms) : IRowPass
{
    [MethodImpl(Simd.Hot)]
    public double[] Sum(Shard shard, NodeRows rows)
    {
        RowTerms inSteps = terms;
        double[]? weights = shard.Weights;
        bool byClass = shard.Problem.ByClass;
        var totals = new double[shard.Problem.Shape.Lanes];
        Vector128<double> sums = default;
        long count = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            // No weight vanishes, so that a bin with rows never looks empty.
            RowEntry entry = rows.Entries[i];
            ref RowAmounts amounts = ref rows.Amounts[i];
            var rounded = Vector128.MaxNative(Vector128.Round(inSteps.Of(entry, amounts, weights)), Vector128.Create(double.MinValue, 1));
            amounts = Unsafe.BitCast<Vector128<double>, RowAmounts>(rounded);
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

        if (shard.WeightsInSteps is { } steps)
        {
            totals[shard.Problem.Shape.Sums] = Weigh(rows.Entries, steps);
        }

        totals[^1] += shard.Problem.Shape.HasCount ? count : 0;
        return totals;
    }

    [MethodImpl(Simd.Hot)]
    private static double Weigh(ReadOnlySpan<RowEntry> entries, double[] weights)
    {
        double total = 0;
        foreach (ref readonly RowEntry entry in entries)
        {
            total += entry.Count * weights[entry.Row];
        }

        return total;
    }
}

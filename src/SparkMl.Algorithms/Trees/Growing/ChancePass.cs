using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Finds the share of the squares between a node's categories that chance explains, as an analysis of variance does.</summary>
/// <remarks>
/// A row's excess is what it adds beyond its weight's share of the node's sums. If a category tells nothing, its rows' excesses are
/// unrelated, and the square of their sum is on average the sum of their squares. That holds for any weights, curvatures and tails.
/// </remarks>
/// <param name="feature">The feature with the categories.</param>
/// <param name="mean">The node's value per weight.</param>
/// <param name="ofClass">For classes, the squared excess of a row of weight 1 in each.</param>
/// <param name="ofBin">What turns a squared excess in each category into steps of the share.</param>
internal sealed class ChancePass(int feature, double mean, double[] ofClass, double[] ofBin) : IRowPass
{
    // The steps in a share of 1. Sums that grow too large to be exact are far past it.
    private const double Whole = 1L << 48;

    /// <summary>The pass for a feature, of whose bins at least two are filled and differ.</summary>
    [MethodImpl(Simd.Hot)]
    public static ChancePass For(TreeProblem problem, GrowingNode node, int feature, ReadOnlySpan<double> bins)
    {
        double[] totals = node.Totals;
        double weight = problem.WeightOf(totals);
        Damping damping = problem.Damping(node.Scale);
        var ofBin = new double[bins.Length / totals.Length];
        double between = 0;
        int filled = 0;
        for (int bin = 0; bin < ofBin.Length; bin++)
        {
            ReadOnlySpan<double> sums = bins.Slice(bin * totals.Length, totals.Length);
            double binWeight = problem.WeightOf(sums);
            if (binWeight == 0)
            {
                continue;
            }

            double share = binWeight / weight;
            double inverse = 1 / damping.Divisor(binWeight);
            for (int lane = 0; lane < problem.LeafWidth; lane++)
            {
                double excess = sums[lane] - (share * totals[lane]);
                between += excess * excess * inverse;
            }

            // A category's rows drew the node's mean towards themselves by their share.
            ofBin[bin] = (1 - share) * inverse;
            filled++;
        }

        // Chance is taken as one standard deviation above its mean.
        VectorOps.Scale<double>(ofBin, Whole * (1 + Math.Sqrt(2.0 / (filled - 1))) / between);
        double[] ofClass = problem.ByClass ? SquaredExcesses(totals[..problem.LeafWidth], weight) : [];
        return new ChancePass(feature, totals[0] / weight, ofClass, ofBin);
    }

    public static ChancePass Read(BinaryReader reader) =>
        new(reader.Read7BitEncodedInt(), reader.ReadDouble(), reader.ReadArray<double>(), reader.ReadArray<double>());

    public static double ShareOf(double[] result) => Math.Min(1, result[0] / Whole);

    [MethodImpl(Simd.Hot)]
    public double[] Sum(Shard shard, NodeRows rows)
    {
        ReadOnlySpan<RowEntry> entries = rows.Entries;
        using var rented = new Rented<byte>(entries.Length);
        Span<byte> bins = rented.Span;
        shard.Bins.Gather(entries, feature, bins);
        double sum = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            (double value, double weight) = rows.Amounts.IsEmpty ? new RowAmounts(0, entries[i].Count) : rows.Amounts[i];
            double excess = value - (mean * weight);
            double square = ofClass.Length > 0 ? weight * weight * ofClass[entries[i].Lane] : excess * excess;
            sum += Math.Round(square * ofBin[bins[i]]);
        }

        return [sum < Whole ? sum : Whole];
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(feature);
        writer.Write(mean);
        writer.WriteArray(ofClass);
        writer.WriteArray(ofBin);
    }

    private static double[] SquaredExcesses(double[] classWeights, double weight)
    {
        double[] shares = Array.ConvertAll(classWeights, classWeight => classWeight / weight);
        double squares = shares.Sum(share => share * share);
        return Array.ConvertAll(shares, share => ((1 - share) * (1 - share)) + (squares - (share * share)));
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Sums the squares of a node's rounded gradients, for its <see cref="NodeScale.Dispersion" />.</summary>
/// <param name="unit">What squares count in: the sum of the gradients' sizes, so that theirs is no larger.</param>
internal sealed class DispersionPass(double unit) : IRowPass
{
    // The squares of very many rows are fractions of the unit, which are summed apart in so many steps.
    private const double FractionSteps = 1 << 20;

    /// <summary>Completes the scales of nodes whose rows have just been rounded.</summary>
    public static void Apply(ITreeRows rows, List<GrowingNode> nodes)
    {
        List<double> units = nodes.ConvertAll(node => Math.Max(1, node.Scale.Values));
        double[][] sums = rows.Sum(nodes, units.ConvertAll<IRowPass>(one => new DispersionPass(one)));
        for (int i = 0; i < nodes.Count; i++)
        {
            double squares = (sums[i][0] + (sums[i][1] / FractionSteps)) * units[i];
            nodes[i].Scale = nodes[i].Scale with { Dispersion = squares / nodes[i].Totals[1] };
        }
    }

    [MethodImpl(Simd.Hot)]
    public double[] Sum(Shard shard, NodeRows rows)
    {
        double perUnit = 1 / unit;
        double wholes = 0;
        double fractions = 0;
        foreach (RowAmounts amounts in rows.Amounts)
        {
            double square = amounts.Value * amounts.Value * perUnit;
            double whole = Math.Floor(square);
            wholes += whole;
            fractions += Math.Round((square - whole) * FractionSteps);
        }

        return [wholes, fractions];
    }
}

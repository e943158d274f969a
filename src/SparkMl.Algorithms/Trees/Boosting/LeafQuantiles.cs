using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Gives each leaf a quantile of its rows' residuals, to six digits, wherever the rows are.</summary>
/// <remarks>Residuals become keys that sort as they do. Each pass weighs the rows by one more byte of those, from the top.</remarks>
internal static class LeafQuantiles
{
    private const int Digits = 1 << 8;
    private const uint SignBit = 1U << 31;

    public static void Apply(TreeProblem problem, ITreeRows rows, List<GrowingNode> roots, double share)
    {
        List<GrowingNode> leaves = [.. roots.SelectMany(root => root.BreadthFirst()).Where(node => node.Split is null)];
        var keys = new uint[leaves.Count];
        var weightsToPass = new double[leaves.Count];
        for (int known = 0; known < 32; known += 8)
        {
            double[][] weights = rows.Sum(leaves, (own, i) => own.Sum(leaves[i], new DigitPass(own.Predictions, keys[i], known)));
            for (int i = 0; i < leaves.Count; i++)
            {
                weightsToPass[i] = known == 0 ? Math.Ceiling(share * weights[i].Sum() / Split.Margin) : weightsToPass[i];
                keys[i] = (keys[i] << 8) | FindDigit(weights[i], ref weightsToPass[i]);
            }
        }

        for (int i = 0; i < leaves.Count; i++)
        {
            // A root that drew no rows has no residuals.
            leaves[i].Step = weightsToPass[i] > 0 ? ValueOf(keys[i]) : 0;
        }

        if (problem.Directions.Length > 0)
        {
            roots.ForEach(root => Monotony.Enforce(problem, root));
        }
    }

    private static uint FindDigit(double[] weights, ref double weightToPass)
    {
        uint digit = 0;
        for (; weights[digit] < weightToPass; digit++)
        {
            weightToPass -= weights[digit];
        }

        return digit;
    }

    [MethodImpl(Simd.Inline)]
    private static uint KeyOf(double value)
    {
        int bits = (int)(BitConverter.DoubleToInt64Bits(value) >> 32);
        return (uint)bits ^ ((uint)(bits >> 31) | SignBit);
    }

    private static double ValueOf(uint key) => BitConverter.UInt64BitsToDouble((ulong)(key >= SignBit ? key ^ SignBit : ~key) << 32);

    /// <summary>Weighs the rows whose keys start with some bits, by the byte after those.</summary>
    private sealed class DigitPass(Predictions predictions, uint start, int bits) : IRowPass
    {
        [MethodImpl(Simd.Hot)]
        public double[] Sum(Shard shard, NodeRows rows)
        {
            var weights = new double[Digits];
            double[]? rowWeights = shard.Weights;
            double perStep = 1 / shard.Problem.CoverStep;
            foreach (ref readonly RowEntry entry in rows.Entries)
            {
                uint leading = KeyOf(predictions.ResidualOf(entry.Row)) >> (24 - bits);
                if (leading >> 8 == start)
                {
                    weights[(byte)leading] += rowWeights is null ? 1 : Math.Ceiling(rowWeights[entry.Row] * perStep);
                }
            }

            return weights;
        }
    }
}

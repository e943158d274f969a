using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The best split of a feature with many categories, and the pass that tells how much of its gain is luck.</summary>
internal sealed record CategorySplit(Split Split, ChancePass Chance);

/// <summary>Discounts the gains of features with many categories, which can be sorted to fit any labels.</summary>
/// <remarks>A split competes with the share of its gain that is beyond chance.</remarks>
internal static class ManyCategories
{
    /// <summary>Lets each node's rivals replace its split, if they still gain more after their discount.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Judge(ITreeRows rows, List<GrowingNode> nodes)
    {
        List<GrowingNode> owners = [];
        List<IRowPass> passes = [];
        foreach (GrowingNode node in nodes)
        {
            foreach (CategorySplit rival in node.Rivals!)
            {
                owners.Add(node);
                passes.Add(rival.Chance);
            }
        }

        double[][] chances = rows.Sum(owners, passes);
        int next = 0;
        foreach (GrowingNode node in nodes)
        {
            double best = node.Split?.Gain ?? 0;
            foreach (CategorySplit rival in node.Rivals!)
            {
                double gain = rival.Split.Gain * (1 - ChancePass.ShareOf(chances[next++]));
                if (gain > best * Split.Margin)
                {
                    node.Split = rival.Split;
                    best = gain;
                }
            }

            node.Rivals = null;
        }
    }
}

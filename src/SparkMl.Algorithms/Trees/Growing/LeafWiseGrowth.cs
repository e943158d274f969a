using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Always makes the split that gains most, until a tree has so many leaves.</summary>
internal sealed partial class LeafWiseGrowth(int maxLeaves) : IGrowthPolicy
{
    // The histograms that a tree's waiting nodes may keep. The children of the others are both measured, to the same sums.
    private const long KeptBytes = 16 << 20;
    private const int LeastKept = 6;

    public int? MaxLeaves => maxLeaves;

    [MethodImpl(Simd.Hot)]
    public void Grow(TreeGrower grower, List<GrowingNode> tops)
    {
        // For each tree, the nodes that could be split, with the best last.
        Dictionary<int, List<GrowingNode>> queues = tops.ToDictionary(top => top.Tree, top => new List<GrowingNode> { top });
        int kept = (int)Math.Clamp(KeptBytes / (sizeof(double) * (grower.Problem.SumsPerNode + 1)), LeastKept, int.MaxValue);
        for (int splitsLeft = maxLeaves - 1; splitsLeft > 0; splitsLeft--)
        {
            List<GrowingNode> best = [];
            foreach (GrowingNode top in tops)
            {
                TakeBest(queues[top.Tree], splitsLeft, kept, best);
            }

            if (best.Count == 0)
            {
                return;
            }

            foreach (GrowingNode child in grower.Expand(best))
            {
                Insert(queues[child.Tree], child, grower.Problem.GainUnit);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void TakeBest(List<GrowingNode> queue, int splitsLeft, int kept, List<GrowingNode> best)
    {
        while (queue.Count > splitsLeft)
        {
            queue[0].StayLeaf();
            queue.RemoveAt(0);
        }

        for (int i = 0; i < queue.Count - kept; i++)
        {
            queue[i].ReleaseHistogram();
        }

        if (queue.Count > 0)
        {
            best.Add(queue[^1]);
            queue.RemoveAt(queue.Count - 1);
            foreach (GrowingNode child in best[^1].Children)
            {
                child.IsFinal = splitsLeft == 1;
            }
        }
    }

    // Of two that gain the same, the earlier one is split first.
    [MethodImpl(Simd.Inline)]
    private static void Insert(List<GrowingNode> queue, GrowingNode node, double unit)
    {
        double gain = node.GainIn(unit);
        int place = 0;
        while (place < queue.Count && queue[place].GainIn(unit) * Split.Margin < gain)
        {
            place++;
        }

        queue.Insert(place, node);
    }
}

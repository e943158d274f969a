using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Decides which nodes are split, and in what order.</summary>
internal interface IGrowthPolicy : ISaveable
{
    /// <summary>The most leaves in a tree, or null if only its depth limits them.</summary>
    int? MaxLeaves => null;

    /// <summary>
    /// Grows the branches below nodes that have a split, each in a tree of its own. Those nodes, and each that
    /// <see cref="TreeGrower.Expand" /> returns, must be expanded in turn, or be told to <see cref="GrowingNode.StayLeaf" />.
    /// </summary>
    /// <remarks>Every member of a team runs it, and all must make the same choices.</remarks>
    void Grow(TreeGrower grower, List<GrowingNode> tops);
}

/// <summary>Makes every split down to the greatest depth. It goes depth first, so that few histograms are alive at a time.</summary>
internal sealed partial class DepthWiseGrowth : IGrowthPolicy
{
    // A fork takes room on the stack, so deeper branches stay on their thread.
    private const int MaxForkDepth = 24;

    [MethodImpl(Simd.Hot)]
    public void Grow(TreeGrower grower, List<GrowingNode> tops)
    {
        List<GrowingNode> waiting = [.. tops];
        while (waiting.Count > 0)
        {
            int first = waiting.Count - grower.BatchAtEndOf(waiting);
            List<GrowingNode> next = grower.Expand(waiting[first..]);
            waiting.RemoveRange(first, waiting.Count - first);
            if (grower.MayFork && next.Count == 2 && next[0].Depth <= MaxForkDepth)
            {
                Fork(grower, next);
                continue;
            }

            // With the smaller sibling on top, no more nodes wait than the rows can be halved.
            if (next.Count == 2 && next[0].RowCount < next[1].RowCount)
            {
                next.Reverse();
            }

            waiting.AddRange(next);
        }
    }

    private void Fork(TreeGrower grower, List<GrowingNode> siblings) => grower.Cpu.For(siblings.Count, i => Grow(grower, [siblings[i]]));
}

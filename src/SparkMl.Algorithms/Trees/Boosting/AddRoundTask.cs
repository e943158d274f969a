namespace SparkMl;

/// <summary>Adds a round of boosting to a shard's scores.</summary>
/// <param name="problem">What is boosted.</param>
/// <param name="round">A tree for each score, or none to find the losses at the start.</param>
/// <param name="shardsAreCopies">Whether all shards have the same rows, so that only one's totals count.</param>
internal sealed partial class AddRoundTask(Broadcast<TreeProblem> problem, GrownTrees round, bool shardsAreCopies)
    : ShardTask<RoundTotals>(problem)
{
    protected override RoundTotals Run(Shard shard, TaskContext context)
    {
        NodeBatch.EndTree(context);
        RoundTotals totals = BoostedScores.Of(shard, context)!.AddRound(round.Trees, context.Cpu);
        return shardsAreCopies && context.PartitionIndex > 0 ? RoundTotals.Empty(round.Trees) : totals;
    }
}

/// <summary>What the rows tell about a round of boosting.</summary>
/// <param name="Losses">Their losses after it.</param>
/// <param name="Covers">The training rows' weight in each leaf, tree after tree, in steps of <see cref="TreeProblem.CoverStep" />.</param>
internal sealed partial record RoundTotals(LossSums Losses, long[] Covers) : IMergeable<RoundTotals>
{
    public static RoundTotals Empty(GrownTree[] round) => new(new LossSums(), new long[round.Sum(tree => tree.Covers.Length)]);

    public RoundTotals Merge(RoundTotals later)
    {
        Losses.Merge(later.Losses);
        for (int leaf = 0; leaf < Covers.Length; leaf++)
        {
            Covers[leaf] += later.Covers[leaf];
        }

        return this;
    }
}

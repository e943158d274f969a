using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Adds a round of boosting to a shard's scores.</summary>
/// <param name="problem">What is boosted.</param>
/// <param name="round">A tree for each score, or none to find the losses at the start.</param>
/// <param name="shardsAreCopies">Whether all shards have the same rows, so that only one's totals count.</param>
internal sealed class AddRoundTask(Broadcast<TreeProblem> problem, GrownTrees round, bool shardsAreCopies) : ShardTask<RoundTotals>(problem)
{
    public static AddRoundTask Load(StateReader state) =>
        new(ProblemOf(state), state.GetObject<GrownTrees>("round"), state.GetBoolean("shardsAreCopies"));

    protected override RoundTotals Run(Shard shard, TaskContext context)
    {
        NodeBatch.EndTree(context);
        RoundTotals totals = BoostedScores.Of(shard, context)!.AddRound(round.Trees, context.Cpu);
        return shardsAreCopies && context.PartitionIndex > 0 ? RoundTotals.Empty(round.Trees) : totals;
    }

    protected override void SaveWork(StateWriter state) => state.Add("round", round).Add("shardsAreCopies", shardsAreCopies);
}

/// <summary>What the rows tell about a round of boosting.</summary>
/// <param name="Losses">Their losses after it.</param>
/// <param name="Covers">The training rows' weight in each leaf, tree after tree, in steps of <see cref="TreeProblem.CoverStep" />.</param>
internal sealed record RoundTotals(LossSums Losses, long[] Covers) : IMergeable<RoundTotals>
{
    public static RoundTotals Empty(GrownTree[] round) => new(new LossSums(), new long[round.Sum(tree => tree.Covers.Length)]);

    public static RoundTotals Load(StateReader state) => new(LossSums.Read(state), state.GetArray<long>("covers"));

    public RoundTotals Merge(RoundTotals later)
    {
        Losses.Merge(later.Losses);
        for (int leaf = 0; leaf < Covers.Length; leaf++)
        {
            Covers[leaf] += later.Covers[leaf];
        }

        return this;
    }

    public void Save(StateWriter state) => Losses.Save(state.AddArray<long>("covers", Covers));
}

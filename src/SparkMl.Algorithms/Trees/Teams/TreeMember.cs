namespace SparkMl;

/// <summary>One worker's part in a fit: its shard and scores, and its share of growing trees on them.</summary>
internal sealed class TreeMember(Shard shard, BoostedScores? scores, Sharing sharing, FeatureShares? shares)
{
    public TreeProblem Problem => shard.Problem;

    /// <summary>Makes a member's shard, from its own rows or from those of all. So no worker reads another's part of the source.</summary>
    public static TreeMember Of(Partition own, TreeProblem problem, Sharing sharing, GrownTree[] scored, Team team)
    {
        Partition rows = sharing.CopiesRows ? Partition.Concat(own.Schema, team.Gather(own)) : own;
        bool sumsShare = sharing.Division == Division.Features;
        FeatureShares? shares = sharing.GrowsInStep ? new FeatureShares(problem, sumsShare ? rows.RowCount : 0, team.Size) : null;
        FeatureRange summed = sumsShare ? shares!.Of(team.Member) : FeatureRange.All;
        var shard = new Shard(rows, problem.ShardStarts[team.Member], problem, summed, team.Cpu);
        BoostedScores? scores = problem.Loss is null ? null : new BoostedScores(shard);
        scores?.CatchUp(scored, team.Cpu);
        return new TreeMember(shard, scores, sharing, shares);
    }

    /// <summary>Whether it is ready to grow the tree with a number.</summary>
    public bool IsAt(int tree) => scores is null || scores.TreeCount == tree;

    /// <summary>Takes part in growing trees that do not depend on each other.</summary>
    /// <param name="firstTree">The first one's number.</param>
    /// <param name="count">How many they are.</param>
    /// <param name="team">Those who take part.</param>
    /// <param name="report">Hears about how many are done.</param>
    /// <returns>All of them, or if the trees are what is divided, this member's.</returns>
    public GrownTree[] Grow(int firstTree, int count, Team team, Action<int>? report = null)
    {
        if (sharing.GrowsInStep)
        {
            return GrowInStep(firstTree, count, team, report);
        }

        int first = (int)((long)count * team.Member / sharing.Shards);
        int end = (int)(count * (team.Member + 1L) / sharing.Shards);
        return GrowAlone(firstTree + first, end - first, team.Cpu, grown => report?.Invoke((int)((long)grown * count / (end - first))));
    }

    /// <summary>Completes what <see cref="Grow" /> gave, on every member.</summary>
    public GrownTree[] BringToAll(GrownTree[] own, Team team) =>
        sharing.Division == Division.Trees ? [.. team.Gather(new GrownTrees(own)).SelectMany(ofMember => ofMember.Trees)] : own;

    /// <summary>The same on the first member alone.</summary>
    public GrownTree[] BringToFirst(GrownTree[] own, Team team) => sharing.Division == Division.Trees ? DealtTrees.Collect(own, team) : own;

    /// <summary>Adds a round of boosting to the scores, and sums up this member's part of the rows.</summary>
    public RoundTotals AddRound(GrownTree[] round, Team team) =>
        sharing.CopiesRows ? scores!.AddRound(round, team.Member, team.Size, team.Cpu) : scores!.AddRound(round, 0, 1, team.Cpu);

    /// <summary>The totals of all rows.</summary>
    public RoundTotals[] Merge(RoundTotals[] own, Team team) => sharing.Shards == 1 ? own : team.Merge(new RoundsTotals(own)).Rounds;

    private GrownTree[] GrowAlone(int firstTree, int count, Cpu cpu, Action<int> report)
    {
        var trees = new GrownTree[count];
        bool treesFillThreads = shard.Slots == cpu.Threads && count >= 2 * shard.Slots;
        Cpu withinTree = treesFillThreads ? cpu.Alone : cpu;
        int claimed = -1;
        int grown = 0;
        cpu.For(Math.Min(shard.Slots, count), slot =>
        {
            for (int i = Interlocked.Increment(ref claimed); i < count; i = Interlocked.Increment(ref claimed))
            {
                cpu.Cancellation.ThrowIfCancellationRequested();
                var rows = new ShardRows(shard, scores, firstTree + i, slot, withinTree);
                var grower = new TreeGrower(Problem, rows, new SplitSearch(Problem, rows, withinTree), withinTree);
                trees[i] = grower.Grow(firstTree + i, 1)[0];
                lock (trees)
                {
                    grown++;
                    report(grown);
                }
            }
        });
        return trees;
    }

    private GrownTree[] GrowInStep(int firstTree, int count, Team team, Action<int>? report)
    {
        List<GrownTree> trees = [];
        while (trees.Count < count)
        {
            int first = firstTree + trees.Count;
            var drawn = new ShardRows[Math.Min(sharing.TreesInStep, count - trees.Count)];
            for (int slot = 0; slot < drawn.Length; slot++)
            {
                drawn[slot] = new ShardRows(shard, scores, first + slot, slot, team.Cpu);
            }

            TeamRows rows = sharing.Division == Division.Rows
                ? new SpreadRows(drawn, first, sharing.NodesPerBatch, Problem, shares!, team)
                : new TeamRows(drawn, first, sharing.NodesPerBatch, team.Cpu);
            trees.AddRange(new TreeGrower(Problem, rows, new TeamSplitSearch(Problem, rows, team), team.Cpu).Grow(first, drawn.Length));
            report?.Invoke(trees.Count);
        }

        return [.. trees];
    }
}

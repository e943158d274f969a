namespace SparkMl;

/// <summary>Some rounds of boosting. All members get the same losses, so they stop together.</summary>
internal sealed partial class BoostingStint(StintStart start, BoostingCourse before, int rounds) : TreeStint(start)
{
    // Losses only decide when to stop, so those of rounds that are sure to be grown are merged in one exchange.
    private const int MostRoundsPerMerge = 32;

    protected override GrownStint Grow(TreeMember member, Team team)
    {
        List<GrownTree> trees = [];
        List<RoundLosses> losses = [];
        BoostingCourse course = before;
        void Book(GrownTree[][] grown, RoundTotals[] own)
        {
            RoundTotals[] totals = member.Merge(own, team);
            for (int i = 0; i < totals.Length; i++)
            {
                totals[i].Cover(grown[i], member.Problem);
                trees.AddRange(grown[i]);
                losses.Add(totals[i].Losses.Means(member.Problem));
                course = course.After(losses[^1]);
            }
        }

        if (course.LossCount == 0)
        {
            Book([[]], [member.AddRound([], team)]);
        }

        int end = before.Rounds + rounds;
        while (!course.IsOver && course.Rounds < end)
        {
            var grown = new GrownTree[Math.Min(Math.Min(course.SureRounds, end - course.Rounds), MostRoundsPerMerge)][];
            var own = new RoundTotals[grown.Length];
            for (int i = 0; i < grown.Length; i++)
            {
                grown[i] = GrowRound(member.Problem.EarlierRounds + course.Rounds + i, member, team);
                own[i] = member.AddRound(grown[i], team);
                team.Report(course.Rounds + i + 1, course.MaxRounds);
            }

            Book(grown, own);
        }

        return new GrownStint(new GrownTrees([.. trees]), [.. losses], course);
    }

    private GrownTree[] GrowRound(int round, TreeMember member, Team team)
    {
        int outputs = member.Problem.BaseScores.Length;
        GrownTree[] trees = member.BringToAll(member.Grow(round * outputs, outputs, team), team);
        if (round == 0)
        {
            VectorOps.Scale<double>(trees[0].Values, before.FirstTreeFactor);
        }

        return trees;
    }
}

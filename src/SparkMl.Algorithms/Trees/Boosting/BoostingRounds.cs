namespace SparkMl;

/// <summary>Runs the rounds of boosting, and keeps those that helped.</summary>
internal static class BoostingRounds
{
    /// <param name="settings">The stage.</param>
    /// <param name="problem">What is grown.</param>
    /// <param name="rowCount">On how many rows.</param>
    /// <param name="open">Opens a session on the binned rows.</param>
    /// <param name="job">Hears of the progress.</param>
    public static (List<GrownTree> Trees, BoostingHistory History) Run(
        IBoostingLearner settings, TreeProblem problem, long rowCount, Func<TreeProblem, TreeSession> open, Job job)
    {
        bool stopsEarly = problem.ValidationShare > 0 || settings.ValidationIndicatorCol is not null;
        bool hasTooFewRows = settings.StopsEarly() && !stopsEarly && settings.MaxIter == BoostDefaults.MaxIter;
        var course = BoostingCourse.Of(settings, hasTooFewRows ? BoostDefaults.RoundsOfFewRows : settings.MaxIter, stopsEarly);
        (List<GrownTree> trees, List<RoundLosses> losses, course) = Follow(course, open(problem), job);
        double[] training = [.. losses.Select(loss => loss.Training)];
        if (course.Stopping is not { BestRound: int best })
        {
            return (trees, new BoostingHistory(training, []));
        }

        var history = new BoostingHistory(training, [.. losses.Select(loss => loss.HeldOut)]);
        if (best == 0 || !settings.Refits(rowCount))
        {
            return (trees[..(best * problem.BaseScores.Length)], history);
        }

        var again = BoostingCourse.Of(settings, best, stopsEarly: false);
        return (Follow(again, open(problem with { ValidationShare = 0 }), job).Trees, history);
    }

    private static (List<GrownTree> Trees, List<RoundLosses> Losses, BoostingCourse End) Follow(
        BoostingCourse course, TreeSession opened, Job job)
    {
        using TreeSession session = opened;
        List<GrownTree> trees = [];
        List<RoundLosses> losses = [];
        var stints = new Stints();
        do
        {
            GrownStint result = stints.Next(
                course.RoundsLeft, rounds => session.Run(trees, start => new BoostingStint(start, course, rounds)));
            trees.AddRange(result.Trees);
            losses.AddRange(result.Losses);
            course = result.Course!;
            job.Report(course.Rounds, course.MaxRounds);
        }
        while (!course.IsOver);

        return (trees, losses, course);
    }
}

namespace SparkMl;

/// <summary>Tells what makes a search's ranking less than it seems.</summary>
internal static class SearchWarnings
{
    private const int MostListedClasses = 5;

    /// <summary>Warns of the classes that cannot be in every fold, and returns whether there are any.</summary>
    public static bool RareClasses(ClassTotals totals, int folds, Job job)
    {
        int[] rare = [.. Enumerable.Range(0, totals.Classes.Count).Where(i => totals.Rows[i] < folds)];
        if (rare.Length == 0)
        {
            return false;
        }

        IEnumerable<string> counts = rare.Take(MostListedClasses)
            .Select(i => $"{Display.Quote(totals.Classes.Names[i])} has {Display.Count(totals.Rows[i], "row")}");
        string others = rare.Length > MostListedClasses ? $", as few as {Display.Count(rare.Length - MostListedClasses)} more have" : "";
        job.Warn?.Invoke(
            $"Class {string.Join(", ", counts)} for {Display.Count(folds)} folds{others}. Some folds lack such a class, and a metric " +
            "that needs it leaves those out. Use fewer folds, or more rows of it.");
        return true;
    }

    /// <summary>Warns if the best model reads the weights, as one whose featurizer names them does.</summary>
    public static void WeightAsFeature(TuningResult result, Job job)
    {
        if (result.WeightCol is { } weight && result.BestModel.Inputs.Find(weight) is not null)
        {
            job.Warn?.Invoke($"Column {Display.Quote(weight)} weighs the scores, and is a feature too. Leave it out with Except.");
        }
    }

    /// <summary>Warns of each axis that only moves the decision, while the metric only reads probabilities.</summary>
    public static void IgnoredAxes(Trial[] trials, Metric metric, Job job)
    {
        if (!metric.ReadsOnlyProbabilities)
        {
            return;
        }

        Trial[] scored = [.. trials.Where(trial => trial.Error is null)];
        foreach ((int axis, string name) in trials[0].Parameters.Keys.Index())
        {
            Trial[][] rivals =
            [
                .. scored.GroupBy(trial => string.Join(',', trial.Candidate.Choices.Where((_, other) => other != axis)))
                    .Select(group => group.DistinctBy(trial => Trial.Show(trial.Parameters[name])).ToArray())
                    .Where(group => group.Length > 1),
            ];
            if (rivals.Length > 0 && rivals.All(group => group.All(trial => TieByDesign(trial, group[0]))))
            {
                job.Warn?.Invoke(
                    $"The trials tie on {Display.Quote(name)}, since the metric {Display.Quote(metric.Name)} ignores it: it reads " +
                    "probabilities, not predictions. The first value wins. To tune it, use a metric such as f1:CLASS or balancedAccuracy.");
            }
        }
    }

    private static bool TieByDesign(Trial a, Trial b) =>
        a.FoldScores.SequenceEqual(b.FoldScores)
        && a.Candidate.Stages.Zip(b.Candidate.Stages).All(pair => pair.First.FitKey == pair.Second.FitKey);
}

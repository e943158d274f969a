namespace SparkMl;

/// <summary>The boosted trees that a fit goes on from, and what they change in that fit.</summary>
/// <param name="Trees">The trees.</param>
/// <param name="Classes">What they predict, unless that is a quantity.</param>
internal sealed record EarlierTrees(TreeEnsemble Trees, ClassList? Classes)
{
    private const string ScoresCol = "(start scores)";

    /// <summary>Null for a stage that starts from nothing.</summary>
    public static EarlierTrees? Of(ITreeLearner settings) => (settings as TreeClassifier)?.Earlier ?? (settings as TreeRegressor)?.Earlier;

    /// <summary>The examples with the trees' sums, which must be taken before the features are binned.</summary>
    public Frame AddScores(Frame examples) => new StartScorer(Trees, ScoresCol).Transform(examples);

    /// <summary>These trees and then those of the further rounds. It warns if they add nothing.</summary>
    public TreeEnsemble FollowedBy(TreeEnsemble further, ITreeLearner settings, Job job)
    {
        if (further.Rounds == 0 && further.History.HeldOut.Length > 1)
        {
            string advice = settings is IBoostingLearner { ValidationIndicatorCol: null }
                ? " To add maxIter rounds all the same, set validationFraction=0."
                : "";
            job.Warn?.Invoke(
                $"{settings.Name}: No further round lowered the loss of the held-out rows, " +
                $"so the model keeps its {Display.Count(Trees.Rounds, "round")}.{advice}");
        }
        else if (further.Rounds > 0 && further.Forest.Nodes.Length == further.Forest.Roots.Length)
        {
            job.Warn?.Invoke($"{settings.Name}: No further split was worth making, so the new rounds move all rows' scores alike.");
        }

        return JoinedTrees.Of(Trees, further);
    }
}

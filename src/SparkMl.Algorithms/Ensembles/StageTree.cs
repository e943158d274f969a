namespace SparkMl;

/// <summary>Looks into the stages that hold other stages: pipelines, views and ensembles.</summary>
internal static class StageTree
{
    public static IReadOnlyList<IStage> Children(this IStage stage) => stage switch
    {
        Pipeline pipeline => pipeline.Stages,
        TrainingView view => [view.Stage, .. view.Augmentations],
        VotingClassifier voter => voter.Members,
        OneVsRest oneVsRest => [oneVsRest.Classifier],
        _ => [],
    };

    public static IStage WithChildren(this IStage stage, IStage[] children) => stage switch
    {
        Pipeline pipeline => pipeline with { Stages = children },
        TrainingView view => view with { Stage = children[0], Augmentations = children[1..] },
        VotingClassifier voter => voter with { Members = children },
        OneVsRest oneVsRest => oneVsRest with { Classifier = children[0] },
        _ => stage,
    };

    public static bool Holds(this IStage stage, IStage part) =>
        ReferenceEquals(stage, part) || stage.Children().Any(child => child.Holds(part));

    /// <summary>The column that weighs the rows for every learner in a stage, or null if they do not share one.</summary>
    public static string? FindWeightCol(this IStage stage)
    {
        if (stage is IWeightedLearner learner)
        {
            return learner.WeightCol;
        }

        IEnumerable<IStage> learners = stage.Children().Where(child => child is Estimator && child.FindGoal() is not null);
        return learners.Select(FindWeightCol).Distinct().ToArray() is [var shared] ? shared : null;
    }

    /// <summary>What a stage's last prediction is about, or null if it is not known to make one.</summary>
    public static Goal? FindGoal(this IStage stage) => stage switch
    {
        ILearner learner => new Goal(learner.LabelCol, IsClass: learner is IClassifier),
        Transformer model =>
            model.Outputs.FindPrediction() is { Target: { } label } prediction ? new Goal(label, prediction.Classes is not null) : null,
        TrainingView view => view.Stage.FindGoal(),
        _ => stage.Children().Select(FindGoal).LastOrDefault(goal => goal is not null),
    };
}

/// <summary>The column that a stage predicts, and whether it holds classes or quantities.</summary>
internal sealed record Goal(string LabelCol, bool IsClass);

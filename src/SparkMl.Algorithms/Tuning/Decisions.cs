namespace SparkMl;

/// <summary>The parameters that only turn probabilities into a prediction, so that a fitted model can take other values of them.</summary>
internal static class Decisions
{
    /// <summary>Whether two stages differ in nothing but such parameters of their own.</summary>
    public static bool AloneDiffer(IStage a, IStage b) => Without(a).Equals(Without(b));

    /// <summary>Whether something inside a stage learns from the output of one of its children.</summary>
    public static bool FeedTraining(IStage stage, int child) => stage switch
    {
        Pipeline pipeline => child < pipeline.Stages.Count - 1,
        TrainingView => child > 0,
        _ => false,
    };

    /// <summary>The model that a stage would fit, given that of a stage which differs only in such parameters, at any depth.</summary>
    /// <returns>Null if thresholds do not suit the classes. Only a fit tells whether a view's draw just lacks a class.</returns>
    public static Transformer? TryApply(IStage stage, Transformer model)
    {
        try
        {
            return Apply(stage, model);
        }
        catch (ParameterException)
        {
            return null;
        }
    }

    private static Transformer Apply(IStage stage, Transformer model)
    {
        Transformer changed = Rebuild(stage, model);
        return changed.Training is null && model.Training is { } record ? changed.Remembering(record) : changed;
    }

    private static Transformer Rebuild(IStage stage, Transformer model)
    {
        switch (stage, model)
        {
            case (TrainingView view, _):
                return Apply(view.Stage, model);
            case (Pipeline pipeline, PipelineModel fitted):
                return new PipelineModel(pipeline.Stages.Zip(fitted.Stages, Apply));
            case (VotingClassifier voter, VotingModel fitted):
                return new VotingModel(voter, fitted.Classes, new Committee(voter.Seats().Zip(fitted.Models, Apply)));
            case (OneVsRest ovr, OneVsRestModel fitted):
                return new OneVsRestModel(ovr, fitted.Classes, new Committee(fitted.Models.Select(one => Apply(ovr.Classifier, one))));
            case (IClassifier classifier, ClassifierModel fitted) when classifier.GetType() == fitted.Settings.GetType():
                // Fitting would refuse a single threshold for many classes.
                _ = (classifier as LogisticRegression)?.OutputsFor(fitted.Classes);
                return fitted.WithThresholdsOf(classifier);
            default:
                return model;
        }
    }

    private static IStage Without(IStage stage) => stage switch
    {
        LogisticRegression logistic => logistic with { Threshold = 0.5, Thresholds = null },
        VotingClassifier voter => voter with { Voting = default, Weights = null, Thresholds = null },
        Estimator classifier and IClassifier => StageSpec.FindTable(classifier)?.Set(classifier, "thresholds", "") ?? stage,
        _ => stage,
    };
}

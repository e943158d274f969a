namespace SparkMl;

/// <summary>Decides which boosting can go on from which model: any kind, as long as their trees' sums mean the same.</summary>
internal static class BoostingSuccession
{
    /// <inheritdoc cref="IContinuable.StartingFrom" />
    public static Estimator Start(IBoostingLearner settings, Transformer model)
    {
        switch (settings, model)
        {
            case (TreeClassifier stage, TreeClassifierModel { Parameters: IBoostingLearner saved } fitted):
                RequireAlike(settings, saved);
                return stage with { Earlier = new EarlierTrees(fitted.Trees, fitted.Classes) };
            case (TreeRegressor stage, TreeRegressorModel { Parameters: IBoostingLearner saved } fitted):
                RequireAlike(settings, saved);
                Succession.RequireSameScale(stage, fitted.Parameters);
                RequireSameLoss(stage, fitted.Parameters);
                return stage with { Earlier = new EarlierTrees(fitted.Trees, Classes: null) };
            case (TreeClassifier, TreeRegressorModel) or (TreeRegressor, TreeClassifierModel):
                throw new ParameterException(
                    $"The model of {Display.Quote(model.Name)} predicts {Goal(model is ClassifierModel)}, " +
                    $"but {Display.Quote(settings.Name)} predicts {Goal(settings is IClassifier)}.");
            default:
                throw Succession.Refusal(settings, model);
        }
    }

    private static string Goal(bool isClass) => isClass ? "classes" : "quantities";

    private static void RequireAlike(IBoostingLearner settings, IBoostingLearner saved)
    {
        Succession.RequireSameColumn(settings, saved);
        RequireObeyed("increasing", (settings as ILeafWiseLearner)?.Increasing, (saved as ILeafWiseLearner)?.Increasing);
        RequireObeyed("decreasing", (settings as ILeafWiseLearner)?.Decreasing, (saved as ILeafWiseLearner)?.Decreasing);
    }

    private static void RequireObeyed(string key, IReadOnlyList<string>? asked, IReadOnlyList<string>? obeyed)
    {
        if (asked?.Except(obeyed ?? [], StringComparer.OrdinalIgnoreCase).ToArray() is [_, ..] added)
        {
            throw new ParameterException($"{key} cannot hold for {Display.List(added)}, since the model's trees were grown without it.");
        }
    }

    private static void RequireSameLoss(TreeRegressor stage, TreeRegressor saved)
    {
        if (stage.LossName != saved.LossName)
        {
            throw new ParameterException(
                $"The model minimised the {saved.LossName} loss, so it cannot go on with the {stage.LossName} one.");
        }

        // Two kinds of boosting may approach one loss in different ways.
        if (stage.Name == saved.Name && !((BoostingObjective)stage.Objective).Loss.Equals(((BoostingObjective)saved.Objective).Loss))
        {
            throw new ParameterException($"The {saved.LossName} loss must keep the parameters that the model was fitted with.");
        }
    }
}

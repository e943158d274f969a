namespace SparkMl;

/// <summary>Hands a stage's class weights and sampling on to the learners inside it, or refuses, so that none ignores them.</summary>
internal static class BalanceInheritance
{
    /// <summary>The stage, in which every learner reads the weights that <see cref="ClassBalance.Apply" /> writes.</summary>
    public static TStage ReadingClassWeights<TStage>(this TStage stage)
        where TStage : IBalancingClassifier
    {
        if (!stage.Weighs())
        {
            return stage;
        }

        string? shared = stage.FindWeightCol();
        IStage? TryChange(IStage part)
        {
            if (part is not IWeightedLearner learner || StageDescriptor.Of(part)?.Find(ColumnRole.Weight) is not { } parameter)
            {
                return null;
            }

            return learner.WeightCol == shared
                ? parameter.Set(part, shared ?? ClassBalance.WeightCol)
                : throw new ParameterException($"With {ClassRule.WeightKey}, all learners inside it must have the same weightCol.");
        }

        static string Refusal(string name) =>
            $"{ClassRule.WeightKey} needs a learner that takes a weightCol, and {name} does not. Use {ClassRule.SamplingKey} instead.";
        return (TStage)(TryChange(stage) ?? ChangeLearners(stage, TryChange, Refusal));
    }

    /// <summary>An ensemble's members. Those that are still to be fitted get its class weights and sampling where they have none.</summary>
    public static IReadOnlyList<IStage> InheritingMembers(this IBalancingClassifier ensemble)
    {
        if (!ensemble.Weighs() && !ensemble.Samples())
        {
            return ensemble.Children();
        }

        static string Refusal(string name) =>
            $"{ClassRule.WeightKey} and {ClassRule.SamplingKey} need an unfitted classifier that takes them, but {name} has none.";
        return ChangeLearners(ensemble, part => part is IBalancingClassifier member ? Inherit(member, ensemble) : null, Refusal).Children();
    }

    /// <summary>A stage that draws another sample of its classes. One that draws none stays as it is.</summary>
    public static IStage Resampling(this IStage stage, long seed) => stage is IBalancingClassifier classifier && classifier.Samples()
        ? Set(stage, nameof(classifier.SamplingSeed), RowRandom.Derive(seed, classifier.SamplingSeed))
        : stage;

    private static IStage Inherit(IBalancingClassifier member, IBalancingClassifier ensemble)
    {
        IStage heir = member.Weighs() ? member : Set(member, ClassRule.WeightKey, ensemble.ClassWeight);
        if (member.Samples())
        {
            return heir;
        }

        heir = Set(heir, ClassRule.SamplingKey, ensemble.ClassSampling);
        return Set(heir, nameof(member.SamplingSeed), ensemble.SamplingSeed);
    }

    private static Estimator Set(IStage stage, string key, object value) => StageSpec.SetValue((Estimator)stage, key, value);

    // All members of a classifier decide its answer. In a pipeline or a view, only the stages that have its goal do.
    private static IStage ChangeLearners(IStage stage, Func<IStage, IStage?> tryChange, Func<string, string> refusal)
    {
        bool Learns(IStage child) =>
            child is not Transformer && (stage is IClassifier || (child.FindGoal() is { } goal && goal == stage.FindGoal()));
        IStage Change(IStage child) => Learns(child) ? tryChange(child) ?? ChangeLearners(child, tryChange, refusal) : child;

        IReadOnlyList<IStage> children = stage.Children();
        return children.Any(Learns)
            ? stage.WithChildren([.. children.Select(Change)])
            : throw new ParameterException(refusal(Display.Quote(stage.Name)));
    }
}

namespace SparkMl;

/// <summary>Lets each <see cref="IAdaptiveStage" /> of a pipeline adapt, from the first on, at any depth.</summary>
internal static class Adaptation
{
    public static IStage Apply(IStage whole, Schema input, IEnumerable<string> reserved)
    {
        IStage[] stages = [.. Flatten(whole)];
        int last = Array.FindLastIndex(stages, HoldsAdaptiveStage);
        if (last < 0)
        {
            return whole;
        }

        for (int position = 0; position <= last; position++)
        {
            if (position > 0)
            {
                input = stages[position - 1].TransformSchema(input);
            }

            if (HoldsAdaptiveStage(stages[position]))
            {
                AdaptAt(stages, position, new StagePlace(input, stages, position, reserved));
            }
        }

        return Nest(whole, new Queue<IStage>(stages));
    }

    private static bool HoldsAdaptiveStage(IStage stage) => stage is IAdaptiveStage || stage.Children().Any(HoldsAdaptiveStage);

    private static void AdaptAt(IStage[] stages, int position, StagePlace place)
    {
        IStage stage = stages[position];
        if (stage is not IAdaptiveStage adaptive)
        {
            // The members of an ensemble do not follow each other. Of each other and of what follows, they learn only the columns.
            string[] reserved = [.. place.Labels, .. place.Reserved, .. stage.SideColumns()];
            stages[position] = stage.WithChildren([.. stage.Children().Select(member => Apply(member, place.Input, reserved))]);
            return;
        }

        IStage[] adapted = [.. adaptive.Adapt(place)];
        if (adapted.Length != stages.Length - position)
        {
            throw new InvalidOperationException($"Adapt of {Display.Quote(stage.Name)} must return that stage and each later one.");
        }

        adapted.CopyTo(stages, position);
    }

    private static IEnumerable<IStage> Flatten(IStage stage) => stage is Pipeline pipeline ? pipeline.Stages.SelectMany(Flatten) : [stage];

    private static IStage Nest(IStage original, Queue<IStage> flat)
    {
        if (original is not Pipeline pipeline)
        {
            return flat.Dequeue();
        }

        List<IStage> stages = [];
        foreach (IStage stage in pipeline.Stages)
        {
            stages.Add(Nest(stage, flat));
        }

        return new Pipeline(stages);
    }
}

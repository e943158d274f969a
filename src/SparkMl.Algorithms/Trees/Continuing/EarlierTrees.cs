namespace SparkMl;

/// <summary>The boosted trees that a fit goes on from, and what they change in that fit.</summary>
/// <param name="Trees">The trees.</param>
/// <param name="Classes">What they predict, unless that is a quantity.</param>
internal sealed record EarlierTrees(TreeEnsemble Trees, ClassList? Classes)
{
    private const string ScoresCol = "(start scores)";

    /// <summary>Null for a stage that starts from nothing.</summary>
    public static EarlierTrees? Of(ITreeLearner settings) => (settings as TreeClassifier)?.Earlier ?? (settings as TreeRegressor)?.Earlier;

    /// <summary>Refuses a vector whose positions mean something else than those that the trees split on.</summary>
    public void RequireFeatures(Field features)
    {
        if (features.Slots is null || Trees.Features.Slots is null)
        {
            return;
        }

        foreach ((Slot given, Slot learned) in SlotList.Stated(features).Zip(SlotList.Stated(Trees.Features)))
        {
            if (given.Name != learned.Name)
            {
                throw new SchemaException(
                    $"Column {Display.Quote(features.Name)} has {Display.Quote(given.Name)} where the model reads " +
                    $"{Display.Quote(learned.Name)}. Going on from a model takes the features that it learned from.");
            }

            if (given.Categories is { } categories && learned.Categories?.SequenceEqual(categories) == false)
            {
                throw new SchemaException(
                    $"The categories of {Display.Quote(given.Name)} are numbered otherwise than the model's. " +
                    "Prepare the rows with the stages that were fitted for it.");
            }
        }
    }

    /// <summary>The examples with the trees' sums, which must be taken before the features are binned.</summary>
    public Frame AddScores(Frame examples) => new StartScorer(Trees, ScoresCol).Transform(examples);

    /// <summary>The summary in terms of the model's classes, of which the rows may lack some.</summary>
    /// <exception cref="BadDataException">They have another.</exception>
    public ExampleSummary Align(ExampleSummary summary)
    {
        if (Classes is null || summary.Totals is not { } totals)
        {
            return summary;
        }

        int[] positions = Classes.PositionsOf(totals.Classes);
        string[] unknown = [.. totals.Classes.Names.Where((_, i) => positions[i] < 0)];
        return unknown.Length == 0
            ? summary with { Totals = totals.For(Classes) }
            : throw new BadDataException(
                $"Column {Display.Quote(totals.LabelCol)} has classes that the model does not know: {Display.List(unknown)}. " +
                $"It knows {Display.List(Classes.Names)}. Leave those rows out, or fit a new model.");
    }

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

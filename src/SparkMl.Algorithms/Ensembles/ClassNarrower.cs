namespace SparkMl;

/// <summary>
/// Prepares stages for a part of the rows, such as a fold or a bootstrap: a class that it lacks loses its threshold, weight and share.
/// </summary>
internal sealed class ClassNarrower(Frame whole, Frame part, Job job)
{
    private readonly Dictionary<(string Label, string? Weight), (ClassList All, ClassList Present)> _classes = [];
    private readonly Dictionary<IIndexer, (int All, int[] Kept)> _indices = [];

    /// <summary>The stage, with what its classifiers at any depth list per class narrowed.</summary>
    public IStage Narrow(IStage stage) => stage.SelfAndDescendants().Any(ListsClasses) ? Narrow(stage, []) : stage;

    private static bool ListsClasses(IStage stage) => stage is IClassifier { Thresholds: not null } || FactorsByLabel(stage).Any();

    private static IEnumerable<LabelFactors> FactorsByLabel(IStage stage) => stage is IBalancingClassifier classifier
        ? new[] { ClassRule.OfWeights(classifier.ClassWeight), ClassRule.OfSampling(classifier.ClassSampling) }.OfType<LabelFactors>()
        : [];

    private IStage Narrow(IStage stage, List<IIndexer> indexers)
    {
        if (stage is IIndexer indexer)
        {
            indexers.Add(indexer);
        }

        if (stage is not IClassifier { RelabelsRows: true })
        {
            stage = stage.WithChildren([.. stage.Children().Select(child => Narrow(child, indexers))]);
        }

        foreach (LabelFactors factors in FactorsByLabel(stage))
        {
            var owner = (IClassifier)stage;
            stage = StageSpec.Set((Estimator)stage, factors.Key, factors.Relabelled(label => InPart(label, owner, indexers)));
        }

        if (stage is not IClassifier { Thresholds: { } thresholds } classifier
            || StageDescriptor.Of(stage)?.Find(nameof(IClassifier.Thresholds)) is not { } parameter)
        {
            return stage;
        }

        (int all, int[] kept) = indexers.FindLast(one => one.OutputCol == classifier.LabelCol) is { } source
            ? KeptIndices(source)
            : KeptClasses(classifier);
        if (thresholds.Count != all || kept.Length == all || kept.Length == 0)
        {
            return stage;
        }

        // A lone class wins whatever its threshold.
        double[] narrowed = kept.Length == 1 ? [1] : Array.ConvertAll(kept, position => thresholds[position]);
        return parameter.Set(stage, narrowed);
    }

    /// <summary>What the part calls a class, or null if it lacks it. One that the whole lacks stays, for the fit to refuse.</summary>
    private string? InPart(string label, IClassifier classifier, List<IIndexer> indexers)
    {
        if (indexers.FindLast(one => one.OutputCol == classifier.LabelCol) is not { } source)
        {
            bool isLost = FindClasses(classifier) is (ClassList all, ClassList present) && all.IndexOf(label) >= 0
                && present.IndexOf(label) < 0;
            return isLost ? null : label;
        }

        (int count, int[] kept) = KeptIndices(source);
        if (Vocabulary.AsNumber(label) is not (>= 0 and double index) || index >= count || !double.IsInteger(index))
        {
            return label;
        }

        return Array.IndexOf(kept, (int)index) is >= 0 and int position ? Display.Number(position) : null;
    }

    private (ClassList All, ClassList Present)? FindClasses(IClassifier classifier)
    {
        if (whole.Schema.Find(classifier.LabelCol) is not { Kind: not ColumnKind.Vector, Name: var label })
        {
            return null;
        }

        (string, string?) columns = (label, classifier.FindWeightCol());
        if (!_classes.TryGetValue(columns, out (ClassList All, ClassList Present) classes))
        {
            classes = (ClassesTask.Run(whole, classifier, job), ClassesTask.Run(part, classifier, job));
            _classes[columns] = classes;
        }

        return classes;
    }

    private (int All, int[] Kept) KeptClasses(IClassifier classifier)
    {
        if (FindClasses(classifier) is not { } classes)
        {
            return (0, []);
        }

        // A voter also has the classes of the members that are fitted already.
        foreach (Transformer fitted in classifier.Children().OfType<Transformer>())
        {
            if (fitted.Outputs.FindPrediction()?.Classes is { } own && Labels.AreOfOneKind(own, classes.All))
            {
                classes = (classes.All.Extend(own), classes.Present.Extend(own));
            }
        }

        return (classes.All.Count, classes.All.PositionsOf(classes.Present));
    }

    private (int All, int[] Kept) KeptIndices(IIndexer indexer)
    {
        if (!_indices.TryGetValue(indexer, out (int All, int[] Kept) indices))
        {
            indices = FindKeptIndices(indexer);
            _indices[indexer] = indices;
        }

        return indices;
    }

    private (int All, int[] Kept) FindKeptIndices(IIndexer indexer)
    {
        if (whole.Schema.Find(indexer.InputCol) is null)
        {
            return (0, []);
        }

        Job quiet = job.Muted();
        List<string> all = [.. indexer.FindValues(whole, quiet)];
        int[] kept = [.. indexer.FindValues(part, quiet).Select(label => all.IndexOf(label))];
        return kept.Contains(-1) ? (0, []) : (all.Count, kept);
    }
}

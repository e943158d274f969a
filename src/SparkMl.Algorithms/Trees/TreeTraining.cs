using SparkMl.Execution;

namespace SparkMl;

/// <summary>Turns a tree stage's parameters into a <see cref="TreeProblem" />, and grows its trees.</summary>
internal static class TreeTraining
{
    private const int TreesPerThread = 12;

    public static (TreeEnsemble Trees, ClassList? Classes) Run(ITreeLearner settings, TreeGoal goal, Frame examples, Job job)
    {
        Binner bins = Binner.Fit(examples, settings, job);
        Frame binned = bins.Transform(examples).Cache();
        Frame surveyed = binned.Select(binned.Schema.Names.Take(settings.WeightCol is null ? 2 : 3));
        Survey survey;
        using (ISession session = job.Engine.Open(surveyed, job, keepPartitions: false))
        {
            survey = Survey.Of(session, surveyed.Schema, classify: settings is IClassifier);
        }

        if (settings is IClassifier classifier)
        {
            ClassifierModel.CheckThresholds(classifier, survey.Classes);
        }

        TreeProblem problem = Pose(settings, goal, bins, survey);
        var boosting = settings as IBoostingLearner;
        problem = boosting is null ? problem : BoostingStart.Complete(problem, boosting, examples, survey, job);
        int treesAtOnce = (settings as IForestLearner)?.NumTrees ?? Math.Max(1, problem.BaseScores.Length);
        using var grove = new Grove(binned, problem, treesAtOnce, job);
        (List<GrownTree> trees, BoostingHistory history) = boosting is null
            ? (GrowForest(grove, treesAtOnce, job), new BoostingHistory([], []))
            : Boost(grove, boosting, problem.BaseScores.Length, job);
        if (settings.MaxDepth > 0 && trees.TrueForAll(tree => tree.Features.Length == 1))
        {
            job.Warn?.Invoke($"{settings.Name}: No split was worth making, so the model predicts the same for every row.");
        }

        return (TreeEnsemble.Of(trees, problem, examples.Schema[0], history), survey.Classes);
    }

    private static TreeProblem Pose(ITreeLearner settings, TreeGoal goal, Binner bins, Survey survey)
    {
        int[] varying = [.. Enumerable.Range(0, survey.Features.Width).Where(i => survey.Features.Min[i] < survey.Features.Max[i])];
        var boosting = settings as IBoostingLearner;
        (double origin, double reach) = survey.Classes is null ? Span(survey.Label.Min[0], survey.Label.Max[0]) : (0, 1);
        return new TreeProblem(bins, goal, survey.Classes)
        {
            MaxDepth = settings.MaxDepth,
            MinInstances = settings.MinInstancesPerNode,
            MinInfoGain = settings.MinInfoGain,
            Lambda = boosting?.RegLambda ?? 0,
            StepSize = boosting?.StepSize ?? 1,
            RowShare = (settings as ITreeEnsembleLearner)?.SubsamplingRate ?? 1,
            WithReplacement = settings is IForestLearner { Bootstrap: true, NumTrees: > 1 },
            ValidationShare = boosting?.ValidationFraction ?? 0,
            Seed = settings.Seed,
            Candidates = varying,
            FeaturesPerNode = settings is ITreeEnsembleLearner ensemble ? ensemble.FeaturesPerNode(bins.Features.Length) : varying.Length,
            IsWeighted = settings.WeightCol is not null,
            TotalWeight = survey.Features.Weight,
            Label = (origin, reach),
        };
    }

    // Counting from the label nearest to 0 loses no digits far from 0, and leaves labels around 0 as they are.
    private static (double Origin, double Reach) Span(double least, double greatest) =>
        (Math.Clamp(0, least, greatest), greatest - least > 1e-150 ? greatest - least : 1);

    private static List<GrownTree> GrowForest(Grove grove, int count, Job job)
    {
        List<GrownTree> trees = [];
        for (int batch = TreesPerThread * job.Engine.Threads; trees.Count < count;)
        {
            job.Report(trees.Count, count);
            trees.AddRange(grove.Grow(trees.Count, Math.Min(batch, count - trees.Count)));
        }

        // At a low rate on few rows, a tree may draw none, and then knows nothing.
        job.Report(count, count);
        trees.RemoveAll(tree => tree.Features.Length == 0);
        return trees.Count > 0 ? trees : throw new BadDataException("No tree drew any rows. Raise subsamplingRate.");
    }

    private static (List<GrownTree> Trees, BoostingHistory History) Boost(Grove grove, IBoostingLearner settings, int outputs, Job job)
    {
        bool validates = settings.ValidationIndicatorCol is not null || settings.ValidationFraction > 0;
        List<(double Training, double HeldOut)> losses = [grove.Add([])];
        if (double.IsNaN(losses[0].Training) || (validates && double.IsNaN(losses[0].HeldOut)))
        {
            throw new BadDataException($"There are no rows {(double.IsNaN(losses[0].Training) ? "left to learn from" : "held out")} " +
                "after setting those for validation apart.");
        }

        List<GrownTree> trees = [];
        (int best, int lastProgress) = (0, 0);
        for (int round = 1; round <= settings.MaxIter && !(validates && round > lastProgress + settings.Patience); round++)
        {
            GrownTree[] grown = grove.Grow(trees.Count, outputs);
            trees.AddRange(grown);
            losses.Add(grove.Add(grown));
            job.Report(round, settings.MaxIter);
            best = !validates || losses[round].HeldOut < losses[best].HeldOut ? round : best;
            lastProgress = losses[round].HeldOut < (1 - settings.ValidationTol) * losses[lastProgress].HeldOut ? round : lastProgress;
        }

        return (trees[..(best * outputs)], new(
            [.. losses.Select(loss => loss.Training)], validates ? [.. losses.Select(loss => loss.HeldOut)] : []));
    }
}

/// <summary>The mean loss before boosting and after each round.</summary>
internal sealed record BoostingHistory(double[] Training, double[] HeldOut);

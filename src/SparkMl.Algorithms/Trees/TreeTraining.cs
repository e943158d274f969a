using SparkMl.Execution;

namespace SparkMl;

/// <summary>Turns a tree stage's parameters into a <see cref="TreeProblem" />, and grows its trees.</summary>
internal static class TreeTraining
{
    private const int TreesPerThread = 12;

    public static (TreeEnsemble Trees, ClassList? Classes) Run(ITreeLearner settings, TreeGoal goal, Frame examples, Job job)
    {
        (TreeProblem problem, Frame binned) = Prepare(settings, goal, examples, job);
        int treesAtOnce = (settings as IForestLearner)?.NumTrees ?? Math.Max(1, problem.BaseScores.Length);
        using var grove = new Grove(binned, problem, treesAtOnce, job);
        (List<GrownTree> trees, BoostingHistory history) = settings is IBoostingLearner boosting
            ? Boost(grove, boosting, problem.BaseScores.Length, job)
            : (GrowForest(grove, treesAtOnce, job), new BoostingHistory([], []));
        if (settings.MaxDepth > 0 && trees.TrueForAll(tree => tree.Features.Length == 1))
        {
            job.Warn?.Invoke($"{settings.Name}: No split was worth making, so the model predicts the same for every row.");
        }

        return (TreeEnsemble.Of(trees, problem, examples.Schema[0], history), problem.Classes);
    }

    private static (TreeProblem Problem, Frame Binned) Prepare(ITreeLearner settings, TreeGoal goal, Frame examples, Job job)
    {
        TreeMemory.RequireTrees(settings);
        TreeMemory.RequireBins(examples.Count(job), examples.Schema[0].Width, job.Engine);
        var census = Census.Of(examples, settings, job);
        Binner bins = Binner.Fit(census, settings.MaxBins, job.Cpu);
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

        TreeProblem problem = Pose(settings, goal, bins, census.Sample, survey);
        if (settings is IBoostingLearner boosting)
        {
            problem = BoostingStart.Complete(problem, boosting, examples, census.Sample, survey, job);
        }

        TreeMemory.RequireTrees(settings, problem.BaseScores.Length, problem.LeafWidth);
        TreeMemory.RequireHistograms(problem);
        return (problem, binned);
    }

    private static TreeProblem Pose(ITreeLearner settings, TreeGoal goal, Binner bins, Partition sample, Survey survey)
    {
        int[] varying = [.. Enumerable.Range(0, survey.Features.Width).Where(i => survey.Features.Min[i] < survey.Features.Max[i])];
        var boosting = settings as IBoostingLearner;
        double labelRange = survey.Classes is null ? survey.Label.Max[0] - survey.Label.Min[0] : 0;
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
            FeaturesPerNode = settings is ITreeEnsembleLearner ensemble ? ensemble.FeaturesPerNode(varying.Length) : varying.Length,
            IsWeighted = settings.WeightCol is not null,

            // Not the mean, beside which one huge weight would make all others vanish.
            WeightUnit = settings.WeightCol is null ? 1 : new WeightedValues(sample.Numbers(2).ToArray(), null).Median(),
            LabelUnit = double.IsNormal(labelRange) ? Math.ScaleB(1.0, Math.ILogB(labelRange)) : 1,
        };
    }

    private static List<GrownTree> GrowForest(Grove grove, int count, Job job)
    {
        List<GrownTree> trees = [];
        for (int batch = TreesPerThread * job.Engine.Threads; trees.Count < count;)
        {
            job.Report(trees.Count, count);
            GrownTree[] grown = grove.Grow(trees.Count, Math.Min(batch, count - trees.Count));
            if (trees.Count == 0)
            {
                TreeMemory.RequireForest(count, grown);
            }

            trees.AddRange(grown);
        }

        // At a low rate on few rows, a tree may draw none, and then knows nothing.
        job.Report(count, count);
        trees.RemoveAll(tree => tree.Features.Length == 0);
        return trees.Count > 0 ? trees : throw new BadDataException("No tree drew any rows. Raise subsamplingRate.");
    }

    private static (List<GrownTree> Trees, BoostingHistory History) Boost(Grove grove, IBoostingLearner settings, int outputs, Job job)
    {
        bool validates = settings.StopsEarly();
        List<RoundLosses> losses = [grove.Add([])];
        if (double.IsNaN(losses[0].Training) || (validates && double.IsNaN(losses[0].HeldOut)))
        {
            throw new BadDataException($"There are no rows {(double.IsNaN(losses[0].Training) ? "left to learn from" : "held out")} " +
                "after setting those for validation apart.");
        }

        List<GrownTree> trees = [];
        var stopping = new EarlyStopping(settings, losses[0].Watched);
        for (int round = 1; round <= settings.MaxIter && !(validates && stopping.IsOver); round++)
        {
            GrownTree[] grown = grove.Grow(trees.Count, outputs);
            trees.AddRange(grown);
            losses.Add(grove.Add(grown));
            job.Report(round, settings.MaxIter);
            stopping.Add(losses[round].Watched);
        }

        return (validates ? trees[..(stopping.BestRound * outputs)] : trees, new(
            [.. losses.Select(loss => loss.Training)], validates ? [.. losses.Select(loss => loss.HeldOut)] : []));
    }
}

/// <summary>The mean loss before boosting and after each round.</summary>
internal sealed record BoostingHistory(double[] Training, double[] HeldOut);

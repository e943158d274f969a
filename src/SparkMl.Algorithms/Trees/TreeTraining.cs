namespace SparkMl;

/// <summary>Turns a tree stage's parameters into a <see cref="TreeProblem" />, and grows its trees.</summary>
internal static class TreeTraining
{
    /// <param name="settings">The stage.</param>
    /// <param name="objective">What its splits improve.</param>
    /// <param name="examples">The rows.</param>
    /// <param name="job">Where they are grown.</param>
    /// <param name="growth">Another policy than the stage's own.</param>
    /// <param name="division">How several workers share the work, in place of the way that promises to be fastest.</param>
    public static (TreeEnsemble Trees, ClassList? Classes) Run(
        ITreeLearner settings, Objective objective, Frame examples, Job job, IGrowthPolicy? growth = null, Division? division = null)
    {
        TreeMemory.RequireTrees(settings);
        var earlier = EarlierTrees.Of(settings);
        Succession.RequireFeatures(examples.Schema[0], earlier?.Trees.Features);
        long rowCount = examples.Count(job);
        BoostingWarmUp.Start(settings, objective, examples.Schema[0], rowCount, job);
        growth ??= settings is ILeafWiseLearner leafWise ? new LeafWiseGrowth(leafWise.MaxLeaves) : new DepthWiseGrowth();
        (TreeProblem problem, Frame binned) = Prepare(settings, objective, growth, examples, rowCount, job);
        TreeSession Open(TreeProblem posed) => new(binned, TreeWork.Of(settings, posed, rowCount), division, job);
        (List<GrownTree> trees, BoostingHistory history) = settings is IBoostingLearner boosting
            ? BoostingRounds.Run(boosting, problem, rowCount, Open, job)
            : (GrowForest(Open(problem), (settings as IForestLearner)?.NumTrees ?? 1, job), BoostingHistory.None);
        if (earlier is null && settings.MaxDepth > 0 && trees.TrueForAll(tree => tree.Features.Length == 1))
        {
            string cause = trees.Count == 0 && history.HeldOut.Length > 1
                ? "No round lowered the loss of the held-out rows"
                : "No split was worth making";
            job.Warn?.Invoke($"{settings.Name}: {cause}, so the model predicts the same for every row.");
        }

        var builder = new TreeModelBuilder(examples.Schema[0], problem.LeafWidth, problem.BaseScores);
        builder.Expect(trees.Sum(tree => tree.Features.Length), trees.Sum(tree => tree.Covers.Length));
        trees.ForEach(tree => tree.AddTo(builder, problem));
        TreeEnsemble grown = builder.Build(history.WithGainOf(trees, problem));
        return (earlier?.FollowedBy(grown, settings, job) ?? grown, problem.Classes);
    }

    private static (TreeProblem Problem, Frame Binned) Prepare(
        ITreeLearner settings, Objective objective, IGrowthPolicy growth, Frame examples, long rowCount, Job job)
    {
        TreeMemory.RequireDenseBins(examples, rowCount, job);
        (Binner bins, Partition sample) = BinningTask.Choose(examples, settings, job);
        TreeMemory.RequireBins(rowCount, examples.Schema[0].Width, bins.BinsPerRow, bins.BytesPerRow, job.Engine);
        var earlier = EarlierTrees.Of(settings);
        Frame scored = earlier?.AddScores(examples) ?? examples;
        Frame binned = bins.Transform(scored).Cache();
        ExampleSummary summary;
        using (ISession session = job.Engine.Open(binned, job, keepPartitions: false))
        {
            summary = ExampleSummary.Of(session, binned.Schema, classify: settings is IClassifier);
        }

        summary = summary.AlignedTo(earlier?.Classes);
        if (settings is IClassifier classifier)
        {
            ClassifierModel.CheckThresholds(classifier, summary.Classes);
        }

        TreeProblem problem = Pose(new TreeProblem(bins, objective, growth, summary.Classes), settings, sample, summary);
        if (settings is ILeafWiseLearner leafWise)
        {
            problem = CategoryStatistics.Complete(problem, leafWise, examples, rowCount, job);
            binned = problem.Bins == bins ? binned : problem.Bins.Transform(scored).Cache();
            int[] directions = Monotony.DirectionsOf(leafWise, examples.Schema[0], problem.Bins, summary.Classes);
            double minLeafWeight = leafWise.MinLeafWeight ?? BoostDefaults.MinLeafWeight(settings is IClassifier, rowCount);
            problem = problem with { Alpha = leafWise.RegAlpha, MinCurvature = minLeafWeight, Directions = directions };
        }

        if (problem.Loss is not null)
        {
            problem = BoostingStart.Complete(problem, examples, sample, summary, job);
        }

        if (settings.MinWeightFractionPerNode > 0)
        {
            problem = LeastNodeWeight.Complete(problem, settings.MinWeightFractionPerNode, examples, job);
        }

        TreeMemory.RequireTrees(settings, problem.BaseScores.Length, problem.LeafWidth);
        TreeMemory.RequireHistograms(problem);
        return (problem, binned);
    }

    private static TreeProblem Pose(TreeProblem problem, ITreeLearner settings, Partition sample, ExampleSummary summary)
    {
        int[] varying = [.. Enumerable.Range(0, summary.Features.Width).Where(i => summary.Features.Min[i] < summary.Features.Max[i])];
        var ensemble = settings as ITreeEnsembleLearner;
        var boosting = settings as IBoostingLearner;
        double labelRange = summary.Classes is null ? summary.Label.Max[0] - summary.Label.Min[0] : 0;

        // The unit is not the mean, beside which one huge weight would make all others vanish.
        double[]? weights = Labels.Weights(sample);
        double weightUnit = weights is null ? 1 : new WeightedValues(weights, null).Median();
        return problem with
        {
            MaxDepth = settings.MaxDepth,
            MinInstances = settings.MinInstancesPerNode,
            MinInfoGain = settings.MinInfoGain,
            MergesLeaves = settings is TreeClassifier { MergesLeaves: true },
            Lambda = boosting?.RegLambda ?? 0,
            StepSize = boosting?.StepSize ?? 1,
            RowShare = ensemble?.SubsamplingRate ?? 1,
            WithReplacement = settings is IForestLearner { Bootstrap: true, NumTrees: > 1 },
            ValidationShare = boosting?.ValidationShare((long)summary.Features.Count) ?? 0,
            Seed = settings.Seed,
            EarlierRounds = EarlierTrees.Of(settings)?.Trees.Rounds ?? 0,
            Candidates = varying,
            FeaturesPerNode = ensemble?.FeaturesPerNode(varying.Length) ?? varying.Length,
            IsWeighted = weights is not null,
            WeightUnit = weightUnit,
            CoverStep = weights is null ? 1 : NodeScale.StepFor(summary.Features.Weight / weightUnit),
            LabelScale = new LabelScale(double.IsNormal(labelRange) ? Math.ScaleB(1.0, Math.ILogB(labelRange)) : 1),
        };
    }

    private static List<GrownTree> GrowForest(TreeSession opened, int count, Job job)
    {
        using TreeSession session = opened;
        List<GrownTree> trees = [];
        var stints = new Stints();
        job.Report(0, count);
        while (trees.Count < count)
        {
            int perStep = session.TreesPerStep;
            int left = count - trees.Count;
            GrownTree[] grown = stints.Next(((left - 1) / perStep) + 1, steps =>
            {
                int next = (int)Math.Min((long)steps * perStep, left);
                return session.Run(trees, start => new ForestStint(start, next, count)).Trees;
            });
            if (trees.Count == 0)
            {
                TreeMemory.RequireForest(count, grown);
            }

            trees.AddRange(grown);
            job.Report(trees.Count, count);
        }

        // At a low rate on few rows, a tree may draw none, and then knows nothing.
        trees.RemoveAll(tree => tree.Features.Length == 0);
        return trees.Count > 0 ? trees : throw new BadDataException("No tree drew any rows. Raise subsamplingRate.");
    }
}

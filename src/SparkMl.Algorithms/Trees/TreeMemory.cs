namespace SparkMl;

/// <summary>Refuses tree jobs that cannot fit, each as soon as its size is known. All sizes are the least that could do.</summary>
internal static class TreeMemory
{
    // A node as it is grown and as it is saved, and the arrays that hold a tree's nodes.
    private const int NodeBytes = 64;
    private const int TreeBytes = 200;

    /// <summary>Checks the trees that will surely be grown, before any row is read and again once the classes are known.</summary>
    public static void RequireTrees(ITreeLearner settings, int treesPerRound = 1, int leafWidth = 1)
    {
        double bytesPerTree = TreeBytes + NodeBytes + (sizeof(double) * leafWidth);
        if (settings is IForestLearner forest)
        {
            RequireForest(forest.NumTrees, bytesPerTree);
        }
        else if (settings is IBoostingLearner boosting && !boosting.StopsEarly())
        {
            long trees = (long)boosting.MaxIter * treesPerRound;
            MemoryNeed.Require(
                trees * bytesPerTree, Display.Count(trees, "tree"), "Lower maxIter, or stop early with validationFraction.");
        }
    }

    /// <summary>Checks a forest by its first trees. The others are drawn alike, and so hardly less than half as large.</summary>
    public static void RequireForest(int count, GrownTree[] first) =>
        RequireForest(count, first.Average(tree => (NodeBytes * (double)tree.Features.Length) + (sizeof(double) * tree.Values.Length)) / 2);

    /// <summary>Checks rows that start out dense before their sample is drawn, which might not fit either.</summary>
    public static void RequireDenseBins(Frame examples, long rows, Job job)
    {
        int width = examples.Schema[0].Width;
        if ((double)rows * width > Math.Min(Array.MaxLength, CacheBudget.ProcessMemory) && !examples.Head(1, job).Numbers(0).IsSparse)
        {
            RequireBins(rows, width, width, width, job.Engine);
        }
    }

    /// <summary>Checks the binned rows, of which each worker holds its share in one piece.</summary>
    public static void RequireBins(long rows, int width, double binsPerRow, double bytesPerRow, IEngine engine)
    {
        const string Remedy = "Use fewer rows or features, or more workers with --cluster.";
        string what = $"The bins of {Display.Count(rows, "row")} and {Display.Count(width, "feature")}";
        double values = rows / Math.Max(1, engine.Workers) * binsPerRow;
        if (values > Array.MaxLength)
        {
            throw new JobTooLargeException(
                $"{what} are {Display.Count((long)values)} values per worker, but one holds {Display.Count(Array.MaxLength)}. {Remedy}");
        }

        if (engine is LocalEngine)
        {
            MemoryNeed.Require(rows * bytesPerRow, what, Remedy);
        }
    }

    /// <summary>Checks the histograms of a node and, in a tree that goes deeper, of its sibling.</summary>
    public static void RequireHistograms(TreeProblem problem)
    {
        const string Remedy = "Lower maxBins, or use fewer features, as a forest does with featureSubsetStrategy.";
        int[] features = problem.SumsAllFeatures ? problem.Candidates : new FeatureDraw(problem, 0, GrowingNode.RootKey).All();
        double sums = features.Sum(feature => (double)problem.Bins.BinCounts[feature]) * problem.Shape.Lanes;
        string classes = problem.ByClass ? $" and {Display.Count(problem.Classes!.Count)} classes" : "";
        string what = $"The histograms of {Display.Count(features.Length, "feature")}{classes}";
        MemoryNeed.Require(sums * sizeof(double) * Math.Min(problem.MaxDepth, 2), what, Remedy);
        if (sums > Array.MaxLength)
        {
            throw new JobTooLargeException(
                $"{what} have {Display.Count((long)sums)} sums each, but the limit is {Display.Count(Array.MaxLength)}. {Remedy}");
        }
    }

    /// <summary>Checks and returns the bytes that boosting keeps for a shard's rows: their scores, and any softmax of them.</summary>
    public static long RequireScores(int rows, TreeProblem problem)
    {
        int classes = problem.Loss is null ? 0 : problem.Classes?.Count ?? 0;
        long bytes = (long)rows * problem.BaseScores.Length * (problem.HasScorePerClass ? 2 : 1) * sizeof(double);
        string what = $"The scores of {Display.Count(rows, "row")}{(classes > 0 ? $" in {Display.Count(classes)} classes" : "")}";
        MemoryNeed.Require(bytes, what, "Use fewer rows or classes, a forest, or more workers with --cluster.");
        return bytes;
    }

    private static void RequireForest(int count, double bytesPerTree) =>
        MemoryNeed.Require(count * bytesPerTree, Display.Count(count, "tree"), "Lower numTrees or maxDepth.");
}

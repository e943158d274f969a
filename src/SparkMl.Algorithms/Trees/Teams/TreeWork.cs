namespace SparkMl;

/// <summary>The size of a fit, from which follows how workers best share it.</summary>
/// <param name="Problem">What is grown.</param>
/// <param name="Rows">On how many rows.</param>
/// <param name="Trees">How many trees do not depend on each other: all of a forest, or a round of boosting.</param>
/// <param name="Rounds">How often so many are grown, at most.</param>
internal sealed record TreeWork(TreeProblem Problem, long Rows, int Trees, int Rounds)
{
    // Half of a copy may travel as one message.
    private const long MostCopiedBytes = 1 << 30;

    // The histograms of one exchange. Those of drawn features are never all there at once, and travel in far fewer bytes.
    private const long BatchBytes = 32 << 20;
    private const long DrawnBatchBytes = 128 << 20;

    // Disjoint nodes of sparse rows have no more features together than their rows have values, however many they are.
    private const int LeastSparseBatch = 64;

    // With so many rows in a shard's trees, the wait for an exchange no longer matters.
    private const long RowsPerExchange = 4 << 20;
    private const long LeastEntryBytes = 16 << 20;

    // Rough times in nanoseconds. They only choose among ways that give the same trees.
    private const double PerRow = 25;
    private const double PerDividedRow = 4;
    private const double PerScore = 10;
    private const double PerUpdate = 0.6;
    private const double PerSearchedSum = 1.5;
    private const double PerSentSum = 8;
    private const double PerCopiedByte = 2;
    private const double PerSharedNode = 1000;
    private const double PerMessage = 500_000;

    // A tree that grows leaf by leaf is somewhat deeper than a balanced one.
    private int Levels =>
        (int)Math.Min(Math.Min(Problem.MaxDepth, 2 * Math.Log2(Rows + 1)), Math.Log2(Problem.Growth.MaxLeaves ?? int.MaxValue) + 2);

    private double Nodes => Math.Min(Math.Min(Math.Pow(2, Levels), Problem.Growth.MaxLeaves ?? int.MaxValue) - 1, Rows / 2.0);

    /// <summary>How often a tree is expanded.</summary>
    private double Expansions => Problem.Growth.MaxLeaves is null ? Levels : Nodes;

    public static TreeWork Of(ITreeLearner settings, TreeProblem problem, long rows) => settings is IBoostingLearner boosting
        ? new TreeWork(problem, rows, problem.BaseScores.Length, boosting.MaxIter)
        : new TreeWork(problem, rows, (settings as IForestLearner)?.NumTrees ?? 1, Rounds: 1);

    /// <summary>The fastest way for some workers of an engine, or else a given one.</summary>
    public Sharing ShareAmong(int workers, IEngine engine, Division? division) =>
        workers <= 1 ? Sharing.Alone : Choose(workers, engine, division);

    private Sharing Choose(int workers, IEngine engine, Division? division)
    {
        // Gathering and transposing hold a few copies at once.
        bool fitsEach = Rows * Problem.Bins.BytesPerRow <= Math.Min(MostCopiedBytes, engine.CacheBytes / 8);
        Division[] ways = division is { } given ? [given] : fitsEach ? Enum.GetValues<Division>() : [Division.Rows];
        double threads = Math.Max(1, (double)engine.Threads / workers);
        return ways.Select(way => Arrange(way, workers, engine.CacheBytes)).MinBy(sharing => TimePerTree(sharing, threads))!;
    }

    private Sharing Arrange(Division division, int workers, long cacheBytes)
    {
        if (division is Division.Nothing or Division.Trees)
        {
            return division == Division.Trees ? new Sharing(division, workers) : Sharing.Alone;
        }

        long batchBytes = Problem.KeepsHistograms ? BatchBytes : DrawnBatchBytes;
        int nodes = (int)Math.Clamp(batchBytes / (sizeof(double) * (Problem.SumsPerNode + 1)), 2, 1 << 14);
        long rows = (division == Division.Rows ? Rows / workers : Rows) + 1;
        long treesInMemory = Math.Max(LeastEntryBytes, cacheBytes / 4) / (rows * Problem.BytesPerDrawnRow);
        long trees = Math.Min(Math.Min(treesInMemory, RowsPerExchange / rows), Math.Min(nodes, Trees));
        return new Sharing(
            division,
            workers,
            (int)Math.Clamp(trees, 1, Sharing.MostTreesInStep),
            Problem.Bins.IsSparse ? Math.Max(nodes, LeastSparseBatch) : nodes);
    }

    private double TimePerTree(Sharing sharing, double threads)
    {
        // Where siblings subtract, about a third of each level below the root is measured.
        double measuredShare = Problem.SumsAllFeatures ? (Levels + 2) / (3.0 * Math.Max(1, Levels)) : 1;
        double updates = Rows * Problem.RowShare * Problem.Candidates.Sum(Problem.SummedShareOf) * Problem.ShareOfFeatures * Levels;
        double filledSums = Math.Min(Nodes * Problem.SumsPerNode, 2 * updates);
        double searchedSums = Problem.Bins.IsSparse ? filledSums : Nodes * Problem.SumsPerNode;
        double onRows = Rows * Problem.RowShare * (PerRow + (PerDividedRow * Levels)) / threads;
        double onFeatures = ((updates * measuredShare * PerUpdate) + (searchedSums * PerSearchedSum)) / threads;
        double onScores = Problem.Loss is null ? 0 : Rows * PerScore / threads;
        double onCopy = Rows * Problem.Bins.BytesPerRow * PerCopiedByte / ((double)Trees * Math.Max(1, Rounds));

        int members = sharing.Shards;
        double exchange = PerMessage * Math.Ceiling(Math.Log2(members));
        double exchangePerTree = exchange / sharing.TreesInStep;
        double onSending = filledSums * (Problem.SumsAllFeatures ? 0.5 : 1) * PerSentSum * (members - 1) / members;
        return sharing.Division switch
        {
            Division.Nothing => onCopy + onScores + onRows + onFeatures,
            Division.Trees => onCopy + onScores + ((((onRows + onFeatures) * Math.Ceiling((double)Trees / members)) + exchange) / Trees),
            Division.Features => onCopy + onScores + onRows + (onFeatures / Math.Clamp(Problem.FeaturesPerNode, 1, members))
                + (Nodes * PerSharedNode) + (Expansions * exchangePerTree),
            _ => ((onScores + onRows + onFeatures) / members) + onSending
                + (Nodes * PerSharedNode) + (((2 * Expansions) + 3) * exchangePerTree),
        };
    }
}

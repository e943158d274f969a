using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>One worker's binned rows, which stay in place from tree to tree.</summary>
internal sealed class Shard
{
    /// <summary>With fewer rows, neither summing nor copying their bins costs much, so they are stored plainly.</summary>
    public const int ManyRows = 1 << 14;

    // Searching a feature for a split takes about as long as looking at so many listed bins.
    private const int BinsPerSearch = 16;

    // Dense features with so few bins may share a byte.
    private const int BinsWorthBundling = 32;

    // With bundles, every node goes over all sparse features. They must be few, or each have many values.
    private const int FewSparseFeatures = 2048;
    private const int ValuesWorthBundling = 128;

    // Copies of bins and trees that grow side by side only save time, so each may take no more than a part of the memory.
    private static readonly long SpareBytes = CacheBudget.ProcessMemory / 5;

    private readonly TreeRoom?[] _rooms;
    private readonly FeatureRange _features;
    private readonly int[] _heldOut;
    private readonly Lazy<double[]> _targets;

    // That of every node, if all have the same.
    private readonly HistogramLayout? _fullLayout;

    // Cached rows make way for all that the shard holds, as long as it lives.
    private readonly List<IDisposable> _reservations = [];

    /// <param name="rows">The binned examples.</param>
    /// <param name="firstRow">Their position in the whole frame.</param>
    /// <param name="problem">What is grown on them.</param>
    /// <param name="features">Those that its histograms cover.</param>
    /// <param name="cpu">The threads to build on, which may each grow a tree later.</param>
    public Shard(Partition rows, long firstRow, TreeProblem problem, FeatureRange features, Cpu cpu)
    {
        Problem = problem;
        FirstRow = firstRow;
        RowCount = rows.RowCount;
        Slots = (int)Math.Clamp(SpareBytes / Math.Max(1, EntryBytes), 1, cpu.Threads);
        _features = features;
        _rooms = new TreeRoom?[Math.Max(Slots, Sharing.MostTreesInStep)];
        long scoreBytes = TreeMemory.RequireScores(RowCount, problem);
        int numbersPerRow = 1 + (problem.IsWeighted ? 1 : 0) + (problem.Shape.HasRowWeight ? 1 : 0);
        int bytesBesideBins = (sizeof(double) * numbersPerRow) + (problem.ByClass ? sizeof(ushort) : 0);
        Reserve(scoreBytes + (long)(RowCount * (problem.Bins.BytesPerRow + bytesBesideBins)));

        Labels = problem.LabelsOf(rows);
        _targets = new Lazy<double[]>(Labels.ToArray);
        Classes = problem.ByClass ? ToClasses(Labels.ToArray()) : null;
        Draw = new RowDraw(problem);
        Weights = problem.WeightsOf(rows);
        WeightsInSteps = problem.Shape.HasRowWeight ? problem.WeightsInSteps(rows) : null;
        _heldOut = problem.Loss is null ? [] : Marked(problem.FindHeldOut(rows));
        StartScores = StartScorer.ScoresIn(rows);
        Reserve(sizeof(double) * StartScores.LongLength);

        // Lists of sparse rows also sum a constant feature, so bundles must. Otherwise it would seem to differ from worker to worker.
        int[] summed = problem.Bins.IsSparse ? [.. Enumerable.Range(0, problem.Bins.Features.Length)] : problem.Candidates;
        _fullLayout = problem.SumsAllFeatures ? problem.LayoutOf(features.Among(summed)) : null;
        Bins = Store(rows.Numbers(0), cpu);
    }

    public TreeProblem Problem { get; }

    /// <summary>The position of its first row in the whole frame.</summary>
    public long FirstRow { get; }

    public int RowCount { get; }

    public BinStorage Bins { get; }

    /// <summary>Each row's class position, or its label.</summary>
    public NumericColumn Labels { get; }

    /// <summary>The same as doubles, for trees that read them row by row.</summary>
    public double[] Targets
    {
        [MethodImpl(Simd.Inline)]
        get => _targets.Value;
    }

    /// <summary>The same in fewer bytes, if bins have a lane for each class.</summary>
    public ushort[]? Classes { get; }

    public RowDraw Draw { get; }

    public double[]? Weights { get; }

    /// <summary>The weights in whole steps, if bins sum them apart.</summary>
    public double[]? WeightsInSteps { get; }

    /// <summary>The sums of the model that boosting goes on from, row after row. Empty if it starts from constants.</summary>
    public double[] StartScores { get; }

    /// <summary>How many threads may each grow a tree, in a slot of its own.</summary>
    public int Slots { get; }

    private long EntryBytes => (long)RowCount * Problem.BytesPerDrawnRow;

    /// <summary>Whether the storage of a problem's bins may leave each feature's commonest out of histograms.</summary>
    public static bool MaySkipCommonestBins(TreeProblem problem) =>
        problem.Bins.IsSparse || (problem.SumsAllFeatures && problem.Bins.IsWorthListing);

    /// <summary>The features that a node draws. Of sparse rows, only those that they have, unless finding them would cost more.</summary>
    [MethodImpl(Simd.Hot)]
    public HistogramLayout LayoutOf(int tree, long nodeKey, ReadOnlySpan<RowEntry> entries)
    {
        if (Bins is SparseBins sparse
            && (Problem.SumsAllFeatures || sparse.CountListed(entries) < (long)BinsPerSearch * Problem.FeaturesPerNode))
        {
            int[] present = _features.Among(sparse.FeaturesOf(entries));
            return Problem.LayoutOf(Problem.SumsAllFeatures ? present : new FeatureDraw(Problem, tree, nodeKey).Among(present));
        }

        return _fullLayout ?? Problem.LayoutOf(tree, nodeKey, _features);
    }

    /// <summary>Those of some rows that boosting keeps for validation, ascending.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> HeldOutAmong(int first, int count) => _heldOut.AsSpan(new FeatureRange(first, first + count).Within(_heldOut));

    /// <summary>Room for every row to be drawn.</summary>
    public TreeRoom RoomOf(int slot)
    {
        if (_rooms[slot] is null)
        {
            Reserve(EntryBytes);
            _rooms[slot] = new TreeRoom(RowCount, hasAmounts: !Problem.OnlyCounts);
        }

        return _rooms[slot]!;
    }

    [MethodImpl(Simd.Hot)]
    private static int[] Marked(bool[] marks)
    {
        var rows = new int[marks.AsSpan().Count(true)];
        for (int row = 0, count = 0; count < rows.Length; row++)
        {
            rows[count] = row;
            count += marks[row] ? 1 : 0;
        }

        return rows;
    }

    [MethodImpl(Simd.Hot)]
    private static ushort[] ToClasses(double[] positions)
    {
        var classes = new ushort[positions.Length];
        for (int row = 0; row < classes.Length; row++)
        {
            classes[row] = (ushort)positions[row];
        }

        return classes;
    }

    private BinStorage Store(NumericColumn bins, Cpu cpu)
    {
        if (Problem.Bins.IsSparse)
        {
            var sparse = new SparseBins(bins, Problem.Bins.Commonest);
            return IsWorthBundling() && BundledBins.TryCreate(sparse, cpu) is { } bundled ? bundled : sparse;
        }

        if (MaySkipCommonestBins(Problem)
            && ListedBins.TryCreate(bins, _fullLayout!, Problem.Bins.Commonest, SpareBytes, cpu) is { } listed)
        {
            Reserve(listed.ListBytes);
            return listed;
        }

        long bytes = (long)RowCount * bins.Width;
        bool alsoByFeature = bytes <= SpareBytes / 2;
        Reserve(alsoByFeature ? bytes : 0);
        if (!alsoByFeature || Problem is not { Loss: not null, SumsAllFeatures: true } || RowCount < ManyRows)
        {
            return new DenseBins(bins, alsoByFeature, cpu);
        }

        bool mayShareBytes = Problem.Bins.BinCounts.Count(count => count <= BinsWorthBundling) > 1;
        return mayShareBytes ? BundledBins.Of(bins, cpu) : DenseBins.WithoutRowCopy(bins, cpu);
    }

    private bool IsWorthBundling() => Problem is { SumsAllFeatures: true, BoostsSmallTrees: true }
        && Problem.Bins.Features.Length <= Math.Max(FewSparseFeatures, RowCount * Problem.Bins.BinsPerRow / ValuesWorthBundling);

    private void Reserve(long bytes)
    {
        lock (_reservations)
        {
            _reservations.Add(CacheBudget.Reserve(bytes));
        }
    }
}

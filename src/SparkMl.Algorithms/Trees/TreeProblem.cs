using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Everything that decides which trees are grown from the binned rows.</summary>
/// <remarks>
/// Each sum in a bin counts whole steps of its node's <see cref="NodeScale" />, so it comes out the same in any order, on any threads
/// or workers, and a sibling's follows by subtraction.
/// </remarks>
internal sealed partial record TreeProblem(Binner Bins, Objective Objective, IGrowthPolicy Growth, ClassList? Classes) : ISaveable
{
    // From this share of the features on, summing all of them for the smaller sibling beats summing the drawn ones for both.
    private const double ShareWorthSubtracting = 0.25;

    private const int FewLeaves = 256;

    // Weights are kept within this factor of the typical one, so that no product of sums overflows.
    private const double WeightRange = 1e60;

    private readonly bool _hasUnitCurvature = (Objective as BoostingObjective)?.Loss.HasUnitCurvature ?? true;
    private readonly double _leastCurvature = (Objective as BoostingObjective)?.Loss.LeastLeafCurvature ?? 0;

    public int MaxDepth { get; init; }

    public int MinInstances { get; init; }

    /// <summary>The least weight on each side of a split, in steps of <see cref="RowWeightStep" />; 0 if the rows have none.</summary>
    public double MinRowWeight { get; init; }

    public double MinInfoGain { get; init; }

    public bool MergesLeaves { get; init; }

    /// <summary>The penalty, as a curvature.</summary>
    public double Lambda { get; init; }

    /// <summary>The L1 penalty, as a gradient.</summary>
    public double Alpha { get; init; }

    /// <summary>The least curvature on each side of a split.</summary>
    public double MinCurvature { get; init; }

    /// <summary>For each feature, 1 if it may only raise scores, -1 if only lower them, and else 0. Empty if all are 0.</summary>
    public int[] Directions { get; init; } = [];

    public double StepSize { get; init; }

    public double RowShare { get; init; }

    public bool WithReplacement { get; init; }

    public double ValidationShare { get; init; }

    public long Seed { get; init; }

    /// <summary>The rounds of the model that boosting goes on from. Counting on from them gives the draws of one long fit.</summary>
    public int EarlierRounds { get; init; }

    /// <summary>The features that vary at all.</summary>
    public int[] Candidates { get; init; } = [];

    public int FeaturesPerNode { get; init; }

    public bool IsWeighted { get; init; }

    /// <summary>The weight of a typical row, which all weights are divided by.</summary>
    public double WeightUnit { get; init; }

    /// <summary>The step in which boosting adds up those weights for its leaves' covers.</summary>
    public double CoverStep { get; init; }

    /// <summary>The step in which bins add up those weights. It leaves room for a heavy row that is drawn many times.</summary>
    public double RowWeightStep => CoverStep * RowDraw.MaxDraws;

    public LabelScale LabelScale { get; init; } = new(1);

    /// <summary>In boosting, the scores before the first round.</summary>
    public double[] BaseScores { get; init; } = [];

    /// <summary>Where each shard's rows start in the frame. Copies all start at 0.</summary>
    public long[] ShardStarts { get; init; } = [];

    public bool ByClass { get; } = Objective is ClassObjective;

    /// <summary>Whether the values in bins are labels, which unlike gradients may be counted from any origin.</summary>
    public bool SumsLabels { get; } = Objective is VarianceObjective;

    /// <summary>What is boosted, or null if the trees are independent.</summary>
    public ILoss? Loss { get; } = (Objective as BoostingObjective)?.Loss;

    /// <summary>Whether the weight that a row adds to a bin is just how often it was drawn.</summary>
    public bool HasWholeWeights => !IsWeighted && _hasUnitCurvature;

    /// <summary>Whether a row only adds its count to its class, and so needs no amounts.</summary>
    public bool OnlyCounts => ByClass && HasWholeWeights;

    /// <summary>What each tree that is growing holds for a row.</summary>
    public int BytesPerDrawnRow => TreeRoom.BytesPerRow(hasAmounts: !OnlyCounts);

    /// <summary>The sums in a bin. It has a count where one is needed and its weight does not tell it.</summary>
    public BinShape Shape
    {
        [MethodImpl(Simd.Inline)]
        get => new(ByClass ? Classes!.Count : 0, MinInstances > 1 && !HasWholeWeights) { HasRowWeight = MinRowWeight > 0 };
    }

    /// <summary>The values in each leaf.</summary>
    public int LeafWidth => ByClass ? Classes!.Count : 1;

    public bool UsesAllFeatures => FeaturesPerNode >= Candidates.Length;

    /// <summary>Whether histograms cover all features, even if only some are searched.</summary>
    public bool SumsAllFeatures =>
        UsesAllFeatures || (Growth is LeafWiseGrowth && FeaturesPerNode >= ShareWorthSubtracting * Candidates.Length);

    /// <summary>Whether trees are so many and so small that each node may go over all features, though sparse rows have few.</summary>
    public bool BoostsSmallTrees => Loss is not null && (Growth.MaxLeaves ?? Math.Pow(2, MaxDepth)) <= FewLeaves;

    /// <summary>The share of the features that a histogram covers.</summary>
    public double ShareOfFeatures => SumsAllFeatures ? 1 : (double)FeaturesPerNode / Candidates.Length;

    /// <summary>About how many sums it has.</summary>
    public double SumsPerNode => Candidates.Sum(feature => (double)Bins.BinCounts[feature]) * ShareOfFeatures * Shape.Lanes;

    /// <summary>Whether a tree may hold its rows' gradients in their entries. See <see cref="RootPacking" />.</summary>
    public bool PacksRows => Loss is not null && Growth is LeafWiseGrowth && Shape.Lanes == 2;

    /// <summary>Whether boosting has a score for each class, and not one for two of them.</summary>
    public bool HasScorePerClass => Classes?.Count == BaseScores.Length;

    /// <summary>The unit of values in which the gains of all nodes compare.</summary>
    public double GainUnit => Loss is { HasLabelUnit: false } ? 1 : LabelScale.Unit;

    /// <summary>Whether there are categories, and the search judges them by a <see cref="CategoryOrder" />.</summary>
    public bool RegularisesCategories { get; } =
        Growth is LeafWiseGrowth && Objective is BoostingObjective && Bins.HasCategories.Contains(true);

    /// <summary>Whether features with many categories are instead searched apart, and judged by a <see cref="ChancePass" />.</summary>
    public bool HasRivals => Bins.AnyHasManyCategories && !RegularisesCategories;

    /// <summary>Whether a histogram has a use after its search: for its children's, or to judge many categories.</summary>
    public bool KeepsHistograms
    {
        [MethodImpl(Simd.Inline)]
        get => SumsAllFeatures || HasRivals;
    }

    private PositionSet CandidateSet => field ??= PositionSet.Of(Candidates[^1] + 1, Candidates);

    /// <summary>Each row's label itself, or its class's position.</summary>
    public double[] TargetsOf(Partition examples) => LabelsOf(examples).ToArray();

    /// <summary>The same in as few bytes as they come.</summary>
    public NumericColumn LabelsOf(Partition examples) => Classes?.Count switch
    {
        null => examples.Numbers(examples.Schema.PositionOf(ColumnRole.Label)),
        <= byte.MaxValue => NumericColumn.Of(Array.ConvertAll(Labels.Positions(examples, Classes), position => (byte)position)),
        _ => NumericColumn.Of(Array.ConvertAll(Labels.Positions(examples, Classes), position => (float)position)),
    };

    /// <summary>Each row's weight in typical rows, or null if there are none.</summary>
    public double[]? WeightsOf(Partition examples) =>
        IsWeighted ? InTypicalRows(examples.Numbers(examples.Schema.PositionOf(ColumnRole.Weight)).ToArray()) : null;

    /// <summary>The same in whole steps of <see cref="RowWeightStep" />.</summary>
    public double[]? WeightsInSteps(Partition examples) =>
        WeightsOf(examples) is { } weights ? Array.ConvertAll(weights, weight => Math.Ceiling(weight / RowWeightStep)) : null;

    /// <summary>Whether each row is kept for validation.</summary>
    public bool[] FindHeldOut(Partition examples)
    {
        int flagColumn = examples.Schema.PositionOf(ColumnRole.Validation);
        NumericColumn? flags = flagColumn < 0 ? null : examples.RequireFinite(flagColumn);
        long seed = RowRandom.Derive(Seed, -1);
        var isHeldOut = new bool[examples.RowCount];
        for (int row = 0; row < isHeldOut.Length && (flags is not null || ValidationShare > 0); row++)
        {
            // Drawn by the row of the source, so that a bootstrap's copies of a row all land on the same side.
            isHeldOut[row] = (flags?[row] ?? 0) != 0 || RowRandom.Uniform(seed, examples.SourceRow(row)) < ValidationShare;
        }

        return isHeldOut;
    }

    /// <summary>The total weight in the sums of a node or a bin.</summary>
    [MethodImpl(Simd.Inline)]
    public double WeightOf(ReadOnlySpan<double> sums) => ByClass ? GiniImpurity.Weight(sums[..Classes!.Count]) : sums[1];

    /// <summary>The damping of leaves, in a node's steps.</summary>
    [MethodImpl(Simd.Inline)]
    public Damping Damping(NodeScale scale) => new(Lambda / scale.WeightStep, _leastCurvature / scale.WeightStep);

    /// <summary>The least weight on each side of a split, in a node's steps.</summary>
    [MethodImpl(Simd.Inline)]
    public double LeastWeight(NodeScale scale) =>
        Math.Max(Shape.Lanes == Shape.Sums ? MinInstances : 1, MinCurvature / (scale.WeightStep * Split.Margin));

    [MethodImpl(Simd.Inline)]
    public int DirectionOf(int feature) => Directions.Length == 0 ? 0 : Directions[feature];

    /// <summary>The share of the rows that a histogram of a feature spends time on.</summary>
    public double SummedShareOf(int feature) => Shard.MaySkipCommonestBins(this) ? Bins.Features[feature].RareShare : 1;

    /// <summary>A feature's place among the <see cref="Candidates" />, or -1.</summary>
    [MethodImpl(Simd.Inline)]
    public int PlaceAmongCandidates(int feature) => feature <= Candidates[^1] ? CandidateSet.IndexOf(feature) : -1;

    [MethodImpl(Simd.Inline)]
    public HistogramLayout LayoutOf(int[] features) => new(features, Bins.BinCounts, Shape);

    /// <summary>The layout of the features in a range that a node draws.</summary>
    [MethodImpl(Simd.Inline)]
    public HistogramLayout LayoutOf(int tree, long nodeKey, FeatureRange range) =>
        LayoutOf(range.Among(new FeatureDraw(this, tree, nodeKey).All()));

    /// <summary>That of every node, or null if they differ.</summary>
    public HistogramLayout? FullLayout(FeatureRange range) => SumsAllFeatures && !Bins.IsSparse ? LayoutOf(range.Among(Candidates)) : null;

    [MethodImpl(Simd.Hot)]
    private double[] InTypicalRows(double[] weights)
    {
        foreach (ref double weight in weights.AsSpan())
        {
            weight = Math.Clamp(weight / WeightUnit, 1 / WeightRange, WeightRange);
        }

        return weights;
    }
}

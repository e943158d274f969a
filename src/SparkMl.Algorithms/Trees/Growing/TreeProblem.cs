using System.Runtime.CompilerServices;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What a tree's splits improve.</summary>
internal enum TreeGoal
{
    Gini,
    Entropy,
    Variance,
    LogLoss,
    SquaredLoss,
    AbsoluteLoss,
}

/// <summary>Everything that decides which trees are grown from the binned rows.</summary>
/// <remarks>
/// A bin holds <see cref="Lanes" /> sums: a weight per class, or else a value and a weight, which in boosting are the negative
/// gradient and the curvature. A count follows where weights do not tell it. Each sum counts whole steps of its node's
/// <see cref="NodeScale" />, so it comes out the same in any order, on any threads or workers, and a sibling's follows by subtraction.
/// </remarks>
internal sealed record TreeProblem(Binner Bins, TreeGoal Goal, ClassList? Classes) : ISaveable
{
    // A bootstrap draws no row more often than this.
    public const int MaxDraws = 16;

    // Weights are kept within this factor of the typical one, so that no product of sums overflows.
    private const double WeightRange = 1e60;

    public int MaxDepth { get; init; }

    public int MinInstances { get; init; }

    public double MinInfoGain { get; init; }

    /// <summary>The penalty, as a curvature.</summary>
    public double Lambda { get; init; }

    public double StepSize { get; init; } = 1;

    public double RowShare { get; init; } = 1;

    public bool WithReplacement { get; init; }

    public double ValidationShare { get; init; }

    public long Seed { get; init; }

    /// <summary>The features that vary at all.</summary>
    public int[] Candidates { get; init; } = [];

    public int FeaturesPerNode { get; init; }

    public bool IsWeighted { get; init; }

    /// <summary>The weight of a typical row, which all weights are divided by.</summary>
    public double WeightUnit { get; init; } = 1;

    /// <summary>A power of two near the labels' range. Gains and losses count in it, so that their squares can be held.</summary>
    public double LabelUnit { get; init; } = 1;

    /// <summary>A held-out label beyond this range has no say in when boosting stops, since its loss would drown all others.</summary>
    public (double Centre, double Radius) TameLabels { get; init; } = (0, double.MaxValue);

    /// <summary>In boosting, the scores before the first round.</summary>
    public double[] BaseScores { get; init; } = [];

    /// <summary>Below this residual the absolute loss counts as squared, since its curvature would be infinite at 0.</summary>
    public double SmoothResidual { get; init; }

    /// <summary>Where each shard's rows start in the frame.</summary>
    public long[] ShardStarts { get; init; } = [];

    public bool ByClass => Goal is TreeGoal.Gini or TreeGoal.Entropy;

    public bool Boosts => Goal >= TreeGoal.LogLoss;

    /// <summary>Whether the weight that a row adds to a bin is just how often it was drawn.</summary>
    public bool HasWholeWeights => !IsWeighted && Goal is not (TreeGoal.LogLoss or TreeGoal.AbsoluteLoss);

    /// <summary>Whether all sums are counts, which need no scale.</summary>
    public bool OnlyCounts => ByClass && HasWholeWeights;

    public bool HasCounts => MinInstances > 1 && !HasWholeWeights;

    public int Lanes => (ByClass ? Classes!.Count : 2) + (HasCounts ? 1 : 0);

    /// <summary>The values in each leaf.</summary>
    public int LeafWidth => ByClass ? Classes!.Count : 1;

    public bool UsesAllFeatures => FeaturesPerNode >= Candidates.Length;

    public static TreeProblem Load(StateReader state) =>
        new(state.GetObject<Binner>("bins"), (TreeGoal)state.GetInt32("goal"), state.Has("classes") ? state.GetClasses("classes") : null)
        {
            MaxDepth = state.GetInt32("maxDepth"),
            MinInstances = state.GetInt32("minInstances"),
            MinInfoGain = state.GetDouble("minInfoGain"),
            Lambda = state.GetDouble("lambda"),
            StepSize = state.GetDouble("stepSize"),
            RowShare = state.GetDouble("rowShare"),
            WithReplacement = state.GetBoolean("withReplacement"),
            ValidationShare = state.GetDouble("validationShare"),
            Seed = state.GetInt64("seed"),
            Candidates = state.GetArray<int>("candidates"),
            FeaturesPerNode = state.GetInt32("featuresPerNode"),
            IsWeighted = state.GetBoolean("isWeighted"),
            WeightUnit = state.GetDouble("weightUnit"),
            LabelUnit = state.GetDouble("labelUnit"),
            TameLabels = (state.GetDouble("tameCentre"), state.GetDouble("tameRadius")),
            BaseScores = state.GetArray<double>("baseScores"),
            SmoothResidual = state.GetDouble("smoothResidual"),
            ShardStarts = state.GetArray<long>("shardStarts"),
        };

    /// <summary>Each label itself, or its class's position.</summary>
    public double[] TargetsOf(Column labels) => Classes is null
        ? ((NumericColumn)labels).ToArray()
        : Array.ConvertAll(Labels.Positions(labels, Classes), position => (double)position);

    /// <summary>Each weight in typical rows.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] WeightsOf(NumericColumn column)
    {
        double[] weights = column.ToArray();
        foreach (ref double weight in weights.AsSpan())
        {
            weight = Math.Clamp(weight / WeightUnit, 1 / WeightRange, WeightRange);
        }

        return weights;
    }

    /// <summary>The total weight in the sums of a node or a bin.</summary>
    [MethodImpl(Simd.Inline)]
    public double WeightOf(ReadOnlySpan<double> sums) => ByClass ? GiniImpurity.Weight(sums[..Classes!.Count]) : sums[1];

    /// <summary>The damping of leaves, in a node's steps. The log loss always has some, since its curvature can vanish.</summary>
    [MethodImpl(Simd.Inline)]
    public Damping Damping(NodeScale scale) => new(Lambda / scale.WeightStep, Goal == TreeGoal.LogLoss ? 1 / scale.WeightStep : 0);

    /// <summary>The features that a node chooses among, ascending. They follow from the seed and its place alone.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] FeaturesOf(int tree, int node)
    {
        if (UsesAllFeatures)
        {
            return Candidates;
        }

        // Floyd's sampling, into a sorted list.
        long seed = RowRandom.Derive(RowRandom.Derive(Seed, tree), node);
        var chosen = new int[FeaturesPerNode];
        for (int count = 0, limit = Candidates.Length - chosen.Length; count < chosen.Length; count++, limit++)
        {
            int drawn = Candidates[RowRandom.Bits(seed, count) % (ulong)(limit + 1)];
            int place = chosen.AsSpan(0, count).Contains(drawn) ? -1 : count;
            for (; place > 0 && chosen[place - 1] > drawn; place--)
            {
                chosen[place] = chosen[place - 1];
            }

            chosen[place < 0 ? count : place] = place < 0 ? Candidates[limit] : drawn;
        }

        return chosen;
    }

    public void Save(StateWriter state)
    {
        state.Add("bins", Bins).Add("goal", (int)Goal).Add("maxDepth", MaxDepth).Add("minInstances", MinInstances)
            .Add("minInfoGain", MinInfoGain).Add("lambda", Lambda).Add("stepSize", StepSize).Add("rowShare", RowShare)
            .Add("withReplacement", WithReplacement).Add("validationShare", ValidationShare).Add("seed", Seed)
            .AddArray<int>("candidates", Candidates).Add("featuresPerNode", FeaturesPerNode).Add("isWeighted", IsWeighted)
            .Add("weightUnit", WeightUnit).Add("labelUnit", LabelUnit).Add("smoothResidual", SmoothResidual)
            .Add("tameCentre", TameLabels.Centre).Add("tameRadius", TameLabels.Radius)
            .AddArray<double>("baseScores", BaseScores).AddArray<long>("shardStarts", ShardStarts);
        if (Classes is not null)
        {
            state.Add("classes", Classes);
        }
    }
}

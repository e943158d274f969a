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
/// gradient and the curvature. A count follows where weights do not tell it. Every term is rounded to a power of two that keeps
/// all sums exact, so they come out the same in any order, on any threads or workers, and a sibling's follow by subtraction.
/// </remarks>
internal sealed record TreeProblem(Binner Bins, TreeGoal Goal, ClassList? Classes) : ISaveable
{
    // A bootstrap draws no row more often than this.
    public const int MaxDraws = 16;

    public int MaxDepth { get; init; }

    public int MinInstances { get; init; }

    public double MinInfoGain { get; init; }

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

    public double TotalWeight { get; init; }

    /// <summary>What is taken off a regression's labels, and how far from it they reach.</summary>
    public (double Origin, double Reach) Label { get; init; } = (0, 1);

    /// <summary>In boosting, the scores before the first round.</summary>
    public double[] BaseScores { get; init; } = [];

    /// <summary>Below this residual the absolute loss counts as squared, since its curvature would be infinite at 0.</summary>
    public double SmoothResidual { get; init; }

    /// <summary>Where each shard's rows start in the frame.</summary>
    public long[] ShardStarts { get; init; } = [];

    public bool ByClass => Goal is TreeGoal.Gini or TreeGoal.Entropy;

    public bool Boosts => Goal >= TreeGoal.LogLoss;

    public bool HasCounts => MinInstances > 1 && (IsWeighted || Goal is TreeGoal.LogLoss or TreeGoal.AbsoluteLoss);

    public int Lanes => (ByClass ? Classes!.Count : 2) + (HasCounts ? 1 : 0);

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
            TotalWeight = state.GetDouble("totalWeight"),
            Label = (state.GetDouble("origin"), state.GetDouble("reach")),
            BaseScores = state.GetArray<double>("baseScores"),
            SmoothResidual = state.GetDouble("smoothResidual"),
            ShardStarts = state.GetArray<long>("shardStarts"),
        };

    /// <summary>The rounding that keeps sums exact when each unit of row weight adds at most <paramref name="bound" />.</summary>
    public Grid GridFor(double bound) =>
        new(Math.ScaleB(1.0, Math.Clamp(Math.ILogB(TotalWeight * (WithReplacement ? MaxDraws : 1) * bound) - 50, -1000, 960)));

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
            .Add("totalWeight", TotalWeight).Add("origin", Label.Origin).Add("reach", Label.Reach).Add("smoothResidual", SmoothResidual)
            .AddArray<double>("baseScores", BaseScores).AddArray<long>("shardStarts", ShardStarts);
        if (Classes is not null)
        {
            state.Add("classes", Classes);
        }
    }
}

/// <summary>Rounds to multiples of a power of two.</summary>
internal readonly struct Grid(double step)
{
    private readonly double _stepsPerUnit = 1 / step;

    [MethodImpl(Simd.Inline)]
    public double Round(double value) => Math.Round(value * _stepsPerUnit) * step;

    /// <summary>Keeps a tiny weight from vanishing, so that a bin with rows never looks empty.</summary>
    [MethodImpl(Simd.Inline)]
    public double RoundAboveZero(double value) => double.MaxNative(Round(value), step);
}

using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The trees of a model, and how their leaves add up to its outputs.</summary>
/// <param name="Features">The vector that they read.</param>
/// <param name="Forest">The trees.</param>
/// <param name="BaseScores">Where boosting's sums start. If empty, the trees are averaged instead.</param>
/// <param name="Importances">What each feature gained.</param>
/// <param name="History">Boosting's losses.</param>
internal sealed record TreeEnsemble(
    Field Features, FlatForest Forest, double[] BaseScores, Importances Importances, BoostingHistory History)
{
    private const int MaxPrintedNodes = 255;

    // Of a longer vector, a description lists only the features that matter at all.
    private const int MaxDescribedFeatures = 10_000;

    private const int SparseRowsPerStep = 1024;

    public bool IsBoosted => BaseScores.Length > 0;

    public int Outputs => IsBoosted ? BaseScores.Length : Forest.LeafWidth;

    /// <summary>The rounds of boosting that it holds.</summary>
    public int Rounds => Forest.Roots.Length / Outputs;

    public IReadOnlyList<FeatureImportance> RankedImportances => field ??= Importances.Rank(Features);

    public SweptForest Swept => field ??= new SweptForest(Forest, Features.Width, Outputs);

    private CompactForest Compact => field ??= new CompactForest(Forest, Features.Width);

    private SievedForest Sieved => field ??= new SievedForest(Forest);

    /// <param name="state">The saved trees.</param>
    /// <param name="outputs">How many sums each row must get.</param>
    /// <param name="boosted">Whether the trees must be boosted ones.</param>
    public static TreeEnsemble Read(StateReader state, int outputs, bool boosted)
    {
        Field features = state.GetField("features");
        var forest = FlatForest.Read(state, features.Width, boosted ? 1 : outputs);
        if (outputs == 0 || (!boosted && forest.Roots.Length == 0))
        {
            throw state.Error("there are no classes or no trees.");
        }

        return new TreeEnsemble(
            features,
            forest,
            state.GetArray<double>("baseScores", boosted ? outputs : 0),
            Importances.Read(state, features.Width),
            BoostingHistory.Read(state));
    }

    public StateWriter Save(StateWriter state)
    {
        Importances.Save(Forest.Save(state.Add("features", Features))).AddArray<double>("baseScores", BaseScores);
        return History.Save(state);
    }

    /// <summary>Null unless the trees are boosted.</summary>
    public LearningCurve? CurveOf(string stage, string? loss) => IsBoosted
        ? new(History.Training.AsReadOnly(), History.HeldOut.AsReadOnly())
        {
            Stage = stage,
            Loss = loss,
            KeptRound = Rounds,
            ContinuedAfter = History.ContinuedAfter.AsReadOnly(),
        }
        : null;

    public JsonObject AddTo(JsonObject description, ClassList? classes, LearningCurve? curve)
    {
        bool printable = Forest.Roots.Length == 1 && Forest.Nodes.Length <= MaxPrintedNodes;
        int described = Features.Width <= MaxDescribedFeatures ? Features.Width : Importances.Positions.Length;
        description
            .With("numTrees", Forest.Roots.Length)
            .With("numNodes", Forest.Nodes.Length)
            .With("featureImportances", Json.List(
                RankedImportances.Take(described),
                one => new JsonObject { ["name"] = one.Name, ["importance"] = Json.Number(one.Importance) }));
        return (curve ?? new LearningCurve([], [])).AddTo(description)
            .With("tree", Json.Texts(printable ? TreePrinter.Lines(this, 0, classes) : []));
    }

    /// <summary>Fills in the sums of the leaves that whole rows reach, without allocating.</summary>
    public void Score(ReadOnlySpan<double> rows, Span<double> sums)
    {
        int width = Features.Width;
        int outputs = Outputs;
        Start(sums);
        for (int tree = 0; tree < Forest.Roots.Length; tree += FlatForest.TreesAbreast)
        {
            for (int row = 0; row * outputs < sums.Length; row++)
            {
                Forest.Add(rows.Slice(row * width, width), tree, sums.Slice(row * outputs, outputs));
            }
        }
    }

    /// <summary>The same for a stage's first input, however it is held.</summary>
    public void Score(StageRow row, Span<double> sums)
    {
        if (row.IsSparse(0))
        {
            Start(sums);
            Compact.Add(row.GetNonZeros(0), row.Scratch(Compact.Width, static width => new double[width]), sums);
        }
        else if (Sieved.IsUsable)
        {
            Start(sums);
            Sieved.Add(row.GetVector(0), sums);
        }
        else
        {
            Score(row.GetVector(0), sums);
        }
    }

    public void Score(NumericColumn vectors, double[] sums, Cpu cpu)
    {
        SweptForest swept = Swept;
        swept.Expect(vectors.RowCount);
        if (swept.IsWorthPreparing && swept.Suits(vectors))
        {
            cpu.ForRanges(vectors.RowCount, FeatureCoder.BlockRows, (first, rows) =>
            {
                Span<double> own = sums.AsSpan(first * Outputs, rows * Outputs);
                Start(own);
                swept.Add(vectors.Slice(first, rows), own, cpu.Width);
            });
            return;
        }

        if (vectors.IsSparse)
        {
            cpu.ForRanges(vectors.RowCount, SparseRowsPerStep, (first, rows) =>
                ScoreSparse(vectors.Slice(first, rows), sums.AsSpan(first * Outputs, rows * Outputs)));
            return;
        }

        cpu.ForRanges(vectors.RowCount, 2 * vectors.BlockRows, (first, rows) =>
        {
            using var buffer = new Rented<double>(rows * vectors.Width);
            Score(vectors.View(first, rows, buffer.Span), sums.AsSpan(first * Outputs, rows * Outputs));
        });
    }

    private void ScoreSparse(NumericColumn vectors, Span<double> sums)
    {
        using var entries = new NonZeros(vectors);
        using var zeros = new Rented<double>(Compact.Width);
        zeros.Span.Clear();
        Start(sums);
        for (int row = 0; row < vectors.RowCount; row++)
        {
            entries.MoveTo(row);
            Compact.Add(entries.Row, zeros.Span, sums.Slice(row * Outputs, Outputs));
        }
    }

    private void Start(Span<double> sums)
    {
        sums.Clear();
        if (IsBoosted)
        {
            VectorOps.AddToRows<double>(sums, BaseScores);
        }
    }
}

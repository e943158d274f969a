using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>A classifying tree, a forest that averages its trees' class shares, or boosted trees whose sums are logits.</summary>
public sealed partial class TreeClassifierModel : ClassifierModel, ITreeModel
{
    private readonly TreeEnsemble _trees;

    internal TreeClassifierModel(TreeClassifier parameters, TreeEnsemble trees, ClassList classes)
        : base(parameters, [trees.Features], classes) => _trees = trees;

    /// <inheritdoc />
    public int NumTrees => _trees.Forest.Roots.Length;

    /// <inheritdoc />
    public int NumNodes => _trees.Forest.Nodes.Length;

    /// <inheritdoc />
    public IReadOnlyList<FeatureImportance> FeatureImportances => _trees.RankedImportances;

    /// <inheritdoc />
    public IReadOnlyList<double> LossHistory => _trees.History.Training.AsReadOnly();

    /// <inheritdoc />
    public IReadOnlyList<double> ValidationLossHistory => _trees.History.HeldOut.AsReadOnly();

    /// <inheritdoc />
    public IReadOnlyList<double> BaseScores => _trees.BaseScores.AsReadOnly();

    /// <inheritdoc />
    public LearningCurve? LearningCurve => _trees.CurveOf(Name, Classes.Count == 2 ? "logistic" : "softmax");

    internal TreeEnsemble Trees => _trees;

    /// <inheritdoc />
    public string PrintTree(int index = 0) => string.Join('\n', TreePrinter.Lines(_trees, index, Classes));

    /// <inheritdoc />
    public IReadOnlyList<TreeNode> GetNodes(int index = 0) => _trees.Forest.GetNodes(index);

    /// <inheritdoc />
    public override JsonObject Describe() =>
        _trees.AddTo(base.Describe(), Classes, LearningCurve);

    internal static TreeClassifierModel Load(TreeClassifier parameters, StateReader state)
    {
        ClassList classes = state.GetClasses("classes");
        bool boosted = parameters is IBoostingLearner;
        return new(parameters, TreeEnsemble.Read(state, boosted && classes.Count == 2 ? 1 : classes.Count, boosted), classes);
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) =>
        _trees.Save(state).Add("classes", Classes);

    /// <inheritdoc />
    protected override void Score(StageRow row, Span<double> scores)
    {
        _trees.Score(row, scores[.._trees.Outputs]);
        Finish(scores);
    }

    /// <inheritdoc />
    protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        _trees.Score(inputs.Numbers(0), scores, cpu);
        Finish(scores);
    }

    /// <inheritdoc />
    protected override void ToProbabilities(Span<double> scores)
    {
        if (_trees.IsBoosted)
        {
            Softmax(scores);
        }
        else
        {
            ToShares(scores);
        }
    }

    // As in Spark, two classes each get half of the one sum that boosting has for them.
    private void Finish(Span<double> sums)
    {
        if (_trees.Outputs < Classes.Count)
        {
            Activations.SpreadToPairs(sums, 0.5);
        }
    }
}

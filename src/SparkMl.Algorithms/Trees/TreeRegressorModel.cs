using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>A regression tree, a forest that averages its trees, or boosted trees that add up.</summary>
public sealed partial class TreeRegressorModel : RegressorModel, ITreeModel
{
    private readonly TreeEnsemble _trees;

    internal TreeRegressorModel(TreeRegressor parameters, TreeEnsemble trees)
        : base(parameters, trees.Features)
    {
        _trees = trees;
        HasLogLink = parameters.HasLogLink;
    }

    /// <summary>Whether it predicts the exponential of its trees' sum, as under the Poisson, gamma and Tweedie losses.</summary>
    public bool HasLogLink { get; }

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
    public LearningCurve? LearningCurve => _trees.CurveOf(Name, Parameters.LossName);

    internal TreeEnsemble Trees => _trees;

    private int Divisor => _trees.IsBoosted ? 1 : NumTrees;

    /// <inheritdoc />
    public string PrintTree(int index = 0) => string.Join('\n', TreePrinter.Lines(_trees, index, null));

    /// <inheritdoc />
    public IReadOnlyList<TreeNode> GetNodes(int index = 0) => _trees.Forest.GetNodes(index);

    /// <inheritdoc />
    public override JsonObject Describe() => _trees.AddTo(base.Describe(), null, LearningCurve);

    internal static TreeRegressorModel Load(TreeRegressor parameters, StateReader state) =>
        new(parameters, TreeEnsemble.Read(state, 1, boosted: parameters is IBoostingLearner));

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => _trees.Save(state);

    /// <inheritdoc />
    protected override double Predict(StageRow row)
    {
        double prediction = 0;
        _trees.Score(row, new Span<double>(ref prediction));
        return Finish(prediction);
    }

    /// <inheritdoc />
    protected override void Predict(Partition inputs, double[] predictions, Cpu cpu)
    {
        _trees.Score(inputs.Numbers(0), predictions, cpu);
        foreach (ref double prediction in predictions.AsSpan())
        {
            prediction = Finish(prediction);
        }
    }

    private double Finish(double sum) => HasLogLink ? Math.Exp(sum) : sum / Divisor;
}

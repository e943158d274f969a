using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A regression tree, a forest that averages its trees, or boosted trees that add up.</summary>
public sealed class TreeRegressorModel : RegressorModel, ITreeModel
{
    private readonly TreeEnsemble _trees;

    internal TreeRegressorModel(TreeRegressor parameters, TreeEnsemble trees)
        : base(parameters, trees.Features) => (Parameters, _trees) = (parameters, trees);

    /// <summary>What it was fitted with.</summary>
    public TreeRegressor Parameters { get; }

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
    public override string Name => Parameters.Name;

    private int Divisor => _trees.IsBoosted ? 1 : NumTrees;

    /// <inheritdoc />
    public string PrintTree(int index = 0) => string.Join('\n', TreePrinter.Lines(_trees, index, null));

    /// <inheritdoc />
    public override JsonObject Describe() => _trees.AddTo(TreeCatalog.TableOf(Name).Describe(Parameters), null);

    internal static TreeRegressorModel Read(TreeRegressor parameters, StateReader state) =>
        new(parameters, TreeEnsemble.Read(state, 1, boosted: parameters is IBoostingLearner));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => _trees.Save(TreeCatalog.TableOf(Name).Save(Parameters, state));

    private protected override double Predict(StageRow row)
    {
        double prediction = 0;
        _trees.Score(row.GetVector(0), new Span<double>(ref prediction));
        return prediction / Divisor;
    }

    private protected override void Predict(Partition inputs, double[] predictions, Cpu cpu)
    {
        _trees.Score(inputs.Numbers(0), predictions, cpu);
        foreach (ref double prediction in predictions.AsSpan())
        {
            prediction /= Divisor;
        }
    }
}

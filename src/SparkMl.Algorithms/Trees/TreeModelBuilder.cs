using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Authoring;

/// <summary>Makes a tree model from its nodes, such as those that another library has fitted.</summary>
/// <remarks>Add each tree's nodes breadth first, left before right. The node after a tree's last is the root of the next.</remarks>
/// <param name="features">The vector that the trees read.</param>
/// <param name="leafWidth">The values in each leaf: one per class in a classifying tree or forest, and otherwise 1.</param>
/// <param name="baseScores">Where boosting's scores start, which the trees add to in turn. Empty if they are averaged.</param>
public sealed class TreeModelBuilder(Field features, int leafWidth, double[] baseScores)
{
    private readonly List<FlatNode> _nodes = [];
    private readonly List<int> _roots = [];
    private readonly List<int> _leaves = [];
    private readonly List<double> _values = [];
    private readonly List<double> _covers = [];
    private readonly List<long> _sets = [];
    private readonly Dictionary<CategorySet, int> _setStarts = [];

    // What each node adds to its feature's importance.
    private readonly List<double> _gains = [];

    // The nodes so far, and the children that they wait for.
    private int _promised;

    /// <summary>Adds a leaf.</summary>
    /// <param name="values">Its class shares, its mean, or what it adds to a score.</param>
    /// <param name="cover">The weight of its training rows.</param>
    [MethodImpl(Simd.Inline)]
    public void AddLeaf(ReadOnlySpan<double> values, double cover)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, leafWidth, nameof(values));
        StartNode(_values.Count, gain: 0);
        _nodes.Add(FlatNode.Leaf(_nodes.Count));
        _values.AddRange(values);
        _covers.Add(cover);
        if (_promised == _nodes.Count)
        {
            EndTree();
        }
    }

    /// <summary>Adds a split of a quantity.</summary>
    /// <param name="feature">Its position in the vector.</param>
    /// <param name="threshold">The greatest value that goes left.</param>
    /// <param name="missingGoesLeft">Whether NaN does.</param>
    /// <param name="gain">The fall in weighted impurity, from which the features' importances follow.</param>
    [MethodImpl(Simd.Inline)]
    public void AddSplit(int feature, double threshold, bool missingGoesLeft, double gain) =>
        AddBranch(feature, threshold, missingGoesLeft ? 0 : FlatNode.MissingGoesRight, gain);

    /// <summary>Adds a split of categories.</summary>
    /// <param name="feature">Its position in the vector.</param>
    /// <param name="categoryGoesLeft">The side of each category, of which there are fewer than 2^20.</param>
    /// <param name="missingGoesLeft">Whether any other value goes left.</param>
    /// <param name="gain">The fall in weighted impurity, from which the features' importances follow.</param>
    public void AddSplit(int feature, ReadOnlySpan<bool> categoryGoesLeft, bool missingGoesLeft, double gain)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(categoryGoesLeft.Length, FlatNode.MaxCategories, nameof(categoryGoesLeft));
        AddSplit(feature, new CategorySet(categoryGoesLeft), missingGoesLeft, gain);
    }

    /// <summary>The trees as a classifier. Boosting has one score for two classes, and otherwise one for each.</summary>
    /// <exception cref="InvalidOperationException">A tree lacks nodes, or the leaves or scores do not fit the parameters.</exception>
    public TreeClassifierModel ToModel(TreeClassifier parameters, ClassList classes) =>
        new(parameters, BuildFor(parameters, parameters is IBoostingLearner && classes.Count == 2 ? 1 : classes.Count), classes);

    /// <summary>The trees as a regressor.</summary>
    /// <exception cref="InvalidOperationException">A tree lacks nodes, or the leaves or scores do not fit the parameters.</exception>
    public TreeRegressorModel ToModel(TreeRegressor parameters) => new(parameters, BuildFor(parameters, outputs: 1));

    /// <summary>Adds a split of categories. Equal sets are stored once.</summary>
    internal void AddSplit(int feature, CategorySet left, bool missingGoesLeft, double gain)
    {
        if (_setStarts.TryAdd(left, _sets.Count))
        {
            _sets.AddRange(left.Words);
        }

        int flags = FlatNode.ByCategory | (missingGoesLeft ? 0 : FlatNode.MissingGoesRight);
        AddBranch(feature, FlatNode.PackSet(_setStarts[left], left.Count), flags, gain);
    }

    /// <summary>Makes room for all nodes at once.</summary>
    internal void Expect(int nodes, int leaves)
    {
        _nodes.Capacity = nodes;
        _leaves.Capacity = nodes;
        _gains.Capacity = nodes;
        _covers.Capacity = leaves;
        _values.Capacity = NumericColumn.CheckedSize(leaves, leafWidth);
    }

    internal TreeEnsemble Build(BoostingHistory history)
    {
        var forest = new FlatForest([.. _nodes], [.. _roots], [.. _leaves], [.. _values], [.. _sets], leafWidth) { Covers = [.. _covers] };
        var importances = Importances.Of(forest, CollectionsMarshal.AsSpan(_gains), features.Width);
        return new TreeEnsemble(features, forest, [.. baseScores], importances, history);
    }

    private TreeEnsemble BuildFor(ITreeLearner parameters, int outputs)
    {
        bool fits = parameters is IBoostingLearner
            ? leafWidth == 1 && baseScores.Length == outputs
            : leafWidth == outputs && baseScores.Length == 0 && _roots.Count > 0;
        return fits && _promised == _nodes.Count
            ? Build(BoostingHistory.None)
            : throw new InvalidOperationException(
                fits ? "The last tree lacks nodes." : $"The trees, leaves or base scores do not fit '{parameters.Name}'.");
    }

    [MethodImpl(Simd.Inline)]
    private void AddBranch(int feature, double threshold, int flags, double gain)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)feature, (uint)features.Width, nameof(feature));
        StartNode(firstValue: -1, gain);
        _nodes.Add(new FlatNode(threshold, feature | flags, _promised));
        _promised += 2;
    }

    [MethodImpl(Simd.Inline)]
    private void StartNode(int firstValue, double gain)
    {
        if (_promised == _nodes.Count)
        {
            _roots.Add(_nodes.Count);
            _promised++;
        }

        _leaves.Add(firstValue);
        _gains.Add(gain);
    }

    // As in Spark, each tree of a forest counts the same, while boosted trees count by what they gain.
    private void EndTree()
    {
        Span<double> gains = CollectionsMarshal.AsSpan(_gains)[_roots[^1]..];
        double whole = baseScores.Length > 0 ? 1 : gains.ToArray().Sum();
        foreach (ref double gain in gains)
        {
            gain = whole > 0 ? gain / whole : 0;
        }
    }
}

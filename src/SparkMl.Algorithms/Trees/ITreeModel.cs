namespace SparkMl;

/// <summary>A feature's share of the fall in impurity over all splits.</summary>
public readonly record struct FeatureImportance(string Name, double Importance);

/// <summary>A split or a leaf of a fitted tree.</summary>
public sealed record TreeNode
{
    /// <summary>The position of the feature that a split looks at, or -1 in a leaf.</summary>
    public int Feature { get; init; } = -1;

    /// <summary>In a split of a quantity, the greatest value that goes left; otherwise NaN.</summary>
    public double Threshold { get; init; } = double.NaN;

    /// <summary>In a split of categories, whether each goes left; otherwise null. Any other value counts as missing.</summary>
    public IReadOnlyList<bool>? CategoryGoesLeft { get; init; }

    /// <summary>Whether a split sends missing values left.</summary>
    public bool MissingGoesLeft { get; init; }

    /// <summary>The position of a split's left child among the tree's nodes, or -1 in a leaf. The right child follows it.</summary>
    public int Left { get; init; } = -1;

    /// <summary>A leaf's class shares, its mean, or what it adds to a score. A split has none.</summary>
    public IReadOnlyList<double> Values { get; init; } = [];

    /// <summary>The weight of the training rows that reach it, or null if the model was saved without covers.</summary>
    public double? Cover { get; init; }
}

/// <summary>What the models of all tree stages can tell.</summary>
public interface ITreeModel : IReportable
{
    /// <summary>The number of trees.</summary>
    int NumTrees { get; }

    /// <summary>The number of nodes in all trees.</summary>
    int NumNodes { get; }

    /// <summary>Every feature's importance, largest first. They sum to 1, unless no tree has a split.</summary>
    IReadOnlyList<FeatureImportance> FeatureImportances { get; }

    /// <summary>In boosting, the mean training loss at the start and after each round; otherwise empty.</summary>
    IReadOnlyList<double> LossHistory { get; }

    /// <summary>The same for the held-out rows, if there were any.</summary>
    IReadOnlyList<double> ValidationLossHistory { get; }

    /// <summary>In boosting, where each score starts; the trees add to the scores in turn. Otherwise empty.</summary>
    IReadOnlyList<double> BaseScores => [];

    /// <summary>In boosting, both histories with the name of their loss and the round that was kept; otherwise null.</summary>
    LearningCurve? LearningCurve => null;

    /// <summary>One tree as nested conditions on named features.</summary>
    string PrintTree(int index = 0);

    /// <summary>The nodes of one tree, breadth first from its root.</summary>
    /// <exception cref="NotSupportedException">The model does not tell. Those of this library all do.</exception>
    IReadOnlyList<TreeNode> GetNodes(int index = 0) => throw new NotSupportedException($"{GetType().Name} does not list its nodes.");

    void IReportable.AddTo(ModelReport report)
    {
        report.AddCurve(LearningCurve ?? new(LossHistory, ValidationLossHistory));
        report.AddImportances(FeatureImportances);
    }
}

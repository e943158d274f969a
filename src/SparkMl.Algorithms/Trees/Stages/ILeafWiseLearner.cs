namespace SparkMl;

/// <summary>The parameters of boosting that always makes the split that gains most, wherever in the tree it is.</summary>
public interface ILeafWiseLearner : IBoostingLearner
{
    /// <summary>The most leaves in a tree.</summary>
    [SharedParameter(31), AtLeast(2)]
    int MaxLeaves { get; init; }

    /// <summary>The L1 penalty on leaf values. It is taken off the size of each leaf's sum of gradients.</summary>
    [SharedParameter, AtLeast(0)]
    double RegAlpha { get; init; }

    /// <summary>
    /// The least curvature in a leaf, in rows of the median weight. A row counts 1 under the squared error, and p(1 - p) in a classifier.
    /// If null, it is 0.3 for classes, and for a quantity 10, or a twentieth of the rows if that is less.
    /// </summary>
    [SharedParameter, AtLeast(0)]
    double? MinLeafWeight { get; init; }

    /// <summary>The features that may only raise the prediction as they grow. Of two classes, that is the second's probability.</summary>
    [SharedParameter]
    IReadOnlyList<string>? Increasing { get; init; }

    /// <summary>The features that may only lower it.</summary>
    [SharedParameter]
    IReadOnlyList<string>? Decreasing { get; init; }

    /// <summary>
    /// Whether it boosts again on all rows, once those held out at random have told for how many rounds. If null, it does so on up to
    /// 500,000 rows, where a few more still count.
    /// </summary>
    [SharedParameter]
    bool? Refit { get; init; }
}

using SparkMl;

namespace Voxels;

/// <summary>The three classifiers that vote, each with its own rotation and mirror, and the values to try for it.</summary>
internal static class Members
{
    private static readonly double[] Cuts = [0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];

    // Naive Bayes counts the evidence of similar neighbours many times over, so its probabilities crowd against 0 and 1.
    private static readonly double[] Odds = [1, 1e1, 1e2, 1e4, 1e8, 1e16, 1e24, 1e32, 1e48, 1e64];

    public static IEnumerable<(string Name, ParamGrid Grid)> Grids(VolumeAugmenter shape)
    {
        // The turned copy is learned from besides the original. The voxels to label are never turned.
        ParamGrid Turned(IStage classifier, int degrees, Mirror mirror) => new(new TrainingView(classifier)
        {
            Augmentations = [shape with { Rotation = shape.Width == shape.Height ? degrees : 180, Mirror = mirror }],
        });

        var logistic = new LogisticRegression();
        yield return ("logistic", Turned(logistic, 90, Mirror.Width)
            .Add(logistic, "regParam", [0.001, 0.03], (s, value) => s with { RegParam = value })
            .Add(logistic, "threshold", Cuts, (s, value) => s with { Threshold = value }));

        var forest = new RandomForestClassifier { NumTrees = 40 };
        yield return ("forest", Turned(forest, 180, Mirror.Depth)
            .Add(forest, "maxDepth", [6, 12], (s, value) => s with { MaxDepth = value })
            .Add(forest, "threshold", Cuts, (s, value) => s with { Thresholds = [1 - value, value] }));

        var bayes = new NaiveBayes { ModelType = BayesModelType.Gaussian };
        yield return ("bayes", Turned(bayes, 270, Mirror.Depth)
            .Add(bayes, "odds", Odds, (s, value) => s with { Thresholds = [1, value] }));
    }
}

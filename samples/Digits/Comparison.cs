using System.Diagnostics;
using SparkMl;

namespace Digits;

/// <summary>Tries three classifiers on the same principal components.</summary>
internal static class Comparison
{
    private static readonly (string Name, Estimator Classifier)[] Rivals =
    [
        ("KNN", new KnnClassifier { K = 5 }),
        ("logistic regression", new LogisticRegression()),
        ("perceptron", new MultilayerPerceptronClassifier { Solver = PerceptronSolver.Adam, Activation = Activation.Relu, MaxIter = 20 }),
    ];

    public static void Print(IEnumerable<Transformer> featureStages, Frame train, Frame test)
    {
        var features = new PipelineModel(featureStages);
        train = Frame.From(features.Transform(train).Collect());
        test = Frame.From(features.Transform(test).Collect());

        Console.WriteLine($"\n{"on these components",-20} {"right",6} {"fit and test",13}");
        foreach ((string name, Estimator classifier) in Rivals)
        {
            var clock = Stopwatch.StartNew();
            double accuracy = classifier.Fit(train).Transform(test).EvaluateClassifier().Accuracy;
            Console.WriteLine($"{name,-20} {accuracy,6:F4} {clock.Elapsed.TotalSeconds,11:F2} s");
        }
    }
}

using System.Text.Json.Nodes;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>MNIST through PCA to 50 and five neighbours.</summary>
internal static class MnistJobs
{
    private static readonly Scoring Accuracy = Scoring.Accuracy(0.001);

    public static IEnumerable<Contest> Contests =>
    [
        new(
            "knn",
            "MNIST search at PCA 50, k 5, with index building",
            Accuracy,
            [
                new Entrant.Managed("SparkMl", Search),
                new Entrant.Tool("SparkMl, in fresh `sparkml` processes", SearchInTool) { OnlyBesidePeers = true },
                .. Each("neighbors.classify", null, Sklearn, Intelex, Faiss),
            ])
        { Prepare = Examples.Mnist.Prepare, Grows = true },
        new(
            "mnist",
            "MNIST from the gzip files to the confusion matrix, with both sides' start-up",
            Accuracy,
            [
                new Entrant.Managed("SparkMl, in a program", WholeJob),
                new Entrant.Tool("SparkMl, `sparkml fit --test`", WholeJobInOneCommand) { OnlyBesidePeers = true },
                new Entrant.Tool("SparkMl, `sparkml fit` and `evaluate`, with the model file", WholeJobInTool),
                .. Each("neighbors.whole_job", null, Sklearn, Intelex, Faiss),
            ])
        { Prepare = Examples.Mnist.Prepare, Grows = true },
    ];

    private static Measurement Search(Workspace workspace)
    {
        Frame images = Examples.Mnist.Train(workspace);
        PcaModel pca = new Pca { K = 50 }.Fit(images);
        Frame train = Frame.From(pca.Transform(images).Collect());
        Frame test = Frame.From(pca.Transform(Examples.Mnist.Test(workspace)).Collect());
        return Measurement.Of(
            () => new KnnClassifier { K = 5 }.Fit(train).Transform(test).EvaluateClassifier(), scores => scores.Accuracy);
    }

    private static Measurement WholeJob(Workspace workspace) => Measurement.SinceLaunch(
        () => new Pipeline(new VectorAssembler(), new Pca { K = 50 }, new KnnClassifier { K = 5 })
            .Fit(Examples.Mnist.Train(workspace))
            .Transform(Examples.Mnist.Test(workspace))
            .EvaluateClassifier(),
        scores => scores.Accuracy);

    private static Measurement WholeJobInTool(Workspace workspace) => FitAndEvaluate(workspace).Whole;

    private static Measurement WholeJobInOneCommand(Workspace workspace)
    {
        var calls = new ToolCalls(workspace);
        JsonNode result = calls.Run("fit", [.. Training(workspace), "--test", workspace.Mnist("t10k")]);
        return calls.Total((double)result["test"]!["accuracy"]!);
    }

    private static string[] Training(Workspace workspace) => ["--data", workspace.Mnist("train"), "--stage", "pca:k=50", "knn:k=5"];

    private static Measurement SearchInTool(Workspace workspace)
    {
        (Measurement whole, JsonNode[] results) = FitAndEvaluate(workspace);
        IEnumerable<JsonNode?> stages = results.SelectMany(result => result["stages"]!.AsArray());
        double seconds = stages.Where(stage => (string?)stage!["name"] == "knn").Sum(stage => (double)stage!["seconds"]!);
        return whole with { Seconds = seconds, Steps = [] };
    }

    private static (Measurement Whole, JsonNode[] Results) FitAndEvaluate(Workspace workspace)
    {
        var calls = new ToolCalls(workspace);
        JsonNode fit = calls.Run("fit", [.. Training(workspace), "--model", calls.Model]);
        JsonNode scores = calls.Run("evaluate", "--data", workspace.Mnist("t10k"), "--model", calls.Model);
        return (calls.Total((double)scores["accuracy"]!), [fit, scores]);
    }
}

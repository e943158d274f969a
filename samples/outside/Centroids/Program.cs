// Does with a classifier of its own all that the built-in ones do. Only NearestCentroid.cs defines it.
using Centroids;
using SparkMl;
using SparkMl.Cluster;
using SparkMl.Persistence;
using SparkMl.Testing;

Registry registry = Registry.BuiltIn.With<NearestCentroid>();

Frame data = MadeUpReadings.Make();
var centroid = new NearestCentroid { WeightCol = "weight" };
TuningResult tuned = new GridSearch(new ParamGrid(centroid).Add(centroid, "power", [4.0, 2, 1])).Run(data);
Console.WriteLine($"The best of {tuned.Trials.Count} trials is {tuned.Best}, which scores {tuned.Best.Score:F3}.");

string path = Path.Combine(Directory.CreateDirectory("artifacts").FullName, "centroid.sparkml");
tuned.BestModel.Save(path);
PipelineModel loaded = PipelineModel.Load(path, registry);
Console.WriteLine($"Saved and loaded, it has an accuracy of {loaded.Transform(data).EvaluateClassifier().Accuracy:F3}.");

Predictor predictor = loaded.CreatePredictor();
Console.WriteLine($"It takes a single row of 1.9, 2.2, 2.1, 1.8, 9 for '{predictor.PredictText([1.9, 2.2, 2.1, 1.8, 9])}'.");

using (LoopbackCluster cluster = await LoopbackCluster.StartAsync(new WorkerOptions { Registry = registry }))
{
    using OrleansEngine engine = await OrleansEngine.ConnectAsync(cluster.Address, new DriverOptions { Registry = registry });
    var job = new Job { Engine = engine, Statistics = new JobStatistics() };
    Frame scored = centroid.Fit(data, job).Transform(data);
    double[][] local = centroid.Fit(data).Transform(data).ToVectors("probability");
    bool isSame = scored.ToVectors("probability", job).Zip(local).All(row => row.First.SequenceEqual(row.Second));
    Console.WriteLine($"On {job.Statistics.Workers.Count} workers it gives {(isSame ? "the same" : "DIFFERENT")} probabilities.\n");
}

new ConformanceSuite(new NearestCentroid(), registry)
    .Except(StageProperty.Rescaling, "Distances are in the features' units.")
    .Except(StageProperty.ExtremeFeature, "A mean follows its most extreme row.")
    .RunAll(Console.Out);
Console.WriteLine("It passes the conformance suite.");

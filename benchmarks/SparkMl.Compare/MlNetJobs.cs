using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace SparkMl.Compare;

/// <summary>ML.NET's side of the jobs, on data that is already in its cache.</summary>
internal static class MlNetJobs
{
    private static readonly MLContext Context = new(seed: 0);

    private static string Library =>
        $"ML.NET {FileVersionInfo.GetVersionInfo(typeof(MLContext).Assembly.Location).ProductVersion!.Split('+', '-')[0]}";

    public static Measurement Logistic(Folders folders)
    {
        (Frame train, Frame test) = MnistJobs.Read(folders);
        IDataView cached = Images(train);
        var trainer = Context.MulticlassClassification.Trainers.LbfgsMaximumEntropy(new LbfgsMaximumEntropyMulticlassTrainer.Options
        {
            L1Regularization = 0,
            L2Regularization = 0,
            MaximumNumberOfIterations = 100,
            HistorySize = 10,
            NumberOfThreads = Environment.ProcessorCount,
        });
        Measurement measured = Measurement.Of(() => trainer.Fit(cached), model => Accuracy<uint>(model.Transform(Images(test))));
        return measured with { Library = Library };
    }

    private static double Accuracy<T>(IDataView scored) =>
        scored.GetColumn<T>("Label").Zip(scored.GetColumn<T>("PredictedLabel")).Average(pair => Equals(pair.First, pair.Second) ? 1 : 0);

    private static IDataView Images(Frame frame)
    {
        IDataView cached = Context.Data.Cache(Context.Data.LoadFromEnumerable(frame.Collect().Rows.Select(row =>
            new Image((uint)row.GetNumber("label"), Array.ConvertAll(row.GetVector("features"), pixel => (float)(pixel / 255))))));
        _ = cached.GetColumn<VBuffer<float>>("Features").Count() + cached.GetColumn<uint>("Label").Count();
        return cached;
    }

    private sealed record Image([property: KeyType(10)] uint Label, [property: VectorType(784)] float[] Features);
}

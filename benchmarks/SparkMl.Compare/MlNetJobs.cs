using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.LightGbm;

namespace SparkMl.Compare;

/// <summary>ML.NET's side of the jobs, on data that is already in its cache.</summary>
internal static class MlNetJobs
{
    private static readonly MLContext Context = new(seed: 0);

    public static string Library =>
        $"ML.NET {FileVersionInfo.GetVersionInfo(typeof(MLContext).Assembly.Location).ProductVersion!.Split('+', '-')[0]}";

    public static Measurement Logistic(Folders folders)
    {
        (Frame train, Frame test) = MnistJobs.Read(folders);
        IDataView cached = Cached<Image, uint>(Images(train));
        var trainer = Context.MulticlassClassification.Trainers.LbfgsMaximumEntropy(new LbfgsMaximumEntropyMulticlassTrainer.Options
        {
            L1Regularization = 0,
            L2Regularization = 0,
            MaximumNumberOfIterations = 100,
            HistorySize = 10,
            NumberOfThreads = Environment.ProcessorCount,
        });
        Measurement measured =
            Measurement.Of(() => trainer.Fit(cached), model => Accuracy<uint>(model.Transform(Cached<Image, uint>(Images(test)))));
        return measured with { Library = Library };
    }

    public static Measurement BoostParity(Folders folders)
    {
        (Frame train, Frame test) = MnistJobs.Read(folders);
        static Parity Odd(Image image) => new(image.Label % 2 == 1, image.Features);
        IDataView cached = Cached<Parity, bool>(Images(train).Select(Odd));
        var trainer = Context.BinaryClassification.Trainers.LightGbm(new LightGbmBinaryTrainer.Options
        {
            NumberOfIterations = 100,
            NumberOfLeaves = 31,
            LearningRate = 0.1,
            NumberOfThreads = Environment.ProcessorCount,
        });
        Measurement measured = Measurement.Of(
            () => trainer.Fit(cached), model => Accuracy<bool>(model.Transform(Cached<Parity, bool>(Images(test).Select(Odd)))));
        return measured with { Library = $"LightGBM through {Library}, 31 leaves" };
    }

    private static double Accuracy<T>(IDataView scored) =>
        scored.GetColumn<T>("Label").Zip(scored.GetColumn<T>("PredictedLabel")).Average(pair => Equals(pair.First, pair.Second) ? 1 : 0);

    private static IEnumerable<Image> Images(Frame frame) => frame.Collect().Rows.Select(row =>
        new Image((uint)row.GetNumber("label"), Array.ConvertAll(row.GetVector("features"), pixel => (float)(pixel / 255))));

    private static IDataView Cached<TRow, TLabel>(IEnumerable<TRow> rows)
        where TRow : class
    {
        IDataView cached = Context.Data.Cache(Context.Data.LoadFromEnumerable(rows));
        _ = cached.GetColumn<VBuffer<float>>("Features").Count() + cached.GetColumn<TLabel>("Label").Count();
        return cached;
    }

    private sealed record Parity(bool Label, [property: VectorType(784)] float[] Features);

    private sealed record Image([property: KeyType(10)] uint Label, [property: VectorType(784)] float[] Features);
}

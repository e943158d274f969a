using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.LightGbm;

namespace SparkMl.Compare;

/// <summary>ML.NET's side of the trainers' jobs, on data that is already in its cache.</summary>
internal static class MlNetJobs
{
    public static readonly MLContext Context = new(seed: 0);

    public static string Library =>
        $"ML.NET {FileVersionInfo.GetVersionInfo(typeof(MLContext).Assembly.Location).ProductVersion!.Split('+', '-')[0]}";

    public static Measurement Logistic(Workspace workspace, Examples data, int iterations, double tol)
    {
        const int History = 10;
        if (data.Classes > 2)
        {
            var options = new LbfgsMaximumEntropyMulticlassTrainer.Options
            {
                L1Regularization = 0,
                L2Regularization = 0,
                MaximumNumberOfIterations = iterations,
                OptimizationTolerance = (float)tol,
                HistorySize = History,
                NumberOfThreads = Environment.ProcessorCount,
            };
            return Fit(workspace, data, Context.MulticlassClassification.Trainers.LbfgsMaximumEntropy(options), label => (uint)label);
        }

        var binary = new LbfgsLogisticRegressionBinaryTrainer.Options
        {
            L1Regularization = 0,
            L2Regularization = 0,
            MaximumNumberOfIterations = iterations,
            OptimizationTolerance = (float)tol,
            HistorySize = History,
            NumberOfThreads = Environment.ProcessorCount,
        };
        return Fit(workspace, data, Context.BinaryClassification.Trainers.LbfgsLogisticRegression(binary), label => label == 1);
    }

    public static Measurement Boost(Workspace workspace, Examples data, Boosting boosting) =>
        Fit(workspace, data, Booster(boosting), label => label == 1) with { Library = $"{Library}, with its LightGBM" };

    public static IEstimator<ITransformer> Booster(Boosting boosting) => Context.BinaryClassification.Trainers.LightGbm(
        new LightGbmBinaryTrainer.Options
        {
            NumberOfIterations = boosting.Rounds,
            NumberOfLeaves = boosting.Leaves,
            MaximumBinCountPerFeature = boosting.Bins,
            LearningRate = boosting.Rate,
            MinimumExampleCountPerLeaf = 1,
            Sigmoid = 1,
            Booster = new GradientBooster.Options
            {
                MaximumTreeDepth = boosting.Depth,
                L2Regularization = boosting.L2,
                MinimumChildWeight = 1e-3,
            },
            NumberOfThreads = Environment.ProcessorCount,
        });

    private static Measurement Fit<T>(Workspace workspace, Examples data, IEstimator<ITransformer> trainer, Func<double, T> toLabel)
    {
        IDataView train = Cached(data.Train(workspace), data, toLabel);
        Measurement measured = Measurement.Of(() => trainer.Fit(train), model =>
        {
            IDataView scored = model.Transform(Cached(data.Test(workspace), data, toLabel));
            return scored.GetColumn<T>("Label").Zip(scored.GetColumn<T>("PredictedLabel"))
                .Average(pair => Equals(pair.First, pair.Second) ? 1 : 0);
        });
        return measured with { Library = Library };
    }

    private static IDataView Cached<T>(Frame frame, Examples data, Func<double, T> toLabel)
    {
        double unit = data.IsImages ? 255 : 1;
        IEnumerable<Example<T>> rows = frame.Collect().Rows.Select(row =>
            new Example<T>(toLabel(row.GetNumber("label")), Array.ConvertAll(row.GetVector("features"), value => (float)(value / unit))));
        var schema = SchemaDefinition.Create(typeof(Example<T>));
        schema["Features"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, frame.Schema["features"].Width);
        if (data.Classes > 2)
        {
            schema["Label"].ColumnType = new KeyDataViewType(typeof(uint), data.Classes);
        }

        // The cache fills when it is first read.
        IDataView cached = Context.Data.Cache(Context.Data.LoadFromEnumerable(rows, schema));
        _ = cached.GetColumn<VBuffer<float>>("Features").Count() + cached.GetColumn<T>("Label").Count();
        return cached;
    }

    private sealed record Example<T>(T Label, float[] Features);
}

using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.LightGbm;

namespace SparkMl.Compare;

/// <summary>Scoring one row at a time: odd against even digits, from 50 principal components.</summary>
internal static class RowJobs
{
    private const int Width = 50;
    private const int Passes = 5;
    private const int Rounds = 100;
    private const int Trees = 100;
    private const int Depth = 5;

    public static Measurement Linear(Folders folders) => Ours(folders, new LogisticRegression());

    public static Measurement Boosted(Folders folders) =>
        Ours(folders, new GbtClassifier { MaxIter = Trees, MaxDepth = Depth, StepSize = 0.2 });

    public static Measurement MlNetLinear(Folders folders) =>
        MlNet(folders, context => context.BinaryClassification.Trainers.LbfgsLogisticRegression());

    public static Measurement MlNetBoosted(Folders folders) => MlNet(folders, context => context.BinaryClassification.Trainers.LightGbm(
        new LightGbmBinaryTrainer.Options
        {
            NumberOfIterations = Trees,
            NumberOfLeaves = 1 << Depth,
            LearningRate = 0.2,
            Booster = new GradientBooster.Options { MaximumTreeDepth = Depth },
        }));

    private static Measurement Ours(Folders folders, Estimator classifier)
    {
        (Digit[] train, Digit[] test) = Read(folders);
        double[][] Vectors(Digit[] digits) => Array.ConvertAll(digits, digit => Array.ConvertAll(digit.Features, value => (double)value));
        Predictor predictor =
            classifier.Fit(Frame.FromArrays(Vectors(train), Array.ConvertAll(train, digit => digit.Label ? 1.0 : 0))).CreatePredictor();
        (double[][] rows, double[] probabilities) = (Vectors(test), new double[2]);
        return Time(test, row => predictor.Predict(rows[row], probabilities) == 1);
    }

    private static Measurement MlNet(Folders folders, Func<MLContext, IEstimator<ITransformer>> trainer)
    {
        (Digit[] train, Digit[] test) = Read(folders);
        var context = new MLContext(seed: 0);
        using PredictionEngine<Digit, Answer> engine =
            context.Model.CreatePredictionEngine<Digit, Answer>(trainer(context).Fit(context.Data.LoadFromEnumerable(train)));
        var answer = new Answer();
        Measurement measured = Time(test, row =>
        {
            engine.Predict(test[row], ref answer);
            return answer.PredictedLabel;
        });
        return measured with { Library = $"{MlNetJobs.Library}, PredictionEngine" };
    }

    private static Measurement Time(Digit[] test, Func<int, bool> isOdd)
    {
        var answers = new bool[test.Length];
        bool[] Answer()
        {
            for (int pass = 0; pass < Passes; pass++)
            {
                for (int row = 0; row < answers.Length; row++)
                {
                    answers[row] = isOdd(row);
                }
            }

            return answers;
        }

        return Measurement.Of(Answer, given => given.Zip(test).Average(pair => pair.First == pair.Second.Label ? 1 : 0), Rounds);
    }

    private static (Digit[] Train, Digit[] Test) Read(Folders folders)
    {
        (Frame train, Frame test) = MnistJobs.Read(folders);
        PcaModel pca = new Pca { K = Width }.Fit(train);
        Digit[] Digits(Frame images) => [.. pca.Transform(images).Collect().Rows.Select(row =>
            new Digit(row.GetNumber("label") % 2 == 1, Array.ConvertAll(row.GetVector("features"), value => (float)(value / 255))))];
        return (Digits(train), Digits(test));
    }

    private sealed record Digit(bool Label, [property: VectorType(Width)] float[] Features);

    private sealed class Answer
    {
        public bool PredictedLabel { get; set; }

        public float Probability { get; set; }
    }
}

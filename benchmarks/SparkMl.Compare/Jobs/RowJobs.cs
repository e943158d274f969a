using Microsoft.ML;
using Microsoft.ML.Data;

namespace SparkMl.Compare;

/// <summary>Scoring one row at a time: odd against even digits from 50 principal components, and rows of a raw table.</summary>
internal static partial class RowJobs
{
    private const int Width = 50;
    private const int Passes = 5;
    private const int Rounds = 100;
    private const string Linear = "logistic";

    private static readonly Boosting Boosting = new(Rounds: 100, Depth: 5, Bins: 32, Rate: 0.2, L2: 1);

    private interface IExample
    {
        bool Label { get; }
    }

    public static IEnumerable<Contest> Contests =>
    [
        OnDigits("a linear model", Linear, Lbfgs),
        OnDigits($"{Boosting.Rounds} boosted trees of depth {Boosting.Depth}", Boosting.ToSpec(), () => MlNetJobs.Booster(Boosting)),
        new(
            "row",
            "41,188 single bank calls, set by name, through a featurizer and a tree",
            Scoring.Accuracy(0.005),
            new Entrant.Managed("SparkMl", ByName)),
    ];

    private static Contest OnDigits(string model, string spec, Func<IEstimator<ITransformer>> trainer) => new(
        "row",
        $"50,000 single rows through {model}",
        Scoring.Accuracy(0.005),
        new Entrant.Managed("SparkMl", workspace => Ours(workspace, StageSpec.Parse(spec))),
        new Entrant.Managed("ML.NET", workspace => MlNet(Read(workspace), trainer(), Passes, reusesAnswer: true), IsPeer: true))
    { Prepare = Examples.Mnist.Prepare, OneTurn = true };

    private static Measurement ByName(Workspace workspace)
    {
        string label = RawTable.Bank.Label;
        Frame table = Frame.ReadCsv(Path.Combine(workspace.Data, RawTable.Bank.Source));
        var featurizer = new TableFeaturizer { Except = [label], ForTrees = true };
        Predictor predictor = new Pipeline(featurizer, new DecisionTreeClassifier { LabelCol = label }).Fit(table).CreatePredictor();
        ILookup<ColumnKind, string> inputs = predictor.Inputs.ToLookup(input => input.Kind, input => input.Name);
        (string Name, double[] Values)[] numbers = [.. inputs[ColumnKind.Number].Select(name => (name, table.ToNumbers(name)))];
        (string Name, string?[] Values)[] texts = [.. inputs[ColumnKind.Text].Select(name => (name, table.ToTexts(name)))];
        string?[] labels = table.ToTexts(label);
        RowBuffer buffer = predictor.CreateBuffer();
        bool IsRight(int row)
        {
            foreach ((string name, double[] values) in numbers)
            {
                buffer.Set(name, values[row]);
            }

            foreach ((string name, string?[] values) in texts)
            {
                buffer.Set(name, values[row]);
            }

            return predictor.Predict(buffer) && buffer.GetText() == labels[row];
        }

        return Measurement.Of(() => Enumerable.Range(0, labels.Length).Count(IsRight), right => (double)right / labels.Length, Rounds);
    }

    private static Measurement Ours(Workspace workspace, Estimator classifier)
    {
        (Digit[] train, Digit[] test) = Read(workspace);
        double[][] Vectors(Digit[] digits) => Array.ConvertAll(digits, digit => Array.ConvertAll(digit.Features, value => (double)value));
        Predictor predictor =
            classifier.Fit(Frame.FromArrays(Vectors(train), Array.ConvertAll(train, digit => digit.Label ? 1.0 : 0))).CreatePredictor();
        (double[][] rows, double[] probabilities) = (Vectors(test), new double[2]);
        return Time(test, row => predictor.Predict(rows[row], probabilities) == 1);
    }

    private static IEstimator<ITransformer> Lbfgs() => MlNetJobs.Context.BinaryClassification.Trainers.LbfgsLogisticRegression();

    private static Measurement MlNet<T>((T[] Train, T[] Test) examples, IEstimator<ITransformer> trainer, int passes, bool reusesAnswer)
        where T : class, IExample
    {
        (T[] train, T[] test) = examples;
        MLContext context = MlNetJobs.Context;
        using PredictionEngine<T, Answer> engine =
            context.Model.CreatePredictionEngine<T, Answer>(trainer.Fit(context.Data.LoadFromEnumerable(train)));
        var answer = new Answer();
        bool IntoOne(int row)
        {
            engine.Predict(test[row], ref answer);
            return answer.PredictedLabel;
        }

        Measurement measured = Time(test, reusesAnswer ? IntoOne : row => engine.Predict(test[row]).PredictedLabel, passes);
        return measured with { Library = $"{MlNetJobs.Library}, PredictionEngine" };
    }

    private static Measurement Time(IExample[] test, Func<int, bool> predict, int passes = Passes)
    {
        var answers = new bool[test.Length];
        bool[] Answer()
        {
            for (int pass = 0; pass < passes; pass++)
            {
                for (int row = 0; row < answers.Length; row++)
                {
                    answers[row] = predict(row);
                }
            }

            return answers;
        }

        return Measurement.Of(Answer, given => given.Zip(test).Average(pair => pair.First == pair.Second.Label ? 1 : 0), Rounds);
    }

    private static (Digit[] Train, Digit[] Test) Read(Workspace workspace)
    {
        Frame train = Examples.Mnist.Train(workspace);
        PcaModel pca = new Pca { K = Width }.Fit(train);
        Digit[] Digits(Frame images) => [.. pca.Transform(images).Collect().Rows.Select(row =>
            new Digit(row.GetNumber("label") % 2 == 1, Array.ConvertAll(row.GetVector("features"), value => (float)(value / 255))))];
        return (Digits(train), Digits(Examples.Mnist.Test(workspace)));
    }

    private sealed record Digit(bool Label, [property: VectorType(Width)] float[] Features) : IExample;

    private sealed class Answer
    {
        public bool PredictedLabel { get; set; }

        public float Probability { get; set; }
    }
}

using Microsoft.ML;
using Microsoft.ML.Data;

namespace SparkMl.Compare;

// From an object to an object, which is all that ML.NET offers. Ours makes a record for each answer.
internal static partial class RowJobs
{
    public static IEnumerable<Contest> TypedContests =>
    [
        Typed("41,188 bank calls of 5 numbers and 3 categories", "a linear model", Calls, 1, () => OnCalls(Linear), () => OnCalls(Lbfgs())),
        Typed(
            "41,188 bank calls of 5 numbers and 3 categories",
            $"{Boosting.Rounds} boosted trees of depth {Boosting.Depth}",
            Calls,
            1,
            () => OnCalls(Boosting.ToSpec()),
            () => OnCalls(MlNetJobs.Booster(Boosting))),
        Typed($"50,000 vectors of {Width} floats", "a linear model", Read, Passes, () => new Pipeline(StageSpec.Parse(Linear)), Lbfgs) with
        {
            Prepare = Examples.Mnist.Prepare,
        },
    ];

    private static Contest Typed<T>(
        string rows,
        string model,
        Func<Workspace, (T[] Train, T[] Test)> read,
        int passes,
        Func<Pipeline> ours,
        Func<IEstimator<ITransformer>> theirs)
        where T : class, IExample
    {
        Measurement Ours(Workspace workspace)
        {
            (T[] train, T[] test) = read(workspace);
            Predictor<T, Verdict> predictor = ours().Fit(Frame.FromObjects(train)).CreatePredictor<T, Verdict>();
            return Time(test, row => predictor.Predict(test[row]).Prediction, passes);
        }

        Entrant Peer(string label, bool reusesAnswer) =>
            new Entrant.Managed(label, workspace => MlNet(read(workspace), theirs(), passes, reusesAnswer), IsPeer: true);
        return new(
            "row",
            $"{rows}, as objects through {model}",
            Scoring.Accuracy(0.01),
            new Entrant.Managed("SparkMl", Ours),
            Peer("ML.NET, with a new answer each time", reusesAnswer: false),
            Peer("ML.NET, into one answer", reusesAnswer: true))
        { OneTurn = true };
    }

    private static Pipeline OnCalls(string spec) => new(new TableFeaturizer(), StageSpec.Parse(spec));

    private static EstimatorChain<ITransformer> OnCalls(IEstimator<ITransformer> trainer)
    {
        string[] categories = [nameof(Call.Job), nameof(Call.Month), nameof(Call.Poutcome)];
        string[] numbers = [nameof(Call.Age), nameof(Call.Duration), nameof(Call.Campaign), nameof(Call.Previous), nameof(Call.Euribor3m)];
        TransformsCatalog transforms = MlNetJobs.Context.Transforms;
        return transforms.Categorical.OneHotEncoding(Array.ConvertAll(categories, name => new InputOutputColumnPair(name)))
            .Append(transforms.Concatenate("Features", [.. numbers, .. categories]))
            .Append(trainer);
    }

    private static (Call[] Train, Call[] Test) Calls(Workspace workspace)
    {
        Frame table = Frame.ReadCsv(Path.Combine(workspace.Data, RawTable.Bank.Source));
        Call[] calls = table.Rename(RawTable.Bank.Label, nameof(Call.Label)).ToObjects<Call>();
        return (calls, calls);
    }

    private sealed record Call(
        bool Label, float Age, float Duration, float Campaign, float Previous, float Euribor3m, string Job, string Month, string Poutcome)
        : IExample;

    private sealed record Verdict(bool Prediction, double ProbabilityTrue);
}

using System.Globalization;
using System.Text.Json.Nodes;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Whole pipelines on a raw table: read it, featurize and fit; then read it again, and write its predictions to a file.</summary>
internal static class TableJobs
{
    private const string Name = "table";
    private const string ToolLabel = "SparkMl, `sparkml fit` and `predict`, with start-up";
    private const string Predictions = "predictions.csv";

    private static readonly Boosting Boosting = new(Rounds: 20, Depth: 5, Bins: 32, Rate: 0.1, L2: 1);

    public static IEnumerable<Contest> Contests =>
    [
        On(
            RawTable.Diamonds,
            "Linear regression",
            Scoring.Relative("RMSE", 1e-4),
            [InTool(RawTable.Diamonds, "linear"), .. LinearPeers(RawTable.Diamonds)]),
        On(
            RawTable.Bank,
            $"Boosting, {Boosting},",
            Scoring.Accuracy(0.005),
            [InTool(RawTable.Bank, Boosting.ToSpec()), .. BoostingPeers(RawTable.Bank)]),
        On(RawTable.Houses, "Regression forest", Scoring.Relative("RMSE", 0.1), InTool(RawTable.Houses, "forest-regressor")),
        On(RawTable.Bank, "Scaling and logistic regression", Scoring.Accuracy(0.005), new Entrant.Managed("SparkMl", Pipeline)),
        new("tune", $"Three folds of two trees: {RawTable.Bank.Title}", Scoring.Accuracy(0.005), new Entrant.Tool("`sparkml tune`", Tune))
        {
            Prepare = RawTable.Bank.Prepare,
        },
    ];

    private static IEnumerable<Entrant> LinearPeers(RawTable table) =>
        Each("tables.linear", new { File = table.FileName, table.Separator, table.Label }, Sklearn, Intelex);

    private static IEnumerable<Entrant> BoostingPeers(RawTable table) =>
        Each("tables.boost", new { File = table.FileName, table.Separator, table.Label, Boosting }, LightGbm, XgBoost, Sklearn);

    private static Contest On(RawTable table, string title, Scoring scoring, params Entrant[] entrants) =>
        new(Name, $"{title} from CSV to written predictions: {table.Title}", scoring, entrants) { Prepare = table.Prepare };

    private static Entrant.Tool InTool(RawTable table, string spec) => new(ToolLabel, workspace =>
    {
        var calls = new ToolCalls(workspace);
        string[] common = ["--data", table.PathIn(workspace), "--model", calls.Model];
        string output = workspace.InScratch(Predictions);
        calls.Run("fit", [.. common, "--label", table.Label, "--stage", spec]);
        calls.Run("predict", [.. common, "--columns", $"{table.Label},prediction", "--output", output]);
        return calls.Total(Score(table, output));
    });

    private static Measurement Pipeline(Workspace workspace)
    {
        RawTable table = RawTable.Bank;
        string output = workspace.InScratch(Predictions);
        string FitAndWrite()
        {
            var pipeline = new Pipeline(
                new TableFeaturizer { Except = [table.Label] },
                new StandardScaler(),
                new LogisticRegression { LabelCol = table.Label, MaxIter = 20 });
            PipelineModel model = pipeline.Fit(Frame.ReadCsv(table.PathIn(workspace)));
            model.Transform(Frame.ReadCsv(table.PathIn(workspace))).Select(table.Label, "prediction").WriteCsv(output);
            return output;
        }

        return Measurement.Of(FitAndWrite, written => Score(table, written), rounds: 1);
    }

    private static Measurement Tune(Workspace workspace)
    {
        var calls = new ToolCalls(workspace);
        string[] data = ["--data", RawTable.Bank.PathIn(workspace), "--label", RawTable.Bank.Label];
        JsonNode result = calls.Run("tune", [.. data, "--stage", "tree:maxDepth=3|5", "--folds", "3", "--model", calls.Model]);
        return calls.Total((double)result["trials"]![0]!["score"]!);
    }

    /// <summary>The accuracy or RMSE of a written file of labels and predictions.</summary>
    private static double Score(RawTable table, string path)
    {
        IEnumerable<string[]> rows = File.ReadLines(path).Skip(1).Select(line => line.Split(','));
        if (table.HasClasses)
        {
            return rows.Average(cells => cells[0] == cells[1] ? 1 : 0);
        }

        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
        return Math.Sqrt(rows.Average(cells => Math.Pow(Number(cells[0]) - Number(cells[1]), 2)));
    }
}

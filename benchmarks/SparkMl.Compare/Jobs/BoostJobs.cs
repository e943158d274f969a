using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Boosting leaf by leaf, and scoring the training rows with the model that each side fitted.</summary>
internal static class BoostJobs
{
    private const int Rounds = 100;
    private const int Leaves = 31;
    private const int Bins = 255;
    private const double Rate = 0.1;
    private const double L2 = 1;
    private const double LeastWeight = 1;

    private static readonly BoostTable[] Tables = [BoostTable.Tall, BoostTable.Flights, BoostTable.Digits, BoostTable.OneHot];

    public static IEnumerable<Contest> Contests => Tables.SelectMany(table => new[]
    {
        On(table, "boost", $"Boosting, {Rounds} rounds, {Leaves} leaves, {Bins} bins", "boosting.fit", Fit),
        On(table, "boost-predict", "Predicting the training rows with that model", "boosting.predict", Predict),
    });

    private static Contest On(BoostTable table, string name, string title, string function, Func<BoostTable, Workspace, Measurement> work)
    {
        object Settings(Workspace workspace) => new
        {
            Data = table.Name,
            table.Classes,
            Width = table.SparseWidth,
            Boosting = new { Rounds = RoundsIn(workspace), Leaves, Bins, Rate, L2, LeastWeight },
        };

        Entrant.Python Peer(string library) => new(library, function, (Func<Workspace, object>)Settings);
        return new Contest(
            name,
            $"{title}: {table.Title}",
            table.Classes == 0 ? Scoring.Relative("RMSE", 0.01) : Scoring.Accuracy(0.01),
            new Entrant.Managed("SparkMl", workspace => work(table, workspace)) { OnlyBesidePeers = true },

            // LightGBM has penalties of its own for splits of categories.
            Peer(LightGbm) with { Tolerance = table == BoostTable.Flights ? 0.02 : null },

            // With more than two classes, XGBoost doubles the second derivatives, which about halves its steps.
            Peer(XgBoost) with { Tolerance = table.Classes > 2 ? 0.03 : null })
        { Prepare = table.Prepare };
    }

    // Fewer rows do not shorten the search for splits, so a quick check also takes fewer rounds.
    private static int RoundsIn(Workspace workspace) => Rounds / workspace.Divisor;

    private static Measurement Fit(BoostTable table, Workspace workspace)
    {
        string settings = $"maxIter={RoundsIn(workspace)},stepSize={Rate},maxLeaves={Leaves},maxBins={Bins},regLambda={L2}," +
            $"minLeafWeight={LeastWeight},subsamplingRate=1,featureSubsetStrategy=all,validationFraction=0";
        Estimator estimator = BoostSpec.Create(table.Classes > 0, settings, workspace.Changes);
        Frame train = table.Read(workspace, Examples.TrainPart);
        return Measurement.Of(() => estimator.Fit(train), model =>
        {
            model.Save(ModelFile(table, workspace));
            return Score(table, model.Transform(table.Read(workspace, Examples.TestPart)));
        });
    }

    private static Measurement Predict(BoostTable table, Workspace workspace)
    {
        if (!File.Exists(ModelFile(table, workspace)))
        {
            Fit(table, workspace);
        }

        PipelineModel model = PipelineModel.Load(ModelFile(table, workspace));
        Frame rows = table.Read(workspace, Examples.TrainPart);
        List<Partition> PredictAll()
        {
            List<Partition> parts = [];
            model.Transform(rows).Select(table.Classes > 0 ? "probability" : "prediction").ForEachPartition(parts.Add);
            return parts;
        }

        return Measurement.Of(PredictAll, _ => Score(table, model.Transform(rows)));
    }

    private static string ModelFile(BoostTable table, Workspace workspace) => workspace.InScratch($"{table.Name}-boost.sparkml");

    private static double Score(BoostTable table, Frame scored) =>
        table.Classes > 0 ? scored.EvaluateClassifier().Accuracy : scored.EvaluateRegressor().Rmse;
}

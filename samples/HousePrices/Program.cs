using HousePrices;
using SparkMl;
using SparkMl.Metrics;

const string Id = "Id";
const string Price = "SalePrice";

if (args.Length % 2 != 0 || args.Chunk(2).Any(pair => pair[0] is not ("--data" or "--output") || pair[1] == ""))
{
    Console.Error.WriteLine("Usage: HousePrices [--data FOLDER] [--output FOLDER], where the data folder has train.csv and test.csv");
    return 2;
}

string? Option(string name) => args.Chunk(2).LastOrDefault(pair => pair[0] == name)?[1];

try
{
    string? folder = Option("--data");
    Frame sold = folder is null ? MadeUpHouses.Sold() : Frame.Read(Path.Combine(folder, "train.csv"));
    Frame[] parts = sold.RandomSplit([0.8, 0.2], seed: 1);
    Console.WriteLine($"Training on {parts[0].Count():N0} houses, and scoring on {parts[1].Count():N0} that are held out.\n");

    // The featurizer leaves out the label of the learner after it, and encodes gaps and text as that learner needs them.
    var table = new TableFeaturizer { Except = [Id] };
    (string Name, Pipeline Pipeline)[] candidates =
    [
        ("linear regression", new(table, new LinearRegression { LabelCol = Price, RegParam = 20_000 })),
        ("random forest", new(table, new RandomForestRegressor { LabelCol = Price, NumTrees = 100, MaxDepth = 12, MaxBins = 128 })),
        ("boosted trees", new(table, new GbtRegressor
        {
            LabelCol = Price,
            MaxIter = 400,
            StepSize = 0.05,
            MaxDepth = 4,
            MaxBins = 128,
            SubsamplingRate = 0.8,
            FeatureSubsetStrategy = "onethird",
        })),
    ];

    Console.WriteLine($"{"model",-18}{"RMSE",10}{"RMSLE",9}{"R²",9}  most important");
    Dictionary<string, double> rmse = [];
    foreach ((string name, Pipeline pipeline) in candidates)
    {
        PipelineModel model = pipeline.Fit(parts[0]);
        RegressionReport errors = model.Transform(parts[1]).EvaluateRegressor();
        IEnumerable<string> important = (model.Stages[^1] as ITreeModel)?.FeatureImportances.Take(3).Select(Printable) ?? [];
        Console.WriteLine($"{name,-18}{errors.Rmse,10:N0}{errors.Rmsle,9:F4}{errors.R2,9:F4}  {string.Join(", ", important)}".TrimEnd());
        rmse[name] = errors.Rmse;
    }

    (string bestName, Pipeline best) = candidates.MinBy(candidate => rmse[candidate.Name]);
    PipelineModel final = best.Fit(sold);
    Frame forSale = folder is null ? MadeUpHouses.ForSale() : final.Read(Path.Combine(folder, "test.csv"));
    Frame submission = final.Transform(forSale).Select(Id, ColumnNames.Prediction).Rename(ColumnNames.Prediction, Price);
    string output = Directory.CreateDirectory(Option("--output") ?? Path.Combine("artifacts", "house-prices")).FullName;
    submission.WriteCsv(Path.Combine(output, "submission.csv"));
    Console.WriteLine($"\nThe least RMSE is that of {bestName}, which is fitted again on all {sold.Count():N0} houses.");
    Console.WriteLine($"Wrote its prices for {forSale.Count():N0} other houses to submission.csv in {output}.");
    return 0;
}
catch (Exception error) when (error is SparkMlException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}

// The name comes from a file, so it may hold characters that a terminal would obey.
static string Printable(FeatureImportance feature) => string.Concat(feature.Name.Where(c => !char.IsControl(c)));

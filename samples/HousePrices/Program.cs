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
    (Frame sold, Frame forSale) = Option("--data") is { } folder ? Read(folder) : MadeUpHouses.Make();
    Frame[] parts = sold.RandomSplit([0.8, 0.2], seed: 1);
    Console.WriteLine($"Training on {parts[0].Count():N0} houses, and scoring on {parts[1].Count():N0} that are held out.\n");

    // A linear model needs missing values filled in and text one-hot encoded. Trees take both as they are.
    var table = new TableFeaturizer { Except = [Id, Price] };
    TableFeaturizer raw = table with { ForTrees = true };
    (string Name, Pipeline Pipeline)[] candidates =
    [
        ("linear regression", new(table, new LinearRegression { LabelCol = Price, RegParam = 20_000 })),
        ("random forest", new(raw, new RandomForestRegressor { LabelCol = Price, NumTrees = 100, MaxDepth = 12, MaxBins = 128 })),
        ("boosted trees", new(raw, new GbtRegressor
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
    Frame submission = best.Fit(sold).Transform(forSale).Select(Id, ColumnNames.Prediction).Rename(ColumnNames.Prediction, Price);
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

static (Frame Sold, Frame ForSale) Read(string folder)
{
    Frame sold = Frame.ReadCsv(Path.Combine(folder, "train.csv"));

    // A column that is empty in the second file must still have the type that it has in the first.
    return (sold, Frame.ReadCsv(Path.Combine(folder, "test.csv"), new ReadOptions { Expected = sold.Schema }));
}

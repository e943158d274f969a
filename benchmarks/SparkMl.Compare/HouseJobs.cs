namespace SparkMl.Compare;

/// <summary>Our side of the house price jobs: the 36 numeric columns with 0 for missing, and every row 400 times.</summary>
internal static class HouseJobs
{
    private const int Copies = 400;

    public static Func<Folders, Measurement> Forest(int trees) => folders =>
    {
        Frame houses = Frame.ReadCsv(Path.Combine(folders.Data, "houses", "train.csv"));
        string[] numeric =
            [.. houses.Drop("Id", "SalePrice").Schema.Where(field => field.Kind == ColumnKind.Number).Select(field => field.Name)];
        houses = new TableFeaturizer { InputCols = numeric, Strategy = ImputeStrategy.Constant }.Fit(houses).Transform(houses);
        Frame data = Frame.FromArrays(Repeat(houses.ToVectors("features")), Repeat(houses.ToNumbers("SalePrice")));

        var forest = new RandomForestRegressor { NumTrees = trees, MaxDepth = 10 };
        return Measurement.Of(() => forest.Fit(data), model => model.Transform(houses).EvaluateRegressor("SalePrice").Rmse);
    };

    private static T[] Repeat<T>(T[] rows) => [.. Enumerable.Repeat(rows, Copies).SelectMany(copy => copy)];
}

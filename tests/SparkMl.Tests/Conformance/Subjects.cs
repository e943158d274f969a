namespace SparkMl.Tests;

/// <summary>An estimator under test, with the ways in which it may differ from the rest.</summary>
/// <param name="Estimator">Reads the columns of <see cref="Subjects.Data" />, and can learn from a single row.</param>
internal sealed record Subject(Estimator Estimator)
{
    /// <summary>The column that it reads first, in which the tests plant their faults.</summary>
    public string Input { get; init; } = "features";

    /// <summary>Whether missing values are data to it, not an error.</summary>
    public bool TakesMissing { get; init; }

    /// <summary>Whether it looks at rows at all, and so needs some.</summary>
    public bool NeedsRows { get; init; } = true;
}

/// <summary>Every estimator of the library. A test fails if one is not listed here.</summary>
internal static class Subjects
{
    public static readonly Dictionary<string, Subject> All = new()
    {
        ["assembler"] = new(new VectorAssembler { InputCols = ["features", "amount"] }) { TakesMissing = true, NeedsRows = false },
        ["pca"] = new(new Pca { K = 3 }),
        ["knn"] = new(new KnnClassifier { K = 1 }),
        ["knn, text labels"] = new(new KnnClassifier { K = 1, LabelCol = "kind", Distance = Distance.Cosine, Selection = Selection.ArgSort }),
        ["knn-regressor"] = new(new KnnRegressor { K = 1, LabelCol = "amount", Weights = NeighborWeights.Distance }),
        ["neighbors"] = new(new NearestNeighbors { K = 1, Distance = Distance.Manhattan }),
        ["pipeline"] = new(new Pipeline(new VectorAssembler { Except = ["label", "kind"] }, new Pca { K = 2 }, new KnnClassifier { K = 1 })),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    /// <summary>Positive features that tell three classes apart, with a numeric label, a text label and a quantity.</summary>
    public static Frame Data(int rows = 240, int classes = 3, int width = 5, Func<int, int, double, double>? alter = null)
    {
        var random = new Random(rows);
        alter ??= (_, _, value) => value;
        double[][] features = Make.Rows(rows, width, (row, i) => alter(row, i, (i % 3 == row % classes ? 3 : 0.5) + random.NextDouble()));
        return Frame.FromColumns(
            ("features", features),
            ("label", Make.Values(rows, row => row % classes)),
            ("kind", Enumerable.Range(0, rows).Select(row => $"kind {row % classes}").ToArray()),
            ("amount", Make.Values(rows, row => alter(row, -1, (2 * (row % classes)) + random.NextDouble())))).Repartition(5);
    }
}

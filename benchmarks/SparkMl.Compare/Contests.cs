using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>Every job that is compared.</summary>
internal static class Contests
{
    private static readonly string[] PcaAndKnn = ["pca:k=50", "knn:k=5"];

    private static readonly SearchCase[] Searches =
    [
        new(SearchCase.Digits, Width: 50, Queries: 10_000, K: 1),
        new(SearchCase.Digits, Width: 50, Queries: 10_000, K: 100),
        new(SearchCase.Digits, Width: 50, Queries: 2_000, K: 1000),
        new(SearchCase.Digits, Width: 50, Queries: 500, K: 5) { OneByOne = true },
        new(SearchCase.Digits, Width: 784, Queries: 2_000, K: 5),
        new(SearchCase.Photos, Width: 50, Queries: 10_000, K: 5),
        new(SearchCase.Noise, Width: 2, Queries: 10_000, K: 5),
        new(SearchCase.Noise, Width: 8, Queries: 10_000, K: 5),
        new(SearchCase.Noise, Width: 50, Queries: 10_000, K: 5) { WithPlainProduct = true },
    ];

    public static readonly Contest[] All =
    [
        new(
            "knn",
            "MNIST search at PCA 50, k 5, with index building (accuracy)",
            new Entrant.Managed("knn", "SparkMl", MnistJobs.Search),
            new Entrant.CommandLine("SparkMl, in fresh `sparkml` processes", PcaAndKnn, TimedStage: "knn"),
            new Entrant.Python("knn_sklearn"),
            new Entrant.Python("knn_faiss")),
        new(
            "pca",
            "MNIST PCA to 50, fit and project (explained variance)",
            new Entrant.Managed("pca", "SparkMl", MnistJobs.Pca),
            new Entrant.Python("pca_numpy")),
        new(
            "mnist",
            "MNIST from the gzip files to the confusion matrix (accuracy)",
            new Entrant.Managed("mnist", "SparkMl, in a fresh process, with start-up", MnistJobs.WholeJob),
            new Entrant.CommandLine("SparkMl, `sparkml fit` and `evaluate`, with start-up and the model file", PcaAndKnn),
            new Entrant.Python("mnist_sklearn")),
        new(
            "logistic",
            "MNIST logistic regression, 100 L-BFGS iterations (accuracy)",
            new Entrant.Managed("logistic", "SparkMl", MnistJobs.Fit(new LogisticRegression())),
            new Entrant.Python("logistic_sklearn"),
            new Entrant.Managed("logistic-mlnet", "ML.NET", MlNetJobs.Logistic, IsPeer: true)),
        new(
            "mlp",
            "MNIST perceptron of 100 ReLU units, 10 Adam passes in batches of 200 (accuracy)",
            new Entrant.Managed(
                "mlp", "SparkMl", MnistJobs.Fit(StageSpec.Parse("mlp:solver=adam,activation=relu,maxIter=10,blockSize=200"))),
            new Entrant.Python("mlp_sklearn")),
        new(
            "forest",
            "MNIST forest of 100 trees, depth 10 (accuracy)",
            new Entrant.Managed("forest", "SparkMl", MnistJobs.Fit(new RandomForestClassifier { NumTrees = 100, MaxDepth = 10 })),
            new Entrant.Python("forest_sklearn")),
        new(
            "houses",
            "Regression forest of 100 trees, depth 10, on 584,000 house rows (training RMSE)",
            new Entrant.Managed("houses", "SparkMl", HouseJobs.Forest(trees: 100)),
            new Entrant.Managed("houses-500", "SparkMl, with 500 trees", HouseJobs.Forest(trees: 500)),
            new Entrant.Python("houses_sklearn")) { Processes = 1 },
        new(
            "boosting",
            "MNIST odd against even, 100 rounds of boosting (accuracy)",
            new Entrant.Managed("boosting", "SparkMl, depth 6", MnistJobs.BoostParity),
            new Entrant.Managed("boosting-lightgbm", "LightGBM", MlNetJobs.BoostParity, IsPeer: true)) { Processes = 1 },
        new(
            "dijkstra",
            "Weighted paths on R-MAT, 1M nodes and 16M edges (sum of distances)",
            new Entrant.Managed("dijkstra", "SparkMl", GraphJobs.Search("rmat", weighted: true)),
            new Entrant.Python("rmat_dijkstra_scipy")) { Prepare = GraphJobs.WriteRmat, Processes = 1 },
        new(
            "bfs",
            "The same without weights (nodes reached)",
            new Entrant.Managed("bfs", "SparkMl", GraphJobs.Search("rmat", weighted: false)),
            new Entrant.Python("rmat_bfs_scipy")) { Prepare = GraphJobs.WriteRmat, Processes = 1 },
        new(
            "grid",
            "Weighted paths on a 1,000 x 1,000 grid (sum of distances)",
            new Entrant.Managed("grid", "SparkMl", GraphJobs.Search("grid", weighted: true)),
            new Entrant.Python("grid_dijkstra_scipy")) { Prepare = GraphJobs.WriteGrid, Processes = 1 },
        new(
            "followers",
            "11M nodes and 85M edges, from CSV to written distances (nodes reached)",
            new Entrant.Paths("SparkMl, `sparkml paths`", "followers.csv"),
            new Entrant.Python("followers_scipy")) { Prepare = GraphJobs.WriteFollowers, Processes = 1 },
        new(
            "csv",
            "Reading MNIST as a 110 MB CSV (rows)",
            new Entrant.Managed("csv", "SparkMl, first call in a process", MnistJobs.ReadCsv),
            new Entrant.Python("csv_pandas")) { Prepare = MnistJobs.WriteCsv },
        new(
            "row",
            "50,000 single rows through a linear model (accuracy)",
            new Entrant.Managed("row-linear", "SparkMl", RowJobs.Linear),
            new Entrant.Managed("row-linear-mlnet", "ML.NET", RowJobs.MlNetLinear, IsPeer: true)) { Processes = 1 },
        new(
            "row",
            "The same through 100 boosted trees of depth 5 (accuracy)",
            new Entrant.Managed("row-boosted", "SparkMl", RowJobs.Boosted),
            new Entrant.Managed("row-boosted-mlnet", "ML.NET", RowJobs.MlNetBoosted, IsPeer: true)) { Processes = 1 },
        Product(heldToAvx2: false),
        Product(heldToAvx2: true),
        Select(5),
        Select(1000),
        .. Searches.Select(search => search.ToContest()),
    ];

    private static Contest Product(bool heldToAvx2) => new(
        "product",
        $"Product of 2,048 x 2,048 floats{(heldToAvx2 ? ", both held to AVX2" : "")} (mean)",
        new Entrant.Managed($"product-{heldToAvx2}", "SparkMl", KernelJobs.Product) { HeldToAvx2 = heldToAvx2 },
        new Entrant.Python("product_openblas") { HeldToAvx2 = heldToAvx2 })
    { Prepare = KernelJobs.WriteNoise };

    private static Contest Select(int count) => new(
        "select",
        $"The {count:N0} smallest of 60,000 values in order, 200 times (sum of the last)",
        new Entrant.Managed($"argpartition-{count}", "SparkMl, argpartition", KernelJobs.Select(Selection.ArgPartition, count)),
        new Entrant.Managed($"argsort-{count}", "SparkMl, argsort", KernelJobs.Select(Selection.ArgSort, count)),
        new Entrant.Python("select_numpy", $"{count}"))
    { Prepare = KernelJobs.WriteNoise, Processes = 1 };
}

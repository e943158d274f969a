using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Fitting one stage to wide sparse rows in memory, on its first fit in a process. The first release cannot hold these.</summary>
internal static class SparseJobs
{
    private const int LogisticRows = 1_000_000;
    private const int LogisticWidth = 1_000_000;
    private const int LogisticNonZeros = 50;
    private const int TestRows = 20_000;
    private const int Iterations = 20;

    private const int PcaRows = 10_000;
    private const int PcaWidth = 70_000;
    private const int PcaNonZeros = 100;
    private const int K = 50;

    public static IEnumerable<Contest> Contests =>
    [
        Logistic("uniform", "uniform features", zipf: false),
        Logistic("zipf", "Zipf's features", zipf: true),
        Pca("news", "word counts of 20 Newsgroups", (file, workspace) =>
            SparseExamples.CountWords(file, workspace, PcaRows / workspace.Divisor, PcaWidth)),
        Pca("flat", $"{PcaNonZeros} uniform features a row, so a flat spectrum", (file, workspace) =>
            SparseExamples.Generate(file, PcaRows / workspace.Divisor, PcaWidth, PcaNonZeros, zipf: false)),
    ];

    private static Contest Logistic(string data, string title, bool zipf) => new(
        "sparse-logistic",
        $"Logistic regression, {Iterations} L-BFGS iterations: {LogisticRows:N0} x {LogisticWidth:N0}, {LogisticNonZeros} {title} a row",

        // Neither side has converged by then, and they do not take the same steps.
        Scoring.Accuracy(0.005) with { IsFloor = true },
        new Entrant.Managed("SparkMl", workspace => FitLogistic(workspace, data)) { OnlyBesidePeers = true },
        new Entrant.Python(Sklearn, "sparse_rows.logistic", new { data, Width = LogisticWidth, Iterations }))
    {
        AllTurns = true,
        Prepare = workspace =>
        {
            foreach ((string part, int rows) in new[] { ("train", LogisticRows / workspace.Divisor), ("test", TestRows) })
            {
                using var file = new SparseFile(workspace, $"{data}-{part}");
                SparseExamples.Generate(file, rows, LogisticWidth, LogisticNonZeros, zipf);
            }
        },
    };

    private static Contest Pca(string data, string title, Action<SparseFile, Workspace> write)
    {
        Entrant.Python Peer(string function, string solver) => new(Sklearn, function, new { data, Width = PcaWidth, K, solver });
        return new Contest(
            "sparse-pca",
            $"PCA to {K}, fit and project: {PcaRows:N0} x {PcaWidth:N0}, {title}",
            Scoring.Relative("explained variance", 1e-8),
            new Entrant.Managed("SparkMl", workspace => FitPca(workspace, data)) { OnlyBesidePeers = true },
            Peer("sparse_rows.pca", "arpack"),

            // A truncated SVD does not centre, and so explains less. The randomised one also stops long before it has converged.
            Peer("sparse_rows.truncated_svd", "arpack") with { Tolerance = 0.03 },
            Peer("sparse_rows.truncated_svd", "randomized") with { Tolerance = 0.2 })
        {
            Prepare = workspace =>
            {
                using var file = new SparseFile(workspace, data);
                write(file, workspace);
            },
        };
    }

    // The penalty is that of scikit-learn's C = 1, and no tolerance ends either side early.
    private static Measurement FitLogistic(Workspace workspace, string data)
    {
        Frame train = SparseFile.Read(workspace, $"{data}-train", LogisticWidth);
        var logistic = new LogisticRegression { MaxIter = Iterations, Tol = 0, RegParam = 1.0 / train.Count(), Standardization = false };
        return Measurement.Of(
            () => logistic.Fit(train, new Job { Warn = null }),
            model => model.Transform(SparseFile.Read(workspace, $"{data}-test", LogisticWidth)).EvaluateClassifier().Accuracy);
    }

    private static Measurement FitPca(Workspace workspace, string data) =>
        LearnerJobs.FitAndProject(SparseFile.Read(workspace, data, PcaWidth), K);
}

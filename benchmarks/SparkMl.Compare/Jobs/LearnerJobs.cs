using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Fitting one stage to vectors in memory, each on MNIST and on dense floats.</summary>
internal static class LearnerJobs
{
    private static readonly Examples[] Kinds = [Examples.Mnist, Examples.Rotated, Examples.Embeddings, Examples.Dense];

    public static IEnumerable<Contest> Contests =>
    [
        .. Kinds.Select(data => Pca(data, peersInDoubles: !data.IsImages)),
        Pca(Examples.Embeddings, peersInDoubles: false) with { Grows = false },
        .. Kinds.Select(Logistic),
        .. Kinds.Select(Perceptron),
        Forest("forest", Examples.Mnist, Sklearn, Intelex, PySpark) with { BaselineDivisor = 2 },

        // scikit-learn sorts every feature's values, and on these takes minutes.
        Forest("forest", Examples.Rotated, Intelex) with { BaselineDivisor = 2 },
        Forest("forest", Examples.Embeddings, Intelex) with { BaselineDivisor = 2 },
        Forest("forest", Examples.Dense, Sklearn, Intelex, LightGbm, XgBoost, PySpark) with { BaselineDivisor = 2 },
        Forest("houses", Examples.Houses, Sklearn, Intelex, LightGbm, XgBoost, PySpark) with { BaselineDivisor = 4 },
        Boost(Examples.Dense) with { BaselineDivisor = 2 },
    ];

    private static Contest Pca(Examples data, bool peersInDoubles)
    {
        int k = Math.Min(50, data.Width / 4);
        Measurement Measure(Workspace workspace)
        {
            Frame train = data.Train(workspace);
            return FitAndProject(train, k) with { Arithmetic = data.IsImages ? null : Arithmetic.OfPca(train.Count(), data.Width, k) };
        }

        return new Contest(
            "pca",
            $"PCA to {k}, fit and project, peers in {(peersInDoubles ? "doubles" : "floats")}: {data.Title}",
            Scoring.Relative("explained variance", 1e-4),
            [
                new Entrant.Managed("SparkMl", Measure),
                .. Each("learners.pca", new { Data = data.Name, k, Doubles = peersInDoubles }, Numpy, Sklearn),

                // On some processors, Intel's PCA of MNIST in floats explains no variance at all.
                new Entrant.Python(Intelex, "learners.pca", new { Data = data.Name, k, Doubles = peersInDoubles || data.IsImages }),
                new Entrant.Python(PySpark, "mllib.pca", new { Data = data.Name, k }),
            ])
        { Prepare = data.Prepare, Grows = true };
    }

    private static Contest Logistic(Examples data)
    {
        const int Iterations = 100;
        const double Tol = 1e-6;
        var settings = new { Data = data.Name, Iterations, Tol };
        Arithmetic CountArithmetic(long rows, Transformer model) => Arithmetic.OfNetwork(
            rows, ((LogisticRegressionModel)model).Summary!.Iterations, data.Width, data.Classes == 2 ? 1 : data.Classes);
        return new Contest(
            "logistic",
            $"Logistic regression, up to {Iterations} L-BFGS iterations: {data.Title}",
            Scoring.Accuracy(0.015),
            [
                Ours(data, $"logistic:maxIter={Iterations},tol={Tol}", CountArithmetic),
                .. Each("learners.logistic", settings, Sklearn, Intelex),
                new Entrant.Managed("ML.NET", workspace => MlNetJobs.Logistic(workspace, data, Iterations, Tol), IsPeer: true),
                new Entrant.Python(PySpark, "mllib.logistic", settings),
            ])
        { Prepare = data.Prepare, Grows = true };
    }

    private static Contest Perceptron(Examples data)
    {
        const int Hidden = 100;
        const int Passes = 10;
        const int Batch = 200;
        return new Contest(
            "mlp",
            $"Perceptron of {Hidden} ReLU units, {Passes} Adam passes in batches of {Batch}: {data.Title}",
            Scoring.Accuracy(0.02),
            Ours(
                data,
                $"mlp:hidden={Hidden},solver=adam,activation=relu,maxIter={Passes},blockSize={Batch}",
                (rows, _) => Arithmetic.OfNetwork(rows, Passes, data.Width, Hidden, data.Classes)),
            new Entrant.Python(Sklearn, "learners.perceptron", new { Data = data.Name, Hidden, Passes, Batch }))
        { Prepare = data.Prepare, Grows = true };
    }

    private static Contest Forest(string name, Examples data, params string[] peers)
    {
        const int Trees = 100;
        const int Depth = 10;
        const int Bins = 32;
        bool regression = data == Examples.Houses;
        var settings = new { Data = data.Name, Trees, Depth, Bins, regression };
        Entrant Peer(string library) => new Entrant.Python(library, library == PySpark ? "mllib.forest" : "learners.forest", settings)
        {
            // With the same number of bins, Intel's regression error is a fifth above that of all the others.
            Tolerance = regression && library == Intelex ? 0.3 : null,
        };
        return new Contest(
            name,
            $"{(regression ? "Regression forest" : "Forest")} of {Trees} trees, depth {Depth}: {data.Title}",
            regression ? Scoring.Relative("training RMSE", 0.1) : Scoring.Accuracy(0.01),
            [
                Ours(data, $"{(regression ? "forest-regressor" : "forest")}:numTrees={Trees},maxDepth={Depth},maxBins={Bins}"),
                .. peers.Select(Peer),
            ])
        { Prepare = data.Prepare, Grows = !regression };
    }

    private static Contest Boost(Examples data)
    {
        var boosting = new Boosting(Rounds: 100, Depth: 6, Bins: 255, Rate: 0.1, L2: 1);
        var settings = new { Data = data.Name, boosting };
        return new Contest(
            "boosting",
            $"Boosting by levels, {boosting}: {data.Title}",
            Scoring.Accuracy(0.005),
            [
                Ours(data, boosting.ToSpec()),
                .. Each("learners.boost", settings, LightGbm, XgBoost, Sklearn),
                new Entrant.Managed("ML.NET", workspace => MlNetJobs.Boost(workspace, data, boosting), IsPeer: true),

                // Spark takes gradient steps, not Newton's, and has no penalty.
                new Entrant.Python(PySpark, "mllib.boost", settings) { Tolerance = 0.03 },
            ])
        { Prepare = data.Prepare };
    }

    // Products skip MNIST's zeros, so only dense rows have arithmetic that cannot be avoided.
    private static Entrant.Managed Ours(Examples data, string spec, Func<long, Transformer, Arithmetic>? count = null) =>
        new("SparkMl", workspace =>
        {
            Estimator estimator = StageSpec.Parse(spec);
            Frame train = data.Train(workspace);
            Arithmetic? arithmetic = null;
            Measurement measured = Measurement.Of(() => estimator.Fit(train), model =>
            {
                arithmetic = data.IsImages ? null : count?.Invoke(train.Count(), model);
                Frame scored = model.Transform(data.Test(workspace));
                return data == Examples.Houses ? scored.EvaluateRegressor().Rmse : scored.EvaluateClassifier().Accuracy;
            });
            return measured with { Arithmetic = arithmetic };
        });

    public static Measurement FitAndProject(Frame train, int k) => Measurement.Of(
        () =>
        {
            PcaModel model = new Pca { K = k }.Fit(train);
            model.Transform(train).ForEachPartition(_ => { });
            return model;
        },
        model => model.ExplainedVariance.Sum());
}

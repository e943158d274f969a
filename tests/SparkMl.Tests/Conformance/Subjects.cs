using System.Collections.Immutable;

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

    /// <summary>The properties that it does not have, each with the reason. It is held to all others.</summary>
    public ImmutableDictionary<Property, string> Exemptions { get; private init; } = [];

    public Subject Except(Property property, string because) => this with { Exemptions = Exemptions.Add(property, because) };
}

/// <summary>What every estimator is held to, unless its <see cref="Subject" /> opts out.</summary>
internal enum Property
{
    /// <summary>Another unit for one feature changes no answer.</summary>
    Rescaling,

    /// <summary>Another origin for one feature changes no answer.</summary>
    Shifting,

    /// <summary>One more feature, which is constant, changes no answer.</summary>
    ConstantColumn,

    /// <summary>One row with a huge feature spoils no other row's answer.</summary>
    ExtremeFeature,

    /// <summary>One row with a huge label spoils few other rows' answers.</summary>
    ExtremeLabel,
}

/// <summary>Every estimator of the library. A test fails if one is not listed here.</summary>
internal static class Subjects
{
    public static readonly Dictionary<string, Subject> All = Exemptions.AddTo(new(TreeSubjects.All)
    {
        ["assembler"] = new(new VectorAssembler { InputCols = ["features", "amount"] }) { TakesMissing = true, NeedsRows = false },
        ["pca"] = new(new Pca { K = 3 }),
        ["knn"] = new(new KnnClassifier { K = 1 }),
        ["knn, text labels"] =
            new(new KnnClassifier { K = 1, LabelCol = "kind", Distance = Distance.Cosine, Selection = Selection.ArgSort }),
        ["knn-regressor"] = new(new KnnRegressor { K = 1, LabelCol = "amount", Weights = NeighborWeights.Distance }),
        ["neighbors"] = new(new NearestNeighbors { K = 1, Distance = Distance.Manhattan }),
        ["scale"] = new(new StandardScaler { WithMean = true }),
        ["minmax"] = new(new MinMaxScaler { Min = -1 }) { TakesMissing = true },
        ["maxabs"] = new(new MaxAbsScaler()) { TakesMissing = true },
        ["robust"] = new(new RobustScaler { WithCentering = true }) { TakesMissing = true },
        ["normalize"] = new(new Normalizer { P = 3 }) { NeedsRows = false },
        ["binarize"] = new(new Binarizer { Threshold = 1 }) { TakesMissing = true, NeedsRows = false },
        ["bucketize"] =
            new(new Bucketizer { InputCol = "amount", Splits = [double.NegativeInfinity, 2, 99], HandleInvalid = HandleInvalid.Keep })
            {
                Input = "amount",
                TakesMissing = true,
                NeedsRows = false,
            },
        ["index-vector"] = new(new VectorIndexer { HandleInvalid = HandleInvalid.Keep }) { TakesMissing = true },
        ["bayes, complement"] = new(new NaiveBayes { ModelType = BayesModelType.Complement, RawPredictionCol = "raw" }),
        ["ovr, by raw scores"] = new(new OneVsRest
        {
            Classifier = new LogisticRegression { RawPredictionCol = "margins", MaxIter = 5 },
            ProbabilityCol = "",
            RawPredictionCol = "raw",
        }),
        ["impute, a code"] = new(new Imputer { InputCols = ["code"], MissingValue = 1 }) { Input = "code", TakesMissing = true },
        ["impute"] = new(new Imputer { InputCols = ["features", "amount"] }) { TakesMissing = true },
        ["impute, median"] = new(new Imputer { InputCols = ["features"], Strategy = ImputeStrategy.Median }) { TakesMissing = true },
        ["impute, mode"] = new(new Imputer { InputCols = ["features", "kind"], Strategy = ImputeStrategy.Mode }) { TakesMissing = true },
        ["index"] = new(new StringIndexer { InputCol = "kind" }) { Input = "kind" },
        ["index, numbers"] =
            new(new StringIndexer { InputCol = "code", HandleInvalid = HandleInvalid.Keep }) { Input = "code", TakesMissing = true },
        ["unindex"] = new(new IndexToString { InputCol = "code", Labels = ["a", "b", "c"] })
        {
            Input = "code",
            TakesMissing = true,
            NeedsRows = false,
        },
        ["one-hot"] = new(new OneHotEncoder { InputCol = "code" }) { Input = "code" },
        ["table"] = new(new TableFeaturizer()) { TakesMissing = true },
        ["table, for trees"] = new(new TableFeaturizer { ForTrees = true }) { TakesMissing = true },
        ["logistic"] = new(new LogisticRegression { RegParam = 0.01, ElasticNetParam = 0.5, WeightCol = "amount" }),
        ["logistic, gd"] = new(new LogisticRegression { Solver = LogisticSolver.GradientDescent, MaxIter = 9, LabelCol = "kind" }),
        ["logistic, sgd"] = new(new LogisticRegression { Solver = LogisticSolver.Sgd, MaxIter = 3, BatchSize = 16 }),
        ["logistic, adagrad"] = new(new LogisticRegression { Solver = LogisticSolver.Adagrad, MaxIter = 3, RegParam = 0.1 }),
        ["linear"] = new(new LinearRegression { LabelCol = "amount" }),
        ["linear, lasso"] =
            new(new LinearRegression { LabelCol = "amount", RegParam = 0.1, ElasticNetParam = 1, Solver = LinearSolver.Lbfgs }),
        ["bayes"] = new(new NaiveBayes { WeightCol = "amount" }),
        ["bayes, gaussian"] = new(new NaiveBayes { ModelType = BayesModelType.Gaussian, LabelCol = "kind" }),
        ["mlp"] = new(new MultilayerPerceptronClassifier { Hidden = [14, 3], MaxIter = 8 }),
        ["mlp, adam"] = new(StageSpec.Parse("mlp:hidden=300,maxIter=2,solver=adam,activation=relu")),
        ["ovr"] = new(new OneVsRest { Classifier = new LogisticRegression { LabelCol = "kind", MaxIter = 9 } }),
        ["paths"] = new(new ShortestPaths { Sources = [0], SrcCol = "next", DstCol = "code", WeightCol = "amount" }) { Input = "code" },
        ["augment"] = new(new VolumeAugmenter { Width = 5, Height = 1, Rotation = 90, Mirror = Mirror.Height })
        {
            TakesMissing = true,
            NeedsRows = false,
        },
        ["view"] =
            new(new TrainingView(new NaiveBayes()) { Augmentations = [new VolumeAugmenter { Width = 5, Height = 1, Rotation = 180 }] }),
        ["vote"] = new(new VotingClassifier(
            new KnnClassifier { K = 1, LabelCol = "kind" },
            new TrainingView(new NaiveBayes { LabelCol = "kind" }) { SampleFraction = 0.6 },
            new Pipeline(new Pca { K = 2 }, new LogisticRegression { LabelCol = "kind", MaxIter = 9 }))),
        ["vote, bagging"] = new(new VotingClassifier(new NaiveBayes(), new VotingClassifier(new KnnClassifier { K = 1 }) { Copies = 4 })
        {
            Voting = Voting.Soft,
            Weights = [0.3, 0.7],
        }),
        ["pipeline"] =
            new(new Pipeline(new VectorAssembler { Except = ["label", "kind"] }, new Pca { K = 2 }, new KnnClassifier { K = 1 })),
    });

    public static TheoryData<string> Names => [.. All.Keys];

    public static IEnumerable<string> HeldTo(Property property) => All.Keys.Where(name => !All[name].Exemptions.ContainsKey(property));

    /// <summary>A model of every subject, and of the stages that only Spark fits.</summary>
    public static Dictionary<string, Transformer> Models(Frame data) =>
        new(All.ToDictionary(one => one.Key, one => one.Value.Estimator.Fit(data)))
        {
            ["svc"] = new LinearSvcModel(
                Field.Vector("features", 5), Field.Number("prediction"), "raw", new([1, -1, 0.5, 0, 2], [-5]), 0.25),
            ["kmeans"] = new KMeansModel("features", "prediction", data.Head(3).Numbers("features"), Distance.Cosine),
        };

    /// <summary>Positive features that tell three classes apart, with a numeric label, a text label and a quantity.</summary>
    public static Frame Data(
        int rows = 240, int classes = 3, int width = 5, Func<int, double, double>? alter = null, string? holesIn = null)
    {
        var random = new Random(rows);
        alter ??= (_, value) => value;
        bool Hole(int row, string column) => row is 99 or 200 && column == holesIn;
        double[][] features = Make.Rows(rows, width, (row, i) =>
            i == 2 && Hole(row, "features") ? double.NaN : alter(i, (i % 3 == row % classes ? 3 : 0.5) + random.NextDouble()));
        return Frame.FromColumns(
            ("features", features),
            ("label", Make.Values(rows, row => row % classes)),
            ("kind", Enumerable.Range(0, rows).Select(row => Hole(row, "kind") ? null : $"kind {row % classes}").ToArray()),
            ("next", Make.Values(rows, row => (row + 1) % Math.Min(rows, classes))),
            ("code", Make.Values(rows, row => Hole(row, "code") ? double.NaN : row % classes)),
            ("amount", Make.Values(rows, row => alter(-1, (2 * (row % classes)) + random.NextDouble())))).Repartition(5);
    }
}

using SparkMl;

if (args is not ([] or ["--data", _]))
{
    Console.Error.WriteLine("Usage: Banknote [--data FILE], where FILE is a CSV of measurements with the label last");
    return 2;
}

try
{
    Frame notes = args is [_, string path] ? Frame.ReadCsv(path) : MadeUpNotes();
    string label = notes.Schema[^1].Name;
    var standardize = new Pipeline(new VectorAssembler { Except = [label] }, new StandardScaler { WithMean = true, Population = true });
    Frame data = standardize.Fit(notes).Transform(notes).Cache();

    // A step of 0.1 on the summed gradient is this much on the mean gradient.
    var logistic = new LogisticRegression { LabelCol = label, MaxIter = 100 };
    LogisticRegressionModel[] models =
    [
        (logistic with { Solver = LogisticSolver.GradientDescent, StepSize = 0.1 * data.Count() }).Fit(data),
        (logistic with { Solver = LogisticSolver.Adagrad, StepSize = 2 }).Fit(data),
        (logistic with { Solver = LogisticSolver.Lbfgs }).Fit(data),
    ];

    Print("iteration", ["gradient descent", "Adagrad", "L-BFGS"]);
    for (int i = 0; i < models.Max(model => model.Summary.LossHistory.Count); i++)
    {
        Print($"{i}", models.Select(model => i < model.Summary.LossHistory.Count ? $"{model.Summary.LossHistory[i]:F6}" : ""));
    }

    Console.WriteLine();
    foreach ((int i, string feature) in models[0].FeatureNames.Index())
    {
        Print(feature, models.Select(model => $"{model.Coefficients[i]:F6}"));
    }

    Print("intercept", models.Select(model => $"{model.Intercept:F6}"));
    Print("converged", models.Select(model => model.Summary.Converged ? "yes" : "no"));
    Print("wrong", models.Select(
        model => $"{data.Count() - model.Transform(data).EvaluateClassifier().Report.Correct} of {data.Count():N0}"));
    return 0;
}
catch (Exception error) when (error is SparkMlException or IOException or InvalidOperationException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}

static void Print(string title, IEnumerable<string> cells) =>
    Console.WriteLine($"{title,-10}{string.Concat(cells.Select(cell => $"{cell,18}"))}".TrimEnd());

static Frame MadeUpNotes()
{
    Console.WriteLine("No --data file was given, so these are measurements that this program makes up, not real banknotes.\n");
    var random = new Random(1);
    int[] forged = [.. Enumerable.Range(0, 400).Select(row => row % 2)];
    double[] Measure(double gap) => Array.ConvertAll(forged, label => (label * gap) + random.NextDouble() + random.NextDouble());
    return Frame.FromColumns(
        ("variance", Measure(-1.3)), ("skewness", Measure(-0.9)), ("curtosis", Measure(0.5)), ("entropy", Measure(0)), ("forged", forged));
}

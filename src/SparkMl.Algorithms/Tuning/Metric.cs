using SparkMl.Metrics;

namespace SparkMl;

/// <summary>One number that says how good a model's predictions are.</summary>
/// <param name="name">What the table of trials calls it.</param>
/// <param name="score">Scores the validation rows as a model has transformed them.</param>
/// <param name="largerIsBetter">False for an error or a loss.</param>
public sealed class Metric(string name, Func<Frame, Job, double> score, bool largerIsBetter = true)
{
    /// <summary>The share of rows predicted right.</summary>
    public static Metric Accuracy { get; } = OfClasses("accuracy", scores => scores.Accuracy);

    /// <summary>The mean of the classes' recalls.</summary>
    public static Metric BalancedAccuracy { get; } = OfClasses("balancedAccuracy", scores => scores.Report.Macro.Recall);

    /// <summary>The classes' F1, weighted by their rows, as in Spark. For a rare class, see <see cref="F1Of" />.</summary>
    public static Metric F1 { get; } = OfClasses("f1", scores => scores.Report.Weighted.F1);

    /// <summary>The mean of the classes' F1.</summary>
    public static Metric MacroF1 { get; } = OfClasses("macroF1", scores => scores.Report.Macro.F1);

    /// <summary>The classes' precision, weighted by their rows.</summary>
    public static Metric Precision { get; } = OfClasses("precision", scores => scores.Report.Weighted.Precision);

    /// <summary>The classes' recall, weighted by their rows.</summary>
    public static Metric Recall { get; } = OfClasses("recall", scores => scores.Report.Weighted.Recall);

    /// <summary>The mean negative logarithm of the true class's probability.</summary>
    public static Metric LogLoss { get; } = OfClasses("logLoss", scores => scores.LogLoss ?? double.NaN, largerIsBetter: false);

    /// <summary>The area under the ROC curve, for two classes.</summary>
    public static Metric Auc { get; } = OfClasses("auc", scores => CurvesOf(scores).AreaUnderRoc);

    /// <summary>The area under the precision-recall curve, for two classes.</summary>
    public static Metric AreaUnderPR { get; } = OfClasses("areaUnderPR", scores => CurvesOf(scores).AreaUnderPrecisionRecall);

    /// <summary>The root of the mean squared error.</summary>
    public static Metric Rmse { get; } = OfErrors("rmse", errors => errors.Rmse);

    /// <summary>The mean squared error.</summary>
    public static Metric Mse { get; } = OfErrors("mse", errors => errors.Mse);

    /// <summary>The mean absolute error.</summary>
    public static Metric Mae { get; } = OfErrors("mae", errors => errors.Mae);

    /// <summary>The root of the mean squared difference of log(1 + value).</summary>
    public static Metric Rmsle { get; } = OfErrors("rmsle", errors => errors.Rmsle);

    /// <summary>The share of the label's variance that the predictions explain.</summary>
    public static Metric R2 { get; } = OfErrors("r2", errors => errors.R2, largerIsBetter: true);

    /// <summary>The names that <see cref="Parse" /> takes.</summary>
    public static IEnumerable<string> Names => [.. All.Select(metric => metric.Name), "f1:CLASS", "precision:CLASS", "recall:CLASS"];

    /// <summary>What the table of trials calls it.</summary>
    public string Name => name;

    /// <summary>False for an error or a loss.</summary>
    public bool LargerIsBetter => largerIsBetter;

    internal bool NeedsClasses { get; private init; }

    private static Metric[] All =>
        [Accuracy, BalancedAccuracy, F1, MacroF1, Precision, Recall, LogLoss, Auc, AreaUnderPR, Rmse, Mse, Mae, Rmsle, R2];

    /// <summary>The F1 of one class, given by its label as text.</summary>
    public static Metric F1Of(string label) => OfClass("f1", label, scores => scores.F1);

    /// <summary>The precision of one class, given by its label as text.</summary>
    public static Metric PrecisionOf(string label) => OfClass("precision", label, scores => scores.Precision);

    /// <summary>The recall of one class, given by its label as text.</summary>
    public static Metric RecallOf(string label) => OfClass("recall", label, scores => scores.Recall);

    /// <summary>Finds a metric by one of its <see cref="Names" /> or by Spark's, in any case.</summary>
    /// <exception cref="ParameterException">There is none of that name.</exception>
    public static Metric Parse(string text)
    {
        string[] parts = text.Split(':', 2);
        return (parts[0].ToLowerInvariant(), parts.ElementAtOrDefault(1)) switch
        {
            ("f1", { } label) => F1Of(label),
            ("precision", { } label) => PrecisionOf(label),
            ("recall", { } label) => RecallOf(label),
            ("areaunderroc", null) => Auc,
            ("weightedprecision", null) => Precision,
            ("weightedrecall", null) => Recall,
            _ => Array.Find(All, metric => metric.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? throw new ParameterException($"There is no metric {Display.Quote(text)}. The metrics are {string.Join(", ", Names)}."),
        };
    }

    /// <summary>Scores a model's output against the labels in it.</summary>
    public double Score(Frame scored, Job? job = null) => score(scored, job ?? Job.Default);

    private static Metric OfClasses(string name, Func<ClassifierEvaluation, double> pick, bool largerIsBetter = true) =>
        new(name, (scored, job) => pick(scored.EvaluateClassifier(job: job)), largerIsBetter) { NeedsClasses = true };

    private static Metric OfErrors(string name, Func<RegressionReport, double> pick, bool largerIsBetter = false) =>
        new(name, (scored, job) => pick(scored.EvaluateRegressor(job: job)), largerIsBetter);

    private static Metric OfClass(string name, string label, Func<ClassScores, double> pick) => OfClasses(
        $"{name}:{label}",
        scores => scores.Labels.IndexOf(label) is >= 0 and int position
            ? pick(scores.Report.PerClass[position])
            : throw new BadDataException($"There is no class {Display.Quote(label)} among {Display.List(scores.Labels.Names)}."));

    private static BinaryCurves CurvesOf(ClassifierEvaluation scores) => scores.Curves
        ?? throw new BadDataException($"The area under a curve is for two classes, not for {Display.List(scores.Labels.Names)}.");
}

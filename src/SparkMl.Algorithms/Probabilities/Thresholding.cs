namespace SparkMl;

/// <summary>Changes and chooses the thresholds of a fitted classifier, alone or in a pipeline. Nothing is learned again.</summary>
public static class Thresholding
{
    internal const string Purpose = "A threshold";

    private const int TypedDigits = 9;

    /// <summary>The same model of two classes, which predicts the positive one if its probability is above a threshold.</summary>
    /// <remarks>A tie goes to the first of its probabilities. A support vector classifier compares its margin instead.</remarks>
    /// <param name="model">It stays as it is.</param>
    /// <param name="threshold">From 0 to 1, or infinite as at the ends of a curve.</param>
    /// <param name="positiveClass">A label as text; by default the higher one.</param>
    /// <exception cref="ParameterException">The model is no classifier of two classes, or the threshold is out of range.</exception>
    /// <exception cref="BadDataException">There is no such class.</exception>
    public static TModel WithThreshold<TModel>(this TModel model, double threshold, string? positiveClass = null)
        where TModel : Transformer
    {
        var classifier = FinalClassifier.Of(model, Purpose);
        bool isSecond = classifier.ColumnOfClass[classifier.FindPositive(positiveClass)] == 1;
        if (classifier.Stage is LinearSvcModel svc && !double.IsNaN(threshold))
        {
            return (TModel)classifier.ReplacedBy(svc.DecidingBy(isSecond ? threshold : -threshold));
        }

        new BetweenAttribute(0, 1) { OrInfinite = true }.Check("The threshold", threshold);
        double[] thresholds = isSecond ? [Complement(threshold), threshold] : [threshold, Complement(threshold)];
        return (TModel)classifier.ReplacedBy(classifier.RequireProbabilities().DecidingBy(thresholds));
    }

    /// <summary>The same model, which predicts the class with the largest probability divided by its threshold.</summary>
    /// <param name="model">It stays as it is.</param>
    /// <param name="thresholds">One per class, in ascending order of the labels; or null for the most probable class.</param>
    /// <exception cref="ParameterException">The model gives no probabilities, or the thresholds do not suit its classes.</exception>
    public static TModel WithThresholds<TModel>(this TModel model, IReadOnlyList<double>? thresholds)
        where TModel : Transformer
    {
        var classifier = FinalClassifier.Of(model, Purpose);
        double[]? byColumn = null;
        if (thresholds is not null)
        {
            ClassifierModel.CheckThresholdCount(thresholds, classifier.Classes);
            byColumn = [.. thresholds];
            Array.Sort([.. classifier.ColumnOfClass], byColumn);
        }

        return (TModel)classifier.ReplacedBy(classifier.RequireProbabilities().DecidingBy(byColumn));
    }

    /// <summary>The threshold in force for one of two classes, by default the higher. Null for any other model.</summary>
    /// <exception cref="BadDataException">There is no such class.</exception>
    public static double? FindThreshold(this Transformer model, string? positiveClass = null) =>
        FinalClassifier.Find(model) is { Classes.Count: 2 } classifier
            ? classifier.ThresholdAt(classifier.ColumnOfClass[positiveClass is null ? 1 : classifier.Classes.Require(positiveClass)])
            : null;

    /// <summary>Each class's threshold by its label, in ascending order. Null if the model has none of its own.</summary>
    public static IReadOnlyDictionary<string, double>? FindThresholds(this Transformer model) => ByLabel(FinalClassifier.Find(model));

    /// <summary>Finds the best threshold for a model of two classes, in one pass and in bounded memory.</summary>
    /// <param name="model">A fitted classifier, or a pipeline with one.</param>
    /// <param name="data">Labelled rows that it did not learn from.</param>
    /// <param name="goal">What is best; by default the largest F1 of the positive class.</param>
    /// <param name="options">The labels, the weights and the positive class.</param>
    /// <param name="job">Where and how the work runs.</param>
    /// <exception cref="ParameterException">The model is no classifier of two classes, or no threshold changes the metric.</exception>
    /// <exception cref="BadDataException">The rows lack a class, or no threshold meets the goal.</exception>
    public static ThresholdChoice ChooseThreshold(
        this Transformer model, Frame data, ThresholdGoal? goal = null, EvaluationOptions options = default, Job? job = null)
    {
        var rows = new GivenRows(model, data, options, job ?? Job.Default);
        return (goal ?? new ThresholdGoal()).Choose(rows, options.PositiveClass);
    }

    internal static OrderedDictionary<string, double>? ByLabel(FinalClassifier? classifier) => classifier?.Thresholds is { } thresholds
        ? new(classifier.Classes.Names.Zip(classifier.ColumnOfClass, (name, column) => KeyValuePair.Create(name, thresholds[column])))
        : null;

    // 1 - 0.7 is a little more than 0.3, which would tip a vote of seven to three that should tie.
    internal static double Complement(double threshold) =>
        Math.Round(threshold, TypedDigits) == threshold ? Math.Round(1 - threshold, TypedDigits) : 1 - threshold;
}

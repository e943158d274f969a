using System.Globalization;
using SparkMl.Metrics;

namespace SparkMl;

/// <summary>A threshold that was chosen, and how it did on the rows that chose it.</summary>
/// <param name="PositiveClass">The class that is predicted above it.</param>
/// <param name="Metric">The name of what it maximises.</param>
/// <param name="Score">That metric's value.</param>
/// <param name="Point">The rows that it calls rightly and wrongly, with their precision and recall.</param>
public sealed record ThresholdChoice(string PositiveClass, string Metric, double Score, ThresholdPoint Point)
{
    /// <summary>The threshold, for <see cref="Thresholding.WithThreshold" />.</summary>
    public double Threshold => Point.Threshold;

    /// <inheritdoc />
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"threshold {Threshold} for {Display.Quote(PositiveClass)} has the best {Display.Printable(Metric)}, {Score:F4} " +
        $"(precision {Point.Precision:F4}, recall {Point.Recall:F4})");
}

/// <summary>What makes one threshold better than another.</summary>
public sealed record ThresholdGoal
{
    // Dividing by a threshold rounds, so none can be trusted to part scores that are closer than this.
    private const double LeastRelativeGap = 1e-14;
    private const double LeastGap = 1e-300;
    private const int MostDigits = 17;

    // A class with more of the rows than this is hardly the one that is sought.
    private const double CommonShare = 0.75;

    /// <summary>What to maximise. F1, precision and recall are those of the positive class.</summary>
    /// <remarks>By default it is recall with a <see cref="MinPrecision" /> alone, precision with a least recall alone, else F1.</remarks>
    public Metric? Metric { get; init; }

    /// <summary>The least precision of the positive class that a threshold must give.</summary>
    public double MinPrecision { get; init; }

    /// <summary>The least recall of the positive class that a threshold must give.</summary>
    public double MinRecall { get; init; }

    private Metric Maximised => Metric ?? (MinPrecision > 0, MinRecall > 0) switch
    {
        (true, false) => Metric.Recall,
        (false, true) => Metric.Precision,
        _ => Metric.F1,
    };

    /// <exception cref="ParameterException">It can choose no threshold on any rows.</exception>
    internal void Check()
    {
        var share = new BetweenAttribute(0, 1);
        share.Check("The least precision", MinPrecision);
        share.Check("The least recall", MinRecall);
        if (Maximised.For(positiveClass: "").OfThreshold is null)
        {
            throw new ParameterException(
                $"{Display.Quote(Maximised.Name)} cannot choose a threshold. " +
                "Those that can are f1, precision, recall, accuracy, balancedAccuracy and macroF1.");
        }
    }

    internal ThresholdChoice Choose(UnseenRows rows, string? positiveClass)
    {
        Check();
        var classifier = FinalClassifier.Of(rows.Model, Thresholding.Purpose);
        int positive = classifier.FindPositive(positiveClass ?? Maximised.Class);
        string name = classifier.Classes.Names[positive];
        Metric metric = Maximised.For(name);
        bool scoresOther = metric.Class is { } scored && classifier.Classes.Require(scored) != positive;
        double Score(ThresholdPoint point) => metric.OfThreshold!(scoresOther ? Metric.OfOtherClass(point) : point);

        // F1 settles a tie, so that the best recall gives away no precision, nor the reverse.
        ScoreTally tally = rows.Tally(classifier, [positive], logOdds: false)[0];
        ThresholdPoint[] points = [.. Candidates(tally.Cells, classifier.HasProbabilities)];
        ThresholdPoint[] allowed = Array.FindAll(points, point => point.Precision >= MinPrecision && point.Recall >= MinRecall);
        if (allowed.Length == 0)
        {
            double reached = points.Where(point => point.Recall >= MinRecall).Max(point => point.Precision);
            string atRecall = MinRecall > 0 ? $" at a recall of {Display.Number(MinRecall)}" : "";
            throw new BadDataException(
                $"No threshold gives {Display.Quote(name)} a precision of {Display.Number(MinPrecision)}{atRecall}. " +
                $"The best is {Display.Number(Math.Round(reached, 4))}.");
        }

        ThresholdPoint best = allowed.MaxBy(point => (Score(point), point.F1));
        bool isUnnamed = positiveClass is null && Maximised.Class is null;
        if (isUnnamed && (metric.Class is not null || MinPrecision > 0 || MinRecall > 0) && IsCommon(tally.Cells))
        {
            rows.Job.Warn?.Invoke(
                $"The threshold is chosen for {Display.Quote(name)}, the higher label, which most rows have. To seek " +
                $"{Display.Quote(classifier.Classes.Names[0])}, name it as the positive class (positiveClass, or --positive).");
        }

        if (OnlyAnswer(best, positive) is { } only)
        {
            rows.Job.Warn?.Invoke($"The best threshold predicts {Display.Quote(classifier.Classes.Names[only])} for every row.");
        }

        return new ThresholdChoice(name, metric.Name, Score(best), best with { Threshold = Shortest(best.Threshold, tally.Cells) });
    }

    private static bool IsCommon(ScoreCell[] cells) => cells.Sum(cell => cell.Positives) > CommonShare * cells.Sum(cell => cell.Weight);

    /// <summary>The position of the class that all rows get, or null if they differ.</summary>
    private static int? OnlyAnswer(ThresholdPoint point, int positive) => point switch
    {
        { FalseNegatives: 0, TrueNegatives: 0 } => positive,
        { TruePositives: 0, FalsePositives: 0 } => 1 - positive,
        _ => null,
    };

    /// <summary>A point halfway between each two scores, from one that calls no row positive to one that calls all.</summary>
    private static IEnumerable<ThresholdPoint> Candidates(ScoreCell[] cells, bool areProbabilities)
    {
        // Sums from below, rather than what is left of a total, reach exactly 0.
        var below = new (double Positives, double Negatives)[cells.Length + 1];
        for (int i = 0; i < cells.Length; i++)
        {
            below[i + 1] = (below[i].Positives + cells[i].Positives, below[i].Negatives + cells[i].Negatives);
        }

        double positives = 0;
        double negatives = 0;
        for (int cut = cells.Length; cut >= 0; cut--)
        {
            bool isEnd = cut == 0 || cut == cells.Length;
            double upper = cut < cells.Length ? cells[cut].Low : 1;
            double lower = cut > 0 ? cells[cut - 1].High : 0;
            bool hasGap = (areProbabilities || !isEnd) && upper - lower > Math.Max(LeastGap, LeastRelativeGap * Math.Abs(lower));
            positives += cut < cells.Length ? cells[cut].Positives : 0;
            negatives += cut < cells.Length ? cells[cut].Negatives : 0;
            if (hasGap || isEnd)
            {
                double beyondAll = cut == 0 ? double.NegativeInfinity : double.PositiveInfinity;
                yield return new(
                    hasGap ? (upper + lower) / 2 : beyondAll, positives, negatives, below[cut].Positives, below[cut].Negatives);
            }
        }
    }

    /// <summary>The number of fewest digits in the middle half of a threshold's gap, since people will type it.</summary>
    private static double Shortest(double halfway, ScoreCell[] cells)
    {
        double leeway = cells.Min(cell => Math.Min(Math.Abs(cell.Low - halfway), Math.Abs(cell.High - halfway))) / 2;
        return Enumerable.Range(1, MostDigits)
            .Select(digits => double.Parse(halfway.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            .FirstOrDefault(rounded => Math.Abs(rounded - halfway) <= leeway, halfway);
    }
}

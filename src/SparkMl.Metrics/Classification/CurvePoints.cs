using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>A point of a ROC curve.</summary>
/// <param name="FalsePositiveRate">The share of negative rows that are called positive.</param>
/// <param name="TruePositiveRate">The share of positive rows that are called positive.</param>
/// <param name="Threshold">Rows that score at least this are called positive.</param>
public readonly record struct RocPoint(
    double FalsePositiveRate, double TruePositiveRate, [property: JsonConverter(typeof(FiniteOrNullConverter))] double Threshold);

/// <summary>A point of a precision-recall curve.</summary>
/// <param name="Recall">The share of positive rows that are called positive.</param>
/// <param name="Precision">The share of rows called positive that are positive.</param>
/// <param name="Threshold">Rows that score at least this are called positive.</param>
public readonly record struct PrecisionRecallPoint(
    double Recall, double Precision, [property: JsonConverter(typeof(FiniteOrNullConverter))] double Threshold);

/// <summary>The rows that a threshold calls rightly and wrongly, as sums of weights. A ratio of no rows is 0.</summary>
/// <param name="Threshold">What parts the rows that are called positive from the others.</param>
/// <param name="TruePositives">The positive rows that are called positive.</param>
/// <param name="FalsePositives">The negative rows that are called positive.</param>
/// <param name="FalseNegatives">The positive rows that are called negative.</param>
/// <param name="TrueNegatives">The negative rows that are called negative.</param>
public readonly record struct ThresholdPoint(
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double Threshold,
    double TruePositives,
    double FalsePositives,
    double FalseNegatives,
    double TrueNegatives)
{
    /// <summary>The share of rows called positive that are positive.</summary>
    public double Precision => Share(TruePositives, FalsePositives);

    /// <summary>The share of positive rows that are called positive.</summary>
    public double Recall => Share(TruePositives, FalseNegatives);

    /// <summary>The harmonic mean of precision and recall.</summary>
    public double F1 => Share(2 * TruePositives, FalsePositives + FalseNegatives);

    /// <summary>The share of all rows that are called rightly.</summary>
    public double Accuracy => Share(TruePositives + TrueNegatives, FalsePositives + FalseNegatives);

    private static double Share(double part, double rest) => part == 0 ? 0 : part / (part + rest);
}

/// <summary>A point of a reliability curve: the rows whose probabilities lie in one bin.</summary>
/// <param name="MeanProbability">The mean of their probabilities.</param>
/// <param name="PositiveShare">The share of them that are positive.</param>
/// <param name="Weight">Their number, or the sum of their weights.</param>
public readonly record struct ReliabilityPoint(double MeanProbability, double PositiveShare, double Weight);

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

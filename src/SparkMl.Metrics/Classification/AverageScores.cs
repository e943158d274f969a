using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>Per-class scores, each averaged on its own over the classes.</summary>
/// <param name="Precision">The average precision of the classes.</param>
/// <param name="Recall">The average recall of the classes.</param>
/// <param name="F1">The average F1 of the classes, which is not the harmonic mean of the other two averages.</param>
public sealed record AverageScores(
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double Precision,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double Recall,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double F1);

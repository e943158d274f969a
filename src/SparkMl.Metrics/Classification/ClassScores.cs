using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>The scores of one class against all the others.</summary>
/// <param name="Label">The class, as in <see cref="ClassificationReport.Labels"/>.</param>
/// <param name="Precision">The share of predictions of this class that are right; 0 if there are none.</param>
/// <param name="Recall">The share of rows of this class that are found; 0 if there are none.</param>
/// <param name="F1">The harmonic mean of precision and recall; 0 if both are 0.</param>
/// <param name="Support">The number of rows of this class, answered or not.</param>
public sealed record ClassScores(
    string Label,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double Precision,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double Recall,
    [property: JsonConverter(typeof(FiniteOrNullConverter))] double F1,
    long Support)
{
    /// <summary>The weight of the rows of this class. Without weights it is <see cref="Support"/>.</summary>
    public double Weight { get; init; } = Support;
}

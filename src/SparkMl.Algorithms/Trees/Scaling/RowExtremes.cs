using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The extremes among some rows, which bound all sums over them.</summary>
internal struct RowExtremes(long rows)
{
    public long Rows = rows;
    public double LeastValue = double.MaxValue;
    public double GreatestValue = double.MinValue;
    public double GreatestCurvature;
    public double GreatestWeight;

    /// <summary>Takes note of a row's value and curvature, and returns them.</summary>
    [MethodImpl(Simd.Inline)]
    public RowAmounts Note(RowEntry entry, double value, double curvature, double[]? weights)
    {
        LeastValue = double.MinNative(LeastValue, value);
        GreatestValue = double.MaxNative(GreatestValue, value);
        GreatestCurvature = double.MaxNative(GreatestCurvature, curvature);
        GreatestWeight = double.MaxNative(GreatestWeight, weights is null ? entry.Count : entry.Count * weights[entry.Row]);
        return new RowAmounts(value, curvature);
    }

    public readonly RowExtremes With(RowExtremes other)
    {
        other.Merge(this);
        return other;
    }

    public void Merge(RowExtremes other)
    {
        Rows += other.Rows;
        LeastValue = Math.Min(LeastValue, other.LeastValue);
        GreatestValue = Math.Max(GreatestValue, other.GreatestValue);
        GreatestCurvature = Math.Max(GreatestCurvature, other.GreatestCurvature);
        GreatestWeight = Math.Max(GreatestWeight, other.GreatestWeight);
    }
}

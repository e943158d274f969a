using System.Runtime.CompilerServices;

namespace SparkMl;

internal readonly struct SquaredLoss : ILoss<SquaredLoss>
{
    public bool HasUnitCurvature => true;

    public int UnitPower => 2;

    public double[] Start(LabelSummary labels) => [labels.Mean];

    [MethodImpl(Simd.Inline)]
    public double Of(double label, ReadOnlySpan<double> predictions, LabelScale scale)
    {
        double residual = (label - predictions[0]) * scale.PerUnit;
        return residual * residual;
    }

    [MethodImpl(Simd.Inline)]
    public (double Gradient, double Curvature) Derivatives(double label, ReadOnlySpan<double> predictions, int output, LabelScale scale) =>
        (label - predictions[0], 1);
}

/// <summary>The absolute error, as squares that are weighted by one over their residuals.</summary>
internal readonly struct AbsoluteLoss : ILoss<AbsoluteLoss>
{
    // Below this share of the typical distance it counts as squared, since its curvature would be infinite at 0.
    private const double SmoothShare = 1.0 / 32;

    public bool StartsFromMedian => true;

    public int UnitPower => 1;

    public double CurvatureOf(double rows, LabelScale scale) => rows / scale.Typical;

    public double[] Start(LabelSummary labels) => [labels.Median];

    [MethodImpl(Simd.Inline)]
    public double Of(double label, ReadOnlySpan<double> predictions, LabelScale scale) =>
        Math.Abs((label - predictions[0]) * scale.PerUnit);

    [MethodImpl(Simd.Inline)]
    public (double Gradient, double Curvature) Derivatives(double label, ReadOnlySpan<double> predictions, int output, LabelScale scale)
    {
        double residual = label - predictions[0];
        double curvature = 1 / Math.Max(Math.Abs(residual), SmoothShare * scale.Typical);
        return (residual * curvature, curvature);
    }
}

/// <summary>The log loss, with a score per class. Two classes share one score, which is that of the second.</summary>
internal readonly struct CrossEntropyLoss : ILoss<CrossEntropyLoss>
{
    // A probability that has reached 0 or 1 still leaves these.
    private const double LargestLoss = 64;
    private const double LeastCurvature = 1e-16;

    public double LeastLeafCurvature => 1;

    // Far from its minimum the loss is nearly straight, and a Newton step has no bound. Steps of this length still converge.
    public double LongestStep => 4;

    public double[] Start(LabelSummary labels)
    {
        double[] logs = Array.ConvertAll(labels.ClassShares, Math.Log);
        return logs.Length == 2 ? [logs[1] - logs[0]] : logs;
    }

    [MethodImpl(Simd.Inline)]
    public double Of(double label, ReadOnlySpan<double> predictions, LabelScale scale) =>
        Math.Min(LargestLoss, -Math.Log(predictions[(int)label]));

    [MethodImpl(Simd.Inline)]
    public (double Gradient, double Curvature) Derivatives(double label, ReadOnlySpan<double> predictions, int output, LabelScale scale)
    {
        int scored = predictions.Length == 2 ? 1 : output;
        double probability = predictions[scored];
        return ((label == scored ? 1 : 0) - probability, double.MaxNative(probability * (1 - probability), LeastCurvature));
    }
}

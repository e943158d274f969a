using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

internal readonly struct SquaredLoss : ILoss<SquaredLoss>
{
    public bool HasUnitCurvature => true;

    public int UnitPower => 2;

    public double[] Start(LabelSummary labels) => [labels.Mean];

    [MethodImpl(Simd.Inline)]
    public Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> residual = (label - prediction) * scale.PerUnit;
        return residual * residual;
    }

    [MethodImpl(Simd.Inline)]
    public Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale) =>
        new(label - prediction, Vector<double>.One);
}

/// <summary>The absolute error, as squares that are weighted by one over their residuals.</summary>
internal readonly struct AbsoluteLoss : ILoss<AbsoluteLoss>
{
    // Below this share of the typical distance it counts as squared, since its curvature would be infinite at 0.
    private const double SmoothShare = 1.0 / 32;

    public double? StartQuantile => 0.5;

    public int UnitPower => 1;

    public double CurvatureOf(double rows, LabelScale scale) => rows / scale.Typical;

    public double[] Start(LabelSummary labels) => [labels.Quantile];

    [MethodImpl(Simd.Inline)]
    public Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale) =>
        Vector.Abs((label - prediction) * scale.PerUnit);

    [MethodImpl(Simd.Inline)]
    public Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> residual = label - prediction;
        Vector<double> curvature = Vector<double>.One / Vector.MaxNative(Vector.Abs(residual), new(SmoothShare * scale.Typical));
        return new(residual * curvature, curvature);
    }
}

/// <summary>Half the squared error up to a limit, and a straight line from there. There a row weighs less.</summary>
/// <param name="delta">The limit, or 0 for the labels' typical distance.</param>
internal readonly struct HuberLoss(double delta) : ILoss<HuberLoss>
{
    public double? StartQuantile => 0.5;

    public int UnitPower => 2;

    public static HuberLoss Load(StateReader state) => new(state.GetDouble("delta"));

    public void Save(StateWriter state) => state.Add("delta", delta);

    public double[] Start(LabelSummary labels) => [labels.Quantile];

    [MethodImpl(Simd.Inline)]
    public Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> size = Vector.Abs((label - prediction) * scale.PerUnit);
        Vector<double> squared = Vector.MinNative(size, new(LimitIn(scale) * scale.PerUnit));
        return squared * (size - (0.5 * squared));
    }

    [MethodImpl(Simd.Inline)]
    public Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        var limit = new Vector<double>(LimitIn(scale));
        Vector<double> residual = label - prediction;
        Vector<double> curvature = limit / Vector.MaxNative(Vector.Abs(residual), limit);
        return new(residual * curvature, curvature);
    }

    [MethodImpl(Simd.Inline)]
    private double LimitIn(LabelScale scale) => delta > 0 ? delta : scale.Typical;
}

/// <summary>The pinball loss, times a factor. Its gradients only choose the splits, since they tell nothing of how far to step.</summary>
internal readonly struct QuantileLoss(double share, double factor) : ILoss<QuantileLoss>
{
    public bool HasUnitCurvature => true;

    public bool HasLabelUnit => false;

    public double? LeafQuantile => share;

    public int UnitPower => 1;

    public static QuantileLoss Load(StateReader state) => new(state.GetDouble("share"), state.GetDouble("factor"));

    public void Save(StateWriter state) => state.Add("share", share).Add("factor", factor);

    public double[] Start(LabelSummary labels) => [labels.Quantile];

    [MethodImpl(Simd.Inline)]
    public Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> residual = (label - prediction) * (factor * scale.PerUnit);
        return Vector.MaxNative(share * residual, (share - 1) * residual);
    }

    [MethodImpl(Simd.Inline)]
    public Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> above = Vector.GreaterThan<double>(label, prediction) & new Vector<double>(factor * share);
        Vector<double> below = Vector.LessThan<double>(label, prediction) & new Vector<double>(factor * (share - 1));
        return new(above | below, Vector<double>.One);
    }
}

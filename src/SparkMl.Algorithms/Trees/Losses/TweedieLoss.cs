using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The deviance of labels whose variance is a power of their mean, from 1 (Poisson) to 2 (gamma). Scores are logarithms.</summary>
/// <remarks>
/// Derivatives count in the mean label, so that penalties count in typical rows. The curvature is the expected one, with which no step
/// falls by more than 1.
/// </remarks>
internal readonly struct TweedieLoss(double power) : ILoss<TweedieLoss>
{
    public Link Link => Link.Log;

    public bool HasUnitCurvature => power == 2;

    // A Newton step is the ratio of labels to predictions, where its logarithm would be right.
    public double LongestStep => 1;

    public double LeastLabel => power == 2 ? double.Epsilon : 0;

    public static TweedieLoss Load(StateReader state) => new(state.GetDouble("power"));

    public void Save(StateWriter state) => state.Add("power", power);

    public double[] Start(LabelSummary labels) => labels.Mean > 0
        ? [Math.Log(labels.Mean)]
        : throw new BadDataException("This loss needs a label above 0, but all are 0.");

    [MethodImpl(Simd.Inline)]
    public Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> ratio = label / prediction;
        Vector<double> log = Vector.Log(Vector.MaxNative(ratio, new(double.Epsilon)));
        Vector<double> half;
        if (power == 1)
        {
            half = (label * log) - label + prediction;
        }
        else if (power == 2)
        {
            half = ratio - Vector<double>.One - log;
        }
        else
        {
            Vector<double> powered = Power(ratio, 2 - power) & Vector.GreaterThan<double>(label, default);
            Vector<double> relative = (((powered / (2 - power)) - ratio) / (1 - power)) + new Vector<double>(1 / (2 - power));
            half = relative * Power(prediction, 2 - power);
        }

        return Vector.MaxNative(half + half, default);
    }

    [MethodImpl(Simd.Inline)]
    public Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> relative = prediction / scale.Mean;
        Vector<double> curvature = power == 1 ? relative : power == 2 ? Vector<double>.One : Power(relative, 2 - power);
        return new(((label / prediction) - Vector<double>.One) * curvature, curvature);
    }

    // The exponential stays within the range in which it has no scalar fallback.
    [MethodImpl(Simd.Hot)]
    private static Vector<double> Power(Vector<double> value, double exponent) =>
        Vector.Exp(Vector.ClampNative(exponent * Vector.Log(value), new(-700), new(700)));
}

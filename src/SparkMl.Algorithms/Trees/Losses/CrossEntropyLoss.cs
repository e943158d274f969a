using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The log loss.</summary>
internal readonly struct CrossEntropyLoss : ILoss<CrossEntropyLoss>
{
    // A probability that has reached 0 or 1 still leaves these.
    private const double LargestLoss = 64;
    private const double LeastCurvature = 1e-16;

    public Link Link => Link.Logit;

    public double LeastLeafCurvature => 1;

    // Far from its minimum the loss is nearly straight, and a Newton step has no bound. Steps of this length still converge.
    public double LongestStep => 4;

    public double[] Start(LabelSummary labels)
    {
        double[] logs = Array.ConvertAll(labels.ClassShares, Math.Log);
        return logs.Length == 2 ? [logs[1] - logs[0]] : logs;
    }

    [MethodImpl(Simd.Inline)]
    public Vector<double> Of(Vector<double> label, Vector<double> prediction, LabelScale scale)
    {
        Vector<double> ofOwnClass = Vector.Abs(prediction - (Vector<double>.One - label));
        return Vector.MinNative(Vector.Abs(Vector.Log(ofOwnClass)), new(LargestLoss));
    }

    [MethodImpl(Simd.Inline)]
    public Slopes Derivatives(Vector<double> label, Vector<double> prediction, LabelScale scale) =>
        new(label - prediction, Vector.MaxNative(prediction * (Vector<double>.One - prediction), new(LeastCurvature)));
}

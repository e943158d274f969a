using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>The labels and predictions of some rows, and the loops that take a loss over them.</summary>
/// <remarks>The last few rows go through the same vector code, so that no result depends on a row's position.</remarks>
internal readonly ref struct Predicted(ReadOnlySpan<double> labels, ReadOnlySpan<double> predictions, LabelScale scale)
{
    private readonly ReadOnlySpan<double> _predictions = predictions[..labels.Length];

    public ReadOnlySpan<double> Labels { get; } = labels;

    [MethodImpl(Simd.Hot)]
    public void WriteLosses<TLoss>(TLoss loss, Span<double> losses)
        where TLoss : struct, ILoss<TLoss>
    {
        ReadOnlySpan<Vector<double>> labels = MemoryMarshal.Cast<double, Vector<double>>(Labels);
        ReadOnlySpan<Vector<double>> predictions = MemoryMarshal.Cast<double, Vector<double>>(_predictions)[..labels.Length];
        Span<Vector<double>> results = MemoryMarshal.Cast<double, Vector<double>>(losses)[..labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            results[i] = loss.Of(labels[i], predictions[i], scale);
        }

        for (int row = labels.Length * Vector<double>.Count; row < Labels.Length; row++)
        {
            losses[row] = loss.Of(new(Labels[row]), new(_predictions[row]), scale).ToScalar();
        }
    }

    [MethodImpl(Simd.Hot)]
    public void WriteDerivatives<TLoss>(TLoss loss, Span<double> gradients, Span<double> curvatures)
        where TLoss : struct, ILoss<TLoss>
    {
        ReadOnlySpan<Vector<double>> labels = MemoryMarshal.Cast<double, Vector<double>>(Labels);
        ReadOnlySpan<Vector<double>> predictions = MemoryMarshal.Cast<double, Vector<double>>(_predictions)[..labels.Length];
        Span<Vector<double>> firsts = MemoryMarshal.Cast<double, Vector<double>>(gradients)[..labels.Length];
        Span<Vector<double>> seconds = MemoryMarshal.Cast<double, Vector<double>>(curvatures)[..labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            // The processor looks no further ahead than the end of a page.
            Prefetch.Ahead(in labels[i]);
            Prefetch.Ahead(in predictions[i]);
            (firsts[i], seconds[i]) = loss.Derivatives(labels[i], predictions[i], scale);
        }

        for (int row = labels.Length * Vector<double>.Count; row < Labels.Length; row++)
        {
            (Vector<double> gradient, Vector<double> curvature) = loss.Derivatives(new(Labels[row]), new(_predictions[row]), scale);
            gradients[row] = gradient.ToScalar();
            curvatures[row] = curvature.ToScalar();
        }
    }
}

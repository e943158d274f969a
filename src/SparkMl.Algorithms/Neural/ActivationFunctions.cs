using System.Numerics;

namespace SparkMl;

/// <summary>Finds the kernels of an <see cref="Activation" />.</summary>
internal static class ActivationFunctions
{
    public static void Apply<T>(this Activation activation, Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (activation == Activation.Relu)
        {
            Activations.Relu(values);
        }
        else
        {
            Activations.Sigmoid(values);
        }
    }

    public static void ApplySlope<T>(this Activation activation, Span<T> errors, ReadOnlySpan<T> outputs)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (activation == Activation.Relu)
        {
            Activations.ReluSlope(errors, outputs);
        }
        else
        {
            Activations.SigmoidSlope(errors, outputs);
        }
    }
}

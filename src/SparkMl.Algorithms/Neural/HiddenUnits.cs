using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>An <see cref="Activation" /> and its slope in training, where rows are padded and end in the input of the biases.</summary>
internal static class HiddenUnits
{
    private interface IFunction<T>
    {
        static abstract Vector<T> Apply(Vector<T> value, Vector<T> output);
    }

    /// <summary>Applies the function to all columns but the last, which it sets. It clears the padding.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Activate<T>(Activation activation, in PaddedMatrix<T> values, T last)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (activation == Activation.Relu)
        {
            Map<T, Relu<T>>(values, values, values.Columns - 1, last);
        }
        else
        {
            Map<T, Sigmoid<T>>(values, values, values.Columns - 1, last);
        }
    }

    /// <summary>Multiplies errors by the function's slope at the given outputs. It clears the padding.</summary>
    [MethodImpl(Simd.Inline)]
    public static void ApplySlope<T>(Activation activation, in PaddedMatrix<T> errors, in PaddedMatrix<T> outputs)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (activation == Activation.Relu)
        {
            Map<T, ReluSlope<T>>(errors, outputs, errors.Columns, T.Zero);
        }
        else
        {
            Map<T, SigmoidSlope<T>>(errors, outputs, errors.Columns, T.Zero);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Map<T, TFunction>(PaddedMatrix<T> values, PaddedMatrix<T> outputs, int units, T next)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFunction : IFunction<T>
    {
        int lanes = Vector<T>.Count;
        (int whole, int rest) = Math.DivRem(units, lanes);
        var edge = new Vector<T>(T.CreateTruncating(rest));
        Vector<T> isUnit = Vector.LessThan(Vector<T>.Indices, edge);
        Vector<T> beyond = Vector.Equals(Vector<T>.Indices, edge) & new Vector<T>(next);
        Span<Vector<T>> all = MemoryMarshal.Cast<T, Vector<T>>(values.Values);
        ReadOnlySpan<Vector<T>> allOutputs = MemoryMarshal.Cast<T, Vector<T>>(outputs.Values);
        int length = values.PaddedColumns / lanes;
        int stride = values.Stride / lanes;
        int outputStride = outputs.Stride / lanes;
        for (int row = 0; row < values.Rows; row++)
        {
            Span<Vector<T>> vectors = all.Slice(row * stride, length);
            ReadOnlySpan<Vector<T>> others = allOutputs.Slice(row * outputStride, length);
            for (int i = 0; i < vectors.Length; i++)
            {
                vectors[i] = TFunction.Apply(vectors[i], others[i]);
            }

            for (int i = whole; i < vectors.Length; i++)
            {
                vectors[i] = i == whole ? (vectors[i] & isUnit) | beyond : Vector<T>.Zero;
            }
        }
    }

    private readonly struct Sigmoid<T> : IFunction<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Simd.Inline)]
        public static Vector<T> Apply(Vector<T> value, Vector<T> output)
        {
            Vector<T> small = Exponentials.Decay(-Vector.Abs(value));
            return Vector.ConditionalSelect(Vector.GreaterThan(value, Vector<T>.Zero), Vector<T>.One, small) / (Vector<T>.One + small);
        }
    }

    private readonly struct Relu<T> : IFunction<T>
    {
        [MethodImpl(Simd.Inline)]
        public static Vector<T> Apply(Vector<T> value, Vector<T> output) => Vector.AndNot(value, Vector.LessThan(value, Vector<T>.Zero));
    }

    private readonly struct SigmoidSlope<T> : IFunction<T>
    {
        [MethodImpl(Simd.Inline)]
        public static Vector<T> Apply(Vector<T> value, Vector<T> output) => value * output * (Vector<T>.One - output);
    }

    private readonly struct ReluSlope<T> : IFunction<T>
    {
        [MethodImpl(Simd.Inline)]
        public static Vector<T> Apply(Vector<T> value, Vector<T> output) => value & Vector.GreaterThan(output, Vector<T>.Zero);
    }
}

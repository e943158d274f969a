using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Finds, roughly and cheaply, the directions in which some points spread most.</summary>
internal static class LeadingAxes
{
    private const int Rounds = 2;

    /// <summary>Nearly orthonormal axes, the widest first, laid out like points. Those beyond the sample's rank may be 0.</summary>
    /// <param name="sample">The points, as rows.</param>
    /// <param name="starts">For each axis, the coordinate from which it turns towards the spread.</param>
    /// <param name="cpu">The threads.</param>
    public static float[] Of(MatrixSpan<float> sample, ReadOnlySpan<int> starts, Cpu cpu)
    {
        int length = sample.Columns;
        var axes = new float[starts.Length * length];
        for (int axis = 0; axis < starts.Length; axis++)
        {
            axes[(axis * length) + starts[axis]] = 1;
        }

        using var images = new Rented<float>(sample.Rows * starts.Length);
        for (int round = 0; round < Rounds; round++)
        {
            MatrixProduct.Multiply(sample, new MatrixSpan<float>(axes, starts.Length, length).Transposed, images.Span, cpu);
            MatrixProduct.Multiply(new MatrixSpan<float>(images.Span, sample.Rows, starts.Length).Transposed, sample, axes, cpu);
            Orthonormalize(axes, length);
        }

        return axes;
    }

    [MethodImpl(Simd.Hot)]
    private static void Orthonormalize(Span<float> axes, int length)
    {
        for (int start = 0; start < axes.Length; start += length)
        {
            Span<float> axis = axes.Slice(start, length);
            Normalize(axis);

            // Where nearly all of an axis cancels, rounding leaves it askew, and it takes a second pass.
            for (int pass = 0; pass < 2; pass++)
            {
                for (int other = 0; other < start; other += length)
                {
                    ReadOnlySpan<float> earlier = axes.Slice(other, length);
                    VectorOps.AddScaled(axis, earlier, -VectorOps.Dot(axis, earlier));
                }

                float left = Normalize(axis);
                if (left > 1e-2f)
                {
                    break;
                }

                if (pass > 0)
                {
                    axis.Clear();
                }
            }
        }
    }

    private static float Normalize(Span<float> axis)
    {
        float length = MathF.Sqrt(VectorOps.Dot<float>(axis, axis));
        if (length is > 1e-15f and < float.PositiveInfinity)
        {
            VectorOps.Scale(axis, 1 / length);
            return length;
        }

        axis.Clear();
        return 0;
    }
}

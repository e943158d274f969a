using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Gives points images in fewer dimensions, which lie no farther apart than they do, but for the gain and the drift.</summary>
internal sealed class Projection
{
    private readonly int _stride;
    private readonly int[]? _picks;
    private readonly PackedMatrix<float>? _axes;

    /// <summary>Keeps the points as they are.</summary>
    public Projection(ScreenSpace space)
    {
        _stride = space.Stride;
        Width = space.Stride;
    }

    /// <summary>Picks some coordinates.</summary>
    public Projection(ScreenSpace space, int[] picks)
        : this(space)
    {
        _picks = picks;
        Width = picks.Length;
    }

    /// <summary>Projects on axes, which are laid out like points. Any are correct, and orthonormal ones are best.</summary>
    public Projection(ScreenSpace space, ReadOnlySpan<float> axes, Cpu cpu)
        : this(space)
    {
        Width = axes.Length / _stride;
        _axes = new PackedMatrix<float>(new MatrixSpan<float>(axes, Width, _stride).Transposed, cpu);
        Gain = MeasureGain(axes, Width);
        Drift = space.Margins.Drift(Width);
    }

    /// <summary>How many floats an image takes.</summary>
    public int Width { get; }

    /// <summary>The most that it lengthens any vector by.</summary>
    public double Gain { get; } = 1;

    /// <summary>See <see cref="ScreenMargins.Drift" />.</summary>
    public double Drift { get; }

    /// <summary>The images of some points: the points themselves, or else written in <paramref name="room" />.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<float> Apply(ReadOnlySpan<float> points, Span<float> room)
    {
        int count = points.Length / _stride;
        if (_axes is not null)
        {
            MatrixProduct.Multiply(new MatrixSpan<float>(points, count, _stride), _axes, room[..(count * Width)], Cpu.Serial);
        }
        else if (_picks is { } picks)
        {
            for (int point = 0, at = 0; point < points.Length; point += _stride)
            {
                foreach (int pick in picks)
                {
                    room[at++] = points[point + pick];
                }
            }
        }
        else
        {
            return points;
        }

        return room[..(count * Width)];
    }

    // No eigenvalue of the axes' products with each other exceeds the largest sum of magnitudes in a row of them.
    [MethodImpl(Simd.Hot)]
    private static double MeasureGain(ReadOnlySpan<float> axes, int count)
    {
        int length = axes.Length / count;
        using var exact = new Rented<double>(axes.Length);
        Conversions.Convert(axes, exact.Span);
        var sums = new double[count];
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> axis = exact.Span.Slice(i * length, length);
            for (int j = 0; j <= i; j++)
            {
                double product = Math.Abs(VectorOps.Dot(axis, exact.Span.Slice(j * length, length)));
                sums[i] += product;
                sums[j] += j < i ? product : 0;
            }
        }

        double largest = 1;
        foreach (double sum in sums)
        {
            largest = Math.Max(largest, sum);
        }

        return Math.Sqrt(largest);
    }
}

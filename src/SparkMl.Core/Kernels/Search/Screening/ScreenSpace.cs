using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Maps vectors to single-precision points, among which the Euclidean or cosine distance can be estimated quickly.</summary>
/// <remarks>Vectors are centred and scaled by a power of two; for the cosine they are first made unit length.</remarks>
internal sealed unsafe class ScreenSpace
{
    private const int SampleRows = 256;

    private readonly bool _unitLength;
    private readonly double[] _center;
    private readonly float[]? _floatCenter;
    private readonly float[] _origin;

    public ScreenSpace(NumericColumn rows, Distance distance)
    {
        Dimensions = rows.Width;
        Stride = Alignment.RoundUp(Dimensions, Math.Max(KdTree.BoxWidth, Vector<float>.Count));
        _unitLength = distance == Distance.Cosine;
        _origin = new float[Stride];
        (_center, Variances) = SampleMoments(rows);
        double total = 0;
        foreach (double variance in Variances)
        {
            total += variance;
        }

        Scale = total > 0 ? Math.ScaleB(1.0, Math.Clamp(-Math.ILogB(total) / 2, -480, 480)) : 1;
        Margins = new ScreenMargins(Dimensions, distance, Scale);
        if (rows.Storage is Storage.Bytes or Storage.Floats && float.IsNormal((float)Scale))
        {
            // Vectors of doubles must be moved by the very same centre.
            _floatCenter = Conversions.ToArray<double, float>(_center);
            Conversions.Convert<float, double>(_floatCenter, _center);
        }
    }

    public int Dimensions { get; }

    /// <summary>How many floats a point takes. Those beyond the dimensions are 0.</summary>
    public int Stride { get; }

    public double Scale { get; }

    /// <summary>Each dimension's variance in a sample, before scaling.</summary>
    public double[] Variances { get; }

    public ScreenMargins Margins { get; }

    /// <summary>How far apart the points of two vectors at this distance would lie without rounding.</summary>
    [MethodImpl(Simd.Inline)]
    public double Gap(double distance) => Scale * (_unitLength ? Math.Sqrt(2 * distance) : distance);

    /// <summary>Writes the point of a row.</summary>
    /// <param name="rows">Rows or queries.</param>
    /// <param name="row">Which of them.</param>
    /// <param name="point">Takes the point.</param>
    /// <param name="scratch">Room for a row.</param>
    [MethodImpl(Simd.Hot)]
    public void Embed(NumericColumn rows, int row, Span<float> point, Span<double> scratch)
    {
        if (_floatCenter is null || rows.Storage is not (Storage.Bytes or Storage.Floats))
        {
            EmbedDoubles(rows.View(row, 1, scratch), point);
        }
        else
        {
            EmbedFloats(rows.View(row, 1, point), point);
        }
    }

    /// <summary>A point's length; or NaN if it stands for no vector, and then it becomes the origin.</summary>
    [MethodImpl(Simd.Hot)]
    public double Admit(Span<float> point)
    {
        float size = Estimate(point, _origin);
        if (size <= ScreenMargins.MaxSize)
        {
            return Math.Sqrt(size);
        }

        point[..Stride].Clear();
        return double.NaN;
    }

    /// <summary>The squared distance of two points, in floats.</summary>
    [MethodImpl(Simd.Inline)]
    public float Estimate(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        nint stride = Stride;
        nint step = Vector<float>.Count;
        Vector<float> s0 = default, s1 = default, s2 = default, s3 = default;
        fixed (float* left = a[..Stride], right = b[..Stride])
        {
            nint i = 0;
            for (; i + (3 * step) < stride; i += 4 * step)
            {
                s0 = AddSquare(s0, left + i, right + i);
                s1 = AddSquare(s1, left + i + step, right + i + step);
                s2 = AddSquare(s2, left + i + (2 * step), right + i + (2 * step));
                s3 = AddSquare(s3, left + i + (3 * step), right + i + (3 * step));
            }

            for (; i < stride; i += step)
            {
                s0 = AddSquare(s0, left + i, right + i);
            }
        }

        return Vector.Sum(s0 + s1 + (s2 + s3));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> AddSquare(Vector<float> sum, float* a, float* b)
    {
        Vector<float> difference = Vector.Load(a) - Vector.Load(b);
        return Vector.MultiplyAddEstimate(difference, difference, sum);
    }

    [MethodImpl(Simd.Inline)]
    private static (Vector<double> Low, Vector<double> High) Load<T>(T* values)
        where T : unmanaged => typeof(T) == typeof(float)
            ? (Vector.WidenLower(Vector.Load((float*)values)), Vector.WidenUpper(Vector.Load((float*)values)))
            : (Vector.Load((double*)values), Vector.Load((double*)values + Vector<double>.Count));

    /// <summary>What makes a vector unit length, or NaN if it is too short to tell.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Stretch<T>(T* values, int count)
        where T : unmanaged, INumberBase<T>
    {
        Vector<double> lows = default;
        Vector<double> highs = default;
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
        {
            (Vector<double> low, Vector<double> high) = Load(values + i);
            lows += low * low;
            highs += high * high;
        }

        double square = Vector.Sum(lows + highs);
        for (; i < count; i++)
        {
            square += double.CreateTruncating(values[i]) * double.CreateTruncating(values[i]);
        }

        return square > 1e-200 ? 1 / Math.Sqrt(square) : double.NaN;
    }

    [MethodImpl(Simd.Hot)]
    private void EmbedDoubles(ReadOnlySpan<double> vector, Span<float> point)
    {
        int dimensions = Dimensions;
        double scale = Scale;
        fixed (double* values = vector[..dimensions], center = _center)
        fixed (float* coordinates = point[..Stride])
        {
            double stretch = _unitLength ? Stretch(values, dimensions) : 1;
            nint i = 0;
            for (; i <= dimensions - Vector<float>.Count; i += Vector<float>.Count)
            {
                (Vector<double> low, Vector<double> high) = Load(values + i);
                low = ((low * stretch) - Vector.Load(center + i)) * scale;
                high = ((high * stretch) - Vector.Load(center + i + Vector<double>.Count)) * scale;
                Vector.Narrow(low, high).Store(coordinates + i);
            }

            for (; i < Stride; i++)
            {
                coordinates[i] = i < dimensions ? (float)(((values[i] * stretch) - center[i]) * scale) : 0;
            }
        }
    }

    /// <summary>The same in half the steps. The vector may lie in the point's own memory.</summary>
    [MethodImpl(Simd.Inline)]
    private void EmbedFloats(ReadOnlySpan<float> vector, Span<float> point)
    {
        int dimensions = Dimensions;
        float scale = (float)Scale;
        fixed (float* values = vector[..dimensions], center = _floatCenter, coordinates = point[..Stride])
        {
            float stretch = _unitLength ? (float)Stretch(values, dimensions) : 1;
            stretch = float.IsNormal(stretch) ? stretch : float.NaN;
            nint i = 0;
            for (; i <= dimensions - Vector<float>.Count; i += Vector<float>.Count)
            {
                (((Vector.Load(values + i) * stretch) - Vector.Load(center + i)) * scale).Store(coordinates + i);
            }

            for (; i < Stride; i++)
            {
                coordinates[i] = i < dimensions ? ((values[i] * stretch) - center[i]) * scale : 0;
            }
        }
    }

    // Any centre and scale are correct; good ones are merely faster. So a sample is enough.
    [MethodImpl(Simd.Hot)]
    private (double[] Mean, double[] Variances) SampleMoments(NumericColumn rows)
    {
        var mean = new double[Dimensions];
        var variances = new double[Dimensions];
        var vector = new double[Dimensions];
        int samples = Math.Min(SampleRows, rows.RowCount);
        int seen = 0;
        fixed (double* values = vector)
        {
            for (int sample = 0; sample < samples; sample++)
            {
                rows.Read((int)((long)sample * rows.RowCount / samples), vector);
                double stretch = _unitLength ? Stretch(values, Dimensions) : 1;
                if (!double.IsNaN(stretch))
                {
                    seen++;
                    double share = 1.0 / seen;
                    for (int i = 0; i < vector.Length; i++)
                    {
                        double deviation = (vector[i] * stretch) - mean[i];
                        mean[i] += share * deviation;
                        variances[i] = (1 - share) * (variances[i] + (share * deviation * deviation));
                    }
                }
            }
        }

        return (mean, variances);
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Maps vectors to single-precision points among which a built-in distance can be bounded quickly.</summary>
/// <remarks>
/// <para>
/// Vectors are centred, scaled by a power of two, and have their dimensions ordered by spread; for the cosine they are first
/// made unit length. The distance then grows with the points' <i>measure</i>: the squared Euclidean distance, or for Manhattan
/// the sum of absolute differences. A point's <i>size</i> is its measure from the origin.
/// </para>
/// <para>
/// With d dimensions and u = 2^-24, a measure computed in floats errs by at most (2d + 16) u (Q + R) for sizes Q and R: 4u from
/// rounding the points, 2(d + 2) u from a chain of multiply-adds whose partial sums stay within 2 (Q + R), and 8u from rounding
/// the seed, the tail and the limit. <see cref="RelativeError" /> doubles that, which also covers the far smaller rounding of the
/// direct double-precision distance. <see cref="AbsoluteError" /> covers underflow, and cancellation in the direct cosine.
/// </para>
/// </remarks>
internal sealed class ScreenSpace
{
    /// <summary>Beyond this, the error bound is too wide to screen anything out.</summary>
    public const int MaxDimensions = 100_000;

    private const int SampleRows = 1024;
    private const double MaxSize = 1e30;
    private const double HeadShare = 0.7;
    private const int MaxBoxDimensions = 8;

    private readonly bool _unitLength;
    private readonly double[] _center;
    private readonly int[] _order;
    private readonly double _scale;

    [MethodImpl(Simd.Hot)]
    public ScreenSpace(NumericColumn rows, Distance distance)
    {
        (Dimensions, IsSquared, _unitLength) = (rows.Width, distance != Distance.Manhattan, distance == Distance.Cosine);
        (_center, double[] variances) = SampleMoments(rows);
        double totalVariance = 0;
        var negatedSpread = new double[Dimensions];
        for (int i = 0; i < Dimensions; i++)
        {
            totalVariance += variances[i];
            negatedSpread[i] = IsSquared ? -variances[i] : -Math.Sqrt(variances[i]);
        }

        _order = new int[Dimensions];
        Selection.TopK.SelectSmallest(negatedSpread, _order);
        _scale = totalVariance > 0 ? Math.ScaleB(1.0, Math.Clamp(-Math.ILogB(totalVariance) / 2, -480, 480)) : 1;
        HeadDimensions = ChooseHead(negatedSpread);
        RelativeError = ((4.0 * Dimensions) + 32) / (1 << 24);
        AbsoluteError = 1e-30 + ((Dimensions + 8) * (_unitLength ? 1e-15 : 1e-307) * _scale * _scale);
    }

    public int Dimensions { get; }

    /// <summary>Whether the measure is the squared Euclidean distance.</summary>
    public bool IsSquared { get; }

    /// <summary>How many leading dimensions, with the length of the remaining tail, give a useful bound; 0 if none do.</summary>
    public int HeadDimensions { get; }

    /// <summary>How many leading dimensions the tree splits and bounds.</summary>
    public int BoxDimensions => Math.Min(Dimensions, MaxBoxDimensions);

    public double RelativeError { get; }

    public double AbsoluteError { get; }

    /// <summary>Writes a vector's point: its tail's length, then its coordinates. Returns its size, or NaN if it has no point.</summary>
    [MethodImpl(Simd.Hot)]
    public double Embed(ReadOnlySpan<double> vector, Span<float> point)
    {
        double stretch = Stretch(vector);
        ReadOnlySpan<int> order = _order;
        ReadOnlySpan<double> center = _center;
        Span<float> coordinates = point.Slice(1, order.Length);
        (double size, double tail, double scale, bool squared) = (0, 0, _scale, IsSquared);
        for (int i = order.Length - 1, head = HeadDimensions; i >= 0; i--)
        {
            double coordinate = ((vector[order[i]] * stretch) - center[order[i]]) * scale;
            coordinates[i] = (float)coordinate;
            size += squared ? coordinate * coordinate : Math.Abs(coordinate);
            if (i == head)
            {
                tail = size;
            }
        }

        point[0] = (float)(squared ? Math.Sqrt(tail) : tail);
        return size <= MaxSize ? size : double.NaN;
    }

    [MethodImpl(Simd.Inline)]
    private double Stretch(ReadOnlySpan<double> vector) =>
        !_unitLength ? 1 : VectorOps.Dot(vector, vector) is > 1e-200 and double square ? 1 / Math.Sqrt(square) : double.NaN;

    // Any centre, scale and order are correct; good ones are merely faster. So a sample is enough.
    [MethodImpl(Simd.Hot)]
    private (double[] Mean, double[] Variances) SampleMoments(NumericColumn rows)
    {
        (double[] mean, double[] variances, double[] vector) = (new double[Dimensions], new double[Dimensions], new double[Dimensions]);
        int samples = Math.Min(SampleRows, rows.RowCount);
        for (int sample = 0, seen = 0; sample < samples; sample++)
        {
            rows.Read((int)((long)sample * rows.RowCount / samples), vector);
            double stretch = Stretch(vector);
            if (!double.IsNaN(stretch))
            {
                double share = 1.0 / ++seen;
                for (int i = 0; i < vector.Length; i++)
                {
                    double deviation = (vector[i] * stretch) - mean[i];
                    mean[i] += share * deviation;
                    variances[i] = (1 - share) * (variances[i] + (share * deviation * deviation));
                }
            }
        }

        return (mean, variances);
    }

    private int ChooseHead(double[] negatedSpread)
    {
        double total = 0;
        foreach (double negated in negatedSpread)
        {
            total -= negated;
        }

        int head = 0;
        for (double covered = 0; covered < HeadShare * total; head++)
        {
            covered -= negatedSpread[_order[head]];
        }

        return head + 4 <= Dimensions / 2 ? head : 0;
    }
}

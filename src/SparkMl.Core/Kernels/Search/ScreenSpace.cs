using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
/// direct double-precision distance, and adds what the <see cref="Code" /> loses.
/// <see cref="AbsoluteError" /> covers underflow, and cancellation in the direct cosine.
/// </para>
/// </remarks>
internal sealed class ScreenSpace
{
    /// <summary>Beyond this, the error bound is too wide to screen anything out.</summary>
    public const int MaxDimensions = 100_000;

    private const int SampleRows = 1024;
    private const double MaxSize = 1e30;
    private const double HeadShare = 0.7;
    private const double PackedHeadShare = 0.75;
    private const int MaxBoxDimensions = 8;

    // Where fewer dimensions hold the head's share, neighbours are too close for shorts to tell apart.
    private const int FewestToPack = 8;

    private readonly bool _unitLength;
    private readonly double[] _center;
    private readonly double[] _inTail;
    private readonly int[] _order;
    private readonly double _scale;

    [MethodImpl(Simd.Hot)]
    public ScreenSpace(NumericColumn rows, Distance distance)
    {
        Dimensions = rows.Width;
        IsSquared = distance != Distance.Manhattan;
        _unitLength = distance == Distance.Cosine;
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
        bool isBroad = CountLeading(negatedSpread, HeadShare) >= FewestToPack;
        Code = new PointCode(Dimensions, IsPacked: isBroad && IsSquared && ShortPairs.IsFast);
        int head = Code.IsPacked
            ? Alignment.RoundUp(CountLeading(negatedSpread, PackedHeadShare), 2)
            : CountLeading(negatedSpread, HeadShare);
        HeadDimensions = head + 4 <= Dimensions * (Code.IsPacked ? 0.6 : 0.5) ? head : 0;
        _inTail = new double[Dimensions];
        foreach (int dimension in _order.AsSpan(HeadDimensions))
        {
            _inTail[dimension] = 1;
        }

        RelativeError = (((4.0 * Dimensions) + 32) / (1 << 24)) + Code.RelativeError;
        AbsoluteError = 1e-30 + ((Dimensions + 8) * (_unitLength ? 1e-15 : 1e-307) * _scale * _scale);
    }

    public int Dimensions { get; }

    /// <summary>Whether the measure is the squared Euclidean distance.</summary>
    public bool IsSquared { get; }

    /// <summary>How many leading dimensions, with the length of the remaining tail, give a useful bound; 0 if none do.</summary>
    public int HeadDimensions { get; }

    /// <summary>How many leading dimensions the tree splits and bounds.</summary>
    public int BoxDimensions => Math.Min(Dimensions, MaxBoxDimensions);

    public PointCode Code { get; }

    public double RelativeError { get; }

    public double AbsoluteError { get; }

    /// <summary>Writes a vector's point: its tail's length, then its coordinates. Returns its size, or NaN if it has no point.</summary>
    /// <param name="vector">A row or a query.</param>
    /// <param name="point">Takes as much of the point as it has room for.</param>
    [MethodImpl(Simd.Hot)]
    public double Embed(ReadOnlySpan<double> vector, Span<float> point)
    {
        double stretch = Stretch(vector);
        double scale = _scale;
        ReadOnlySpan<int> order = _order;
        ReadOnlySpan<double> center = _center;
        Span<float> coordinates = point[1..];
        order = order[..coordinates.Length];
        for (int i = 0; i < order.Length; i++)
        {
            coordinates[i] = (float)(((vector[order[i]] * stretch) - center[order[i]]) * scale);
        }

        (double size, double tail) = Measure(vector, stretch);
        point[0] = (float)(IsSquared ? Math.Sqrt(tail) : tail);
        return size <= MaxSize ? size : double.NaN;
    }

    [MethodImpl(Simd.Inline)]
    private (double Size, double Tail) Measure(ReadOnlySpan<double> vector, double stretch)
    {
        ReadOnlySpan<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(vector);
        ReadOnlySpan<Vector<double>> centers = MemoryMarshal.Cast<double, Vector<double>>(_center)[..values.Length];
        ReadOnlySpan<Vector<double>> inTail = MemoryMarshal.Cast<double, Vector<double>>(_inTail)[..values.Length];
        double scale = _scale;
        bool squared = IsSquared;
        Vector<double> sizes = default;
        Vector<double> tails = default;
        for (int i = 0; i < values.Length; i++)
        {
            Vector<double> coordinates = ((values[i] * stretch) - centers[i]) * scale;
            Vector<double> terms = squared ? coordinates * coordinates : Vector.Abs(coordinates);
            sizes += terms;
            tails += terms * inTail[i];
        }

        double size = Vector.Sum(sizes);
        double tail = Vector.Sum(tails);
        for (int i = values.Length * Vector<double>.Count; i < vector.Length; i++)
        {
            double coordinate = ((vector[i] * stretch) - _center[i]) * scale;
            double term = squared ? coordinate * coordinate : Math.Abs(coordinate);
            size += term;
            tail += term * _inTail[i];
        }

        return (size, tail);
    }

    [MethodImpl(Simd.Inline)]
    private double Stretch(ReadOnlySpan<double> vector)
    {
        if (!_unitLength)
        {
            return 1;
        }

        double square = VectorOps.Dot(vector, vector);
        return square > 1e-200 ? 1 / Math.Sqrt(square) : double.NaN;
    }

    // Any centre, scale and order are correct; good ones are merely faster. So a sample is enough.
    [MethodImpl(Simd.Hot)]
    private (double[] Mean, double[] Variances) SampleMoments(NumericColumn rows)
    {
        var mean = new double[Dimensions];
        var variances = new double[Dimensions];
        var vector = new double[Dimensions];
        int samples = Math.Min(SampleRows, rows.RowCount);
        int seen = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            rows.Read((int)((long)sample * rows.RowCount / samples), vector);
            double stretch = Stretch(vector);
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

        return (mean, variances);
    }

    /// <summary>How many leading dimensions hold a share of all the spread.</summary>
    private int CountLeading(double[] negatedSpread, double share)
    {
        double total = 0;
        foreach (double negated in negatedSpread)
        {
            total -= negated;
        }

        int head = 0;
        for (double covered = 0; covered < share * total; head++)
        {
            covered -= negatedSpread[_order[head]];
        }

        return head;
    }
}

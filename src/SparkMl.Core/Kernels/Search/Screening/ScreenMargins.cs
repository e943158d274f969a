using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Every allowance for rounding that the neighbour search makes. Each is derived in docs/neighbor-proof.md, by its name.</summary>
internal sealed class ScreenMargins
{
    /// <summary>Beyond this, the margins are too wide to screen anything out.</summary>
    public const int MaxDimensions = 100_000;

    /// <summary>A larger vector gets no point, so that no sum of floats overflows.</summary>
    public const float MaxSize = 1e30f;

    private const double Unit = 1.0 / (1 << 24);

    private readonly int _dimensions;
    private readonly double _floor;

    public ScreenMargins(int dimensions, Distance distance, double scale)
    {
        _dimensions = dimensions;
        double unscaled = distance == Distance.Cosine ? Math.Sqrt((dimensions + 8) * 1e-15) + (5 * Unit) : Math.Sqrt(dimensions * 1e-307);
        _floor = 1e-15 + (scale * unscaled);
        Relative = 4 * (dimensions + 16) * Unit;
    }

    /// <summary>Covers the rounding of any sum over the dimensions, as a share of its terms.</summary>
    public double Relative { get; }

    /// <summary>The most that the gap of a row with this estimate can be, for a query whose point has this length.</summary>
    [MethodImpl(Simd.Inline)]
    public double Ceiling(float estimate, double length) => (Math.Sqrt(estimate) * (1 + Relative)) + Slack(length);

    /// <summary>How far from the query's point that of a row can lie, if its gap is at most this.</summary>
    [MethodImpl(Simd.Inline)]
    public double Reach(double gap, double length) => (gap + Slack(length)) * (1 + Relative);

    /// <summary>How far rounding moves a point's image on some axes, as a share of the point's length and the axes' gain.</summary>
    public double Drift(int axes) => 1.05 * (_dimensions + 2) * Unit * Math.Sqrt(axes);

    /// <summary>How far apart the images of two points within reach can lie.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Projected(double reach, double length, Projection projection) =>
        projection.Gain * (reach + (projection.Drift * (reach + (2 * length))));

    /// <summary>The highest squared distance, summed in floats, of two points or a point and a box that lie within reach.</summary>
    [MethodImpl(Simd.Inline)]
    public float SquareLimit(double reach) => Finite(reach * reach * (1 + Relative));

    /// <summary>How far a code lies from the image that it stands for, at most.</summary>
    [MethodImpl(Simd.Inline)]
    public double Blur(CodeSize code) => (Math.Sqrt(code.Residual) * (1 + Relative)) + (2 * Unit * Math.Sqrt(code.Size));

    /// <summary>What a row's score starts from.</summary>
    [MethodImpl(Simd.Inline)]
    public float Seed(CodeSize code, CodeKind kind)
    {
        double blur = Blur(code);
        return (float)((code.Size * (1 - Relative)) - (blur * blur * (1 + (1 / Balance(kind)))));
    }

    /// <summary>The highest score of a row whose image lies within reach of the query's code.</summary>
    [MethodImpl(Simd.Inline)]
    public float ScoreLimit(double reach, float codeSize, CodeKind kind) =>
        Finite((reach * reach * (1 + Balance(kind)) * (1 + Relative)) - (codeSize * (1 - Relative)));

    // Any positive number is correct. The best is the usual ratio of a row's blur to the reach.
    [MethodImpl(Simd.Inline)]
    private static double Balance(CodeKind kind) => kind == CodeKind.Bytes ? 1.0 / 64 : 1.0 / 512;

    [MethodImpl(Simd.Inline)]
    private static float Finite(double limit) => limit < float.MaxValue ? (float)limit : float.MaxValue;

    [MethodImpl(Simd.Inline)]
    private double Slack(double length) => (8 * Unit * length) + (2 * _floor);
}

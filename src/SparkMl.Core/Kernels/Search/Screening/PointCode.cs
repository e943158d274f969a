using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>What a coordinate is rounded to. Each kind takes half the memory and half the steps of the one before.</summary>
internal enum CodeKind
{
    Floats,
    Shorts,
    Bytes,
}

/// <summary>The squared lengths of a coded point, and of what rounding took from it.</summary>
internal readonly record struct CodeSize(float Size, float Residual);

/// <summary>How a point's image is laid out for the tiles, in lines that take the room of one float each.</summary>
/// <remarks>
/// Floats are a line to a coordinate. Shorts and bytes come in segments, so that their sums fit: a line that starts the sums, the
/// coordinates as <see cref="ShortPairs" /> or <see cref="BytePairs" />, and the scale that turns the sums back into floats.
/// </remarks>
internal readonly struct PointCode
{
    private const int MostBytesPerSegment = 192;

    public PointCode(CodeKind kind, int dimensions)
    {
        Kind = kind;
        Dimensions = dimensions;
        Segments = kind == CodeKind.Bytes ? ((dimensions - 1) / MostBytesPerSegment) + 1 : 1;
        Lines = ((dimensions - 1) / (Segments * PerLine)) + 1;
    }

    public CodeKind Kind { get; }

    public int Dimensions { get; }

    public int Segments { get; }

    /// <summary>The lines of coordinates in a segment.</summary>
    public int Lines { get; }

    public int PerLine => 1 << (int)Kind;

    /// <summary>The dimensions, and the zeros that fill the segments.</summary>
    public int PaddedDimensions => Segments * Lines * PerLine;

    /// <summary>All lines of a segment.</summary>
    public int SegmentLength
    {
        [MethodImpl(Simd.Inline)]
        get => Kind == CodeKind.Floats ? Lines : Lines + 2;
    }

    /// <summary>All lines of a point.</summary>
    public int Length
    {
        [MethodImpl(Simd.Inline)]
        get => Segments * SegmentLength;
    }

    /// <summary>About how far rounding moves a point, as a share of its length.</summary>
    public double UsualBlur => Kind == CodeKind.Floats ? 0 : Math.Sqrt(Lines * PerLine / 12.0) / (Kind == CodeKind.Bytes ? 220 : 32_000);
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Writes up to a panel of points in the codes of a plan, line after line, with a vector lane to each point.</summary>
internal unsafe ref struct PanelCoder(ScreenPlan plan) : IDisposable
{
    private const int Rows = KdTree.PanelRows;

    // The product of two scales must not underflow.
    private const float LeastScale = 1e-17f;

    private readonly Rented<float> _room = new(Rows * plan.Coded.Width);
    private readonly Rented<float> _columns = new(plan.Codes[^1].PaddedDimensions * Vector<float>.Count);
    private readonly Rented<float> _sizes = new(2 * Rows);
    private ReadOnlySpan<float> _images;

    /// <summary>Of a point in the code that was last written.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly CodeSize SizeOf(int point) => new(_sizes.Span[point], _sizes.Span[Rows + point]);

    /// <summary>Takes the points to write.</summary>
    public void Take(ReadOnlySpan<float> points) => _images = plan.Coded.Apply(points, _room.Span);

    /// <summary>Codes them as the rows of a panel.</summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Write(PointCode code, Span<float> lines)
    {
        int width = plan.Coded.Width;
        int count = _images.Length / width;
        _columns.Span.Clear();
        fixed (float* images = _images, columns = _columns.Span, sizes = _sizes.Span, start = lines[..(code.Length * Rows)])
        {
            for (int first = 0; first < count; first += Vector<float>.Count)
            {
                Transpose(images + (first * width), Math.Min(count - first, Vector<float>.Count), width, code.Dimensions, columns);
                Vector<float> size = default;
                Vector<float> residual = default;
                for (int segment = 0; segment < code.Segments; segment++)
                {
                    float* from = columns + (segment * code.Lines * code.PerLine * Vector<float>.Count);
                    float* to = start + (segment * code.SegmentLength * Rows) + first;
                    Sums sums = code.Kind switch
                    {
                        CodeKind.Bytes => WriteBytes(from, code.Lines, to),
                        CodeKind.Shorts => WriteShorts(from, code.Lines, to),
                        _ => WriteFloats(from, code.Lines, to),
                    };
                    size += sums.Size;
                    residual += sums.Residual;
                }

                size.Store(sizes + first);
                residual.Store(sizes + Rows + first);
            }
        }
    }

    public readonly void Dispose()
    {
        _room.Dispose();
        _columns.Dispose();
        _sizes.Dispose();
    }

    [MethodImpl(Simd.Inline)]
    private static void Transpose(float* images, int count, nint width, nint dimensions, float* columns)
    {
        for (int point = 0; point < count; point++, images += width)
        {
            float* to = columns + point;
            for (nint i = 0; i < dimensions; i++, to += Vector<float>.Count)
            {
                *to = images[i];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static Sums WriteFloats(float* from, int lines, float* to)
    {
        Vector<float> size = default;
        for (int line = 0; line < lines; line++)
        {
            Vector<float> value = Column(from, line);
            size += value * value;
            value.Store(to + (line * Rows));
        }

        return new Sums { Size = size };
    }

    // Stretched to this length, two points have a product that an int holds.
    [MethodImpl(Simd.Hot)]
    private static Sums WriteShorts(float* from, int lines, float* to)
    {
        const float Length = 32_000;
        Vector<float> size = default;
        for (int i = 0; i < 2 * lines; i++)
        {
            size += Column(from, i) * Column(from, i);
        }

        var sums = new Sums(Vector.SquareRoot(size) / Length);
        Vector<float>.Zero.Store(to);
        for (int line = 0; line < lines; line++)
        {
            Vector<int> low = sums.Round(Column(from, 2 * line));
            Vector<int> high = sums.Round(Column(from, (2 * line) + 1));
            Join(low, high, bits: 16).Store((int*)to + ((line + 1) * Rows));
        }

        sums.Scale.Store(to + ((lines + 1) * Rows));
        return sums;
    }

    // A pair takes a coordinate from each half of the segment, since large ones tend to come first. Even pairs add up in one short and
    // odd pairs in the other. The stretch keeps a pair's magnitudes within 127 in all, and each short's coordinates within length 181.
    [MethodImpl(Simd.Hot)]
    private static Sums WriteBytes(float* from, int lines, float* to)
    {
        float* partners = from + (2 * lines * Vector<float>.Count);
        Vector<float> evens = default, odds = default, widest = default;
        for (int i = 0; i < 2 * lines; i += 2)
        {
            Vector<float> a = Column(from, i), b = Column(partners, i), c = Column(from, i + 1), d = Column(partners, i + 1);
            evens += (a * a) + (b * b);
            odds += (c * c) + (d * d);
            widest = Vector.MaxNative(widest, Vector.MaxNative(Vector.Abs(a) + Vector.Abs(b), Vector.Abs(c) + Vector.Abs(d)));
        }

        float length = 180.9f - (0.5f * MathF.Sqrt(2 * lines));
        var sums = new Sums(Vector.MaxNative(Vector.SquareRoot(Vector.MaxNative(evens, odds)) / length, widest / 126.9f));
        Vector<int> evenTotal = default, oddTotal = default;
        for (int line = 0; line < lines; line++)
        {
            Vector<int> a = sums.Round(Column(from, 2 * line));
            Vector<int> b = sums.Round(Column(partners, 2 * line));
            Vector<int> c = sums.Round(Column(from, (2 * line) + 1));
            Vector<int> d = sums.Round(Column(partners, (2 * line) + 1));
            evenTotal += a + b;
            oddTotal += c + d;
            Join(Join(a, b, bits: 8), Join(c, d, bits: 8), bits: 16).Store((int*)to + ((line + 1) * Rows));
        }

        // A query's bytes are raised by 128 to be unsigned. The sums start by taking off what that will add.
        Join(-evenTotal << 7, -oddTotal << 7, bits: 16).Store((int*)to);
        sums.Scale.Store(to + ((lines + 1) * Rows));
        return sums;
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> Column(float* columns, int dimension) => Vector.Load(columns + (dimension * Vector<float>.Count));

    [MethodImpl(Simd.Inline)]
    private static Vector<int> Join(Vector<int> low, Vector<int> high, int bits) =>
        (low & new Vector<int>((1 << bits) - 1)) | (high << bits);

    /// <summary>Rounds coordinates to multiples of a scale, and adds up what they become and what they lose.</summary>
    private struct Sums
    {
        public readonly Vector<float> Scale;
        public Vector<float> Size;
        public Vector<float> Residual;

        private readonly Vector<float> _stretch;

        [MethodImpl(Simd.Inline)]
        public Sums(Vector<float> scale)
        {
            Scale = Vector.MaxNative(scale, new Vector<float>(LeastScale));
            _stretch = Vector<float>.One / Scale;
        }

        [MethodImpl(Simd.Inline)]
        public Vector<int> Round(Vector<float> value)
        {
            Vector<float> whole = Vector.Round(value * _stretch);
            Vector<float> coded = whole * Scale;
            Size += coded * coded;
            Residual += (value - coded) * (value - coded);
            return Vector.ConvertToInt32Native(whole);
        }
    }
}

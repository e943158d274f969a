using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A batch's queries in one code of a plan.</summary>
internal sealed class CodedQueries(PointCode code, ScreenMargins margins, int capacity)
{
    private readonly float[] _sizes = new float[capacity];
    private readonly double[] _blurs = new double[capacity];

    /// <summary>The coded points, query after query.</summary>
    public float[] Points { get; } = new float[capacity * code.Length];

    /// <summary>Each query's highest score of interest.</summary>
    public float[] Limits { get; } = new float[capacity];

    /// <summary>Codes the points that a coder holds as the queries from <paramref name="first" /> on, with no limit.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(PanelCoder coder, int first, int count)
    {
        using var lines = new Rented<float>(code.Length * KdTree.PanelRows);
        coder.Write(code, lines.Span);
        for (int i = 0; i < count; i++)
        {
            Copy(lines.Span[i..], Points.AsSpan((first + i) * code.Length, code.Length));
            _sizes[first + i] = coder.SizeOf(i).Size;
            _blurs[first + i] = margins.Blur(coder.SizeOf(i));
            Limits[first + i] = float.MaxValue;
        }
    }

    /// <summary>Sets a query's limit so that every row whose image lies within reach of its own meets it.</summary>
    [MethodImpl(Simd.Inline)]
    public void Limit(int query, double reach) => Limits[query] = margins.ScoreLimit(reach + _blurs[query], _sizes[query], code.Kind);

    // A query is doubled and negated, as in |r|² - 2 q·r, and its bytes are made unsigned.
    [MethodImpl(Simd.Inline)]
    private void Copy(ReadOnlySpan<float> lines, Span<float> query)
    {
        int signs = code.Kind == CodeKind.Bytes ? unchecked((int)0x80808080) : 0;
        for (int start = 0; start < query.Length; start += code.SegmentLength)
        {
            int end = start + code.SegmentLength;
            for (int line = start; line < end; line++)
            {
                float value = lines[line * KdTree.PanelRows];
                query[line] = code.Kind == CodeKind.Floats || line == end - 1
                    ? -2 * value
                    : BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(value) ^ signs);
            }
        }
    }
}

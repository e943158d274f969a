using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Turns vectors into points of floats: centred, and with the positions that vary most first.</summary>
internal sealed class GapSpace
{
    private const int LeastSample = 8;
    private const int MostSample = 128;
    private const int SampleValues = 1 << 20;

    private readonly double[] _centre;

    [MethodImpl(Simd.Hot)]
    public GapSpace(NumericColumn rows, GapMargin margin)
    {
        int width = rows.Width;
        int count = Math.Min(rows.RowCount, Math.Clamp(SampleValues / width, LeastSample, MostSample));
        using var sample = new Rented<double>(count * width);
        for (int i = 0; i < count; i++)
        {
            rows.Read((int)((long)i * rows.RowCount / count), sample.Span.Slice(i * width, width));
        }

        Margin = margin;
        Positions = new int[width];
        _centre = new double[width];
        var minusSpreads = new double[width];
        Span<Ranked> values = new Ranked[count];
        for (int position = 0; position < width; position++)
        {
            for (int i = 0; i < count; i++)
            {
                values[i] = new Ranked(sample.Span[(i * width) + position], i);
            }

            // The median, since one extreme value would draw a mean far from all others.
            _centre[position] = Ranking.Nth(values, count / 2).Value;
            foreach (Ranked value in values)
            {
                minusSpreads[position] -= Math.Abs(value.Value - _centre[position]);
            }
        }

        Selection.ArgSort.SelectSmallest(minusSpreads, Positions);
    }

    public GapMargin Margin { get; }

    /// <summary>For each dimension of a point, its position in a vector.</summary>
    public int[] Positions { get; }

    /// <summary>Writes a vector's first dimensions, a stride apart, and returns whether all were within reach.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Embed(ReadOnlySpan<double> vector, int dimensions, Span<float> point, int stride = 1)
    {
        ReadOnlySpan<int> positions = Positions.AsSpan(0, dimensions);
        ReadOnlySpan<double> centre = _centre;
        double limit = Margin.Reach / 2;
        bool isWithin = true;
        for (int i = 0; i < positions.Length; i++)
        {
            double value = vector[positions[i]] - centre[positions[i]];
            if (Math.Abs(value) > limit)
            {
                value = Math.CopySign(limit, value);
                isWithin = false;
            }

            point[i * stride] = (float)value;
        }

        return isWithin;
    }

    /// <summary>Whether a vector has only whole numbers, so small that neither their gaps nor the operator need round.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsWhole(ReadOnlySpan<double> vector)
    {
        double limit = Math.Min(GapMargin.WholeLimit, Margin.Reach) / 4;
        ReadOnlySpan<Vector<double>> runs = MemoryMarshal.Cast<double, Vector<double>>(vector);
        foreach (Vector<double> run in runs)
        {
            if (Vector.Floor(run) != run || Vector.GreaterThanAny(Vector.Abs(run), new Vector<double>(limit)))
            {
                return false;
            }
        }

        foreach (double value in vector[(runs.Length * Vector<double>.Count)..])
        {
            if (Math.Floor(value) != value || Math.Abs(value) > limit)
            {
                return false;
            }
        }

        return Margin.KeepsWhole;
    }

    /// <summary>The total of a point's floors, by which its scores may be off.</summary>
    [MethodImpl(Simd.Hot)]
    public double Slack<TOperator>(TOperator operation, ReadOnlySpan<float> point)
        where TOperator : struct, IDistanceOperator
    {
        ScalarLane<double> total = default;
        for (int i = 0; i < point.Length; i++)
        {
            total = operation.Add(total, ScalarLane<double>.Broadcast(Margin.Floor(point[i])), default, Positions[i]);
        }

        return total.Sum();
    }
}

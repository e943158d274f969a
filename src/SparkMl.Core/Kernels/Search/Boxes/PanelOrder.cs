using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Orders points as a kd-tree does, so that every aligned run of 2^n panels lies close together.</summary>
internal sealed class PanelOrder
{
    private const int SampleRows = 16;
    private const int PanelsWorthAThread = 64;

    // Each cut is known by the first panel after it.
    private readonly (int Dimension, float Value)[] _cuts;
    private readonly int _dimensions;

    /// <param name="points">Row after row.</param>
    /// <param name="dimensions">The length of each.</param>
    /// <param name="cpu">The threads to work on.</param>
    [MethodImpl(Simd.Hot)]
    public PanelOrder(float[] points, int dimensions, Cpu cpu)
    {
        _dimensions = dimensions;
        Rows = new int[points.Length / dimensions];
        _cuts = new (int, float)[(Rows.Length + BoxTree.Fan - 1) / BoxTree.Fan];
        var keys = new long[Rows.Length];
        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = RowKeys.Of(0, row);
        }

        Divide(points, keys, 0, _cuts.Length, cpu);
        for (int place = 0; place < keys.Length; place++)
        {
            Rows[place] = RowKeys.Row(keys[place]);
        }
    }

    /// <summary>The row in each place.</summary>
    public int[] Rows { get; }

    public int PanelCount => _cuts.Length;

    /// <summary>The panel in whose cell a point lies.</summary>
    [MethodImpl(Simd.Hot)]
    public int HomeOf(ReadOnlySpan<float> point)
    {
        int panel = 0;
        for (int step = FirstHalf(PanelCount); step > 0; step /= 2)
        {
            int cut = panel + step;
            if (cut < _cuts.Length)
            {
                panel += step * (point[_cuts[cut].Dimension] >= _cuts[cut].Value ? 1 : 0);
            }
        }

        return panel;
    }

    private static int FirstHalf(int panels) => (int)BitOperations.RoundUpToPowerOf2((uint)panels) / 2;

    private void Divide(float[] points, long[] keys, int first, int end, Cpu cpu)
    {
        if (end - first < PanelsWorthAThread)
        {
            DivideAlone(points, keys, first, end);
            return;
        }

        int cut = Cut(points, keys, first, end);
        cpu.For(2, half => Divide(points, keys, half == 0 ? first : cut, half == 0 ? cut : end, cpu));
    }

    private void DivideAlone(float[] points, long[] keys, int first, int end)
    {
        if (end - first > 1)
        {
            int cut = Cut(points, keys, first, end);
            DivideAlone(points, keys, first, cut);
            DivideAlone(points, keys, cut, end);
        }
    }

    [MethodImpl(Simd.Hot)]
    private int Cut(float[] points, long[] all, int first, int end)
    {
        Span<long> keys = all.AsSpan((first * BoxTree.Fan)..Math.Min(end * BoxTree.Fan, all.Length));
        int dimension = WidestDimension(points, keys);
        foreach (ref long key in keys)
        {
            int row = RowKeys.Row(key);
            key = RowKeys.Of(points[(row * _dimensions) + dimension], row);
        }

        int before = FirstHalf(end - first);
        RowKeys.Select(keys, before * BoxTree.Fan);
        _cuts[first + before] = (dimension, RowKeys.Value(keys[before * BoxTree.Fan]));
        return first + before;
    }

    [MethodImpl(Simd.Hot)]
    private int WidestDimension(float[] points, ReadOnlySpan<long> keys)
    {
        Span<float> spreads = stackalloc float[_dimensions];
        spreads.Clear();
        for (int i = 0; i < SampleRows; i++)
        {
            int place = i * (keys.Length / (2 * SampleRows));
            ReadOnlySpan<float> one = points.AsSpan(RowKeys.Row(keys[place]) * _dimensions, _dimensions);
            ReadOnlySpan<float> other = points.AsSpan(RowKeys.Row(keys[place + (keys.Length / 2)]) * _dimensions, _dimensions);
            for (int dimension = 0; dimension < spreads.Length; dimension++)
            {
                spreads[dimension] += Math.Abs(one[dimension] - other[dimension]);
            }
        }

        int widest = 0;
        for (int dimension = 1; dimension < spreads.Length; dimension++)
        {
            widest = spreads[dimension] > spreads[widest] ? dimension : widest;
        }

        return widest;
    }
}
